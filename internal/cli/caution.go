package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// caution prints warnings that apply to the command's whole result, each once, and
// keeps them for its JSON.
func (a *app) caution(warnings graph.Diagnostics) {
	known := len(a.cautions)
	a.cautions = append(a.cautions, warnings...).Distinct()
	a.report(a.cautions[known:])
}

// findRun finds a run by its ID or label. It warns if the run did not succeed, or may be mistaken for this pipeline's.
func (a *app) findRun(c *store.Catalog, ref string) (*store.Record, error) {
	r, err := c.FindRun(ref)
	if err != nil {
		return nil, err
	}
	a.caution(r.Failure())
	a.cautionOfPipeline(c, r, ref)
	return r, nil
}

// cautionOfPipeline warns if a reference has led to a run of another pipeline. An ID says exactly which run is meant.
func (a *app) cautionOfPipeline(c *store.Catalog, r *store.Record, ref string) {
	isLabel := slices.Contains(strings.Split(r.Label, ", "), ref)
	if store.IsRelative(ref) || (isLabel && c.PlaceOf(r) != "" && !a.comparing) {
		sources, _ := source.Dir(a.dir).Sources()
		a.caution(c.OtherPipeline(r, len(sources) > 0))
	}
}

// printCautioned prints v as JSON, with the cautions as a last field, "diagnostics".
// They are left out if v is not an object with fields, or already has that field.
func printCautioned[T any](a *app, v T) error {
	if a.cautions == nil {
		return printJSON(a, v)
	}
	object, err := json.Marshal(v)
	if err != nil {
		return printJSON(a, v)
	}
	var fields map[string]json.RawMessage
	err = json.Unmarshal(object, &fields)
	if err != nil || len(fields) == 0 || fields["diagnostics"] != nil {
		return printJSON(a, v)
	}
	// Editing the text keeps the order of the other fields.
	cautions, _ := json.Marshal(a.cautions) // text and whole numbers cannot fail
	unclosed := bytes.TrimSuffix(object, []byte("}"))
	return printJSON(a, json.RawMessage(fmt.Appendf(unclosed, `,"diagnostics":%s}`, cautions)))
}
