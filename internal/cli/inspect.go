package cli

import (
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/tableop"
)

// needsComputing reports whether an address names something that a run does not
// record: a local, a module's variable or table, or a call of a function.
func needsComputing(address string) bool {
	prefix, rest := graph.SplitModule(address)
	root := graph.Root(address)
	if root == "stage" || root == "input" {
		return false
	}
	return prefix != "" || slices.Contains([]string{"local", "var"}, root) || strings.Contains(rest, "(")
}

// traceComputed computes a value from the run's sources and results, and traces it or one of its cells.
func (a *app) traceComputed(c *store.Catalog, tracer *audit.Tracer, query tableop.CellQuery, f *whyFlags) (*audit.Trace, error) {
	expression := query.Table
	if o := tracer.Record.Output(expression); o != nil {
		expression = o.Address()
	}
	o, err := audit.Inspect(c, tracer.Record, a.Kinds, expression)
	switch {
	case err != nil:
		return nil, err
	case query.Column == "":
		trace := tracer.Output(o, f.depth)
		trace.Subject = o.Name
		return trace, nil
	case o.Table == nil:
		return nil, finding.WrongUsage.Invalidf("", "%s is not a table, so it has no column.", o.Name)
	}
	column, row, err := f.pick(o.Table, query)
	if err != nil {
		return nil, err
	}
	return tracer.CellOf(o, column, row, f.depth), nil
}
