package audit

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/language"
	"github.com/pecten-engine/pecten/pipeline"
)

// Inspect computes a value that a run did not record, such as a local, from
// the run's sources, inputs and results. It runs no stage.
func Inspect(c *store.Catalog, r *store.Record, kinds []*pipeline.Kind, expression string) (*graph.Output, error) {
	request, err := storedRequest(c, r, kinds)
	if err != nil {
		return nil, err
	}
	run := Reopen(c, r) // a table is read only if the expression uses it
	results := map[string]graph.Tables{}
	for _, s := range r.Stages {
		if !s.Done() {
			continue
		}
		results[s.Address] = graph.Tables{}
		for name := range s.Results {
			results[s.Address][name] = run.Tables[s.Address+"."+name]
		}
	}
	o, diags := language.Inspect(request, expression, func(stage string) graph.Tables { return results[stage] })
	if run.Err != nil {
		return nil, run.Err
	}
	if o == nil {
		return nil, diags
	}
	o.Flags = r.Flags().Of(o.Owners())
	return o, nil
}

// CellOf traces a cell of a table that was computed from others, to the cells that went into it.
func (t *Tracer) CellOf(table *graph.Output, c *pipeline.Column, row, depth int) *Trace {
	origins := table.Union(graph.Origins{Cells: c.Origins(row)})
	// Where the exact cells of a table are known, they replace the whole table.
	origins.Tables = slices.DeleteFunc(origins.Tables, func(whole string) bool {
		return slices.ContainsFunc(origins.Cells, func(cell pipeline.Cell) bool { return cell.Table == whole })
	})
	value := t.Cell(table.Name, c, row, depth)
	trace := t.Value(c.Name, cellText(c, row), origins, depth)
	trace.Subject = table.Name
	trace.Range = table.Range
	trace.Value = value.Value
	trace.Unit = value.Unit
	return trace
}
