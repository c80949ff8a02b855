package schedule

import (
	"context"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// conclude evaluates the outputs, hands flags downstream and stores what the
// record names.
func (r *run) conclude(ctx context.Context, p *graph.Pipeline, inputs []store.Input, stages []*graph.Node) (*engine.Result, error) {
	rec := &store.Record{Variables: p.Variables, Inputs: inputs, Outcome: store.Succeeded}
	result := &engine.Result{Record: rec, Tables: graph.Tables{}, Shown: map[string]*pipeline.Kind{}}
	for _, in := range p.Inputs {
		result.Tables.Add(in.Address, in.Table)
	}

	flags := rec.Flags()
	rec.Stages = slices.Grow(rec.Stages, len(stages))
	for _, n := range stages {
		t := r.tasks[n]
		t.record.Carried = flags.Of(t.record.Origins().Owners())
		for _, text := range t.record.Flags {
			t.record.Carried = t.record.Carried.Union(graph.Flags{{From: n.Address, Text: text}})
		}
		flags[n.Address] = t.record.Carried
		rec.Stages = append(rec.Stages, t.record)
		rec.Diagnostics = append(rec.Diagnostics, t.diags...)
		for name, table := range t.tables {
			result.Tables[n.Address+"."+name] = table
		}
		if t.done && n.Stage.Figures {
			result.Shown[n.Address] = n.Stage.Kind
		}
	}

	conclusion, diags := r.scope.Conclude(r.isDone)
	rec.Diagnostics = append(rec.Diagnostics, diags...).Distinct()
	rec.Outputs, rec.Checks, rec.Texts, result.UserFigures = conclusion.Outputs, conclusion.Checks, conclusion.Texts, conclusion.Figures
	result.UserTables, result.Layout = conclusion.Listings, conclusion.Layout
	rec.ModuleOutputs, rec.OutputTables = conclusion.ModuleOutputs, map[string]store.Table{}
	for _, outputs := range [][]graph.Output{rec.Outputs, rec.ModuleOutputs} {
		for i := range outputs {
			o := &outputs[i]
			if o.Flags = flags.Of(append(o.Owners(), o.Uncertainty.Owners()...)); o.Table == nil {
				continue
			}
			stored, err := r.Catalog.PutTable(o.Table)
			if err != nil {
				return nil, err
			}
			rec.OutputTables[o.Name] = stored
			result.Tables.Add("output."+o.Name, o.Table)
		}
	}
	for _, l := range conclusion.Listings {
		result.Tables.Add(l.Address, l.Rows)
	}
	for _, f := range conclusion.Figures {
		figure := store.Figure{Figure: f.Figure, Origins: f.Origins, Stored: map[string]store.Table{}}
		for name, table := range f.Tables {
			stored, err := r.Catalog.PutTable(table)
			if err != nil {
				return nil, err
			}
			figure.Stored[name] = stored
		}
		rec.Figures = append(rec.Figures, figure)
	}

	switch {
	case ctx.Err() != nil:
		rec.Outcome = store.Interrupted
	case rec.Diagnostics.HasErrors():
		rec.Outcome = store.Unsuccessful
	}
	var err error
	rec.Snapshot, err = r.Catalog.PutSnapshot(p.Snapshot())
	return result, err
}

func (r *run) storeInputs(p *graph.Pipeline) ([]store.Input, error) {
	var inputs []store.Input
	for _, in := range p.Inputs {
		stored, err := r.Catalog.PutTable(in.Table)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, store.Input{Input: *in, Stored: stored})
	}
	return inputs, nil
}

// isDone also holds for a value outside the targets, if all that it needs was run.
func (r *run) isDone(n *graph.Node) bool {
	if t := r.tasks[n]; t != nil {
		return t.done
	}
	t := &task{done: n.Stage == nil}
	for _, need := range n.Needs {
		t.done = t.done && r.isDone(need)
	}
	r.tasks[n] = t
	return t.done
}
