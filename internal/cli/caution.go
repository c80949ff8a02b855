package cli

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// caution prints warnings that qualify all that the command says, each once, and
// keeps them for its JSON.
func (a *app) caution(warnings graph.Diagnostics) {
	for _, w := range warnings {
		if !slices.Contains(a.cautions, w) {
			a.cautions = append(a.cautions, w)
			a.report(graph.Diagnostics{w})
		}
	}
}

// findRun warns of a run that did not succeed.
func (a *app) findRun(c *store.Catalog, ref string) (*store.Record, error) {
	r, err := c.FindRun(ref)
	if err == nil {
		a.caution(r.Failure())
	}
	return r, err
}

// printCautioned prints an object with the cautions as its diagnostics, unless it has its own.
func printCautioned[T any](a *app, v T) error {
	if a.cautions == nil {
		return printJSON(a, v)
	}
	object, err := json.Marshal(v)
	var fields map[string]json.RawMessage
	if err != nil || json.Unmarshal(object, &fields) != nil || len(fields) == 0 || fields["diagnostics"] != nil {
		return printJSON(a, v)
	}
	cautions, _ := json.Marshal(a.cautions) // only text and whole numbers
	return printJSON(a, json.RawMessage(slices.Concat(bytes.TrimSuffix(object, []byte("}")), []byte(`,"diagnostics":`), cautions, []byte("}"))))
}
