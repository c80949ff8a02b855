package schedule

import (
	"context"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// conclude makes the run's record once every stage is settled. It evaluates the
// outputs, and stores everything that the record refers to.
func (r *run) conclude(ctx context.Context, p *graph.Pipeline, inputs []store.Input, stages []*graph.Node) (*engine.Result, error) {
	rec := &store.Record{Variables: p.Variables, Inputs: inputs, Outcome: store.Succeeded, Strict: r.Strict}
	result := &engine.Result{Record: rec, Tables: graph.Tables{}, Shown: map[string]*pipeline.Kind{}}
	for _, in := range p.Inputs {
		result.Tables.Add(in.Address, in.Table)
	}
	flags := r.recordStages(result, p, stages)

	conclusion, diags := r.scope.Conclude(r.isDone)
	r.recordFindings(rec, p, append(rec.Diagnostics, diags...))
	if r.Strict && ctx.Err() == nil {
		rec.Diagnostics = append(rec.Diagnostics, requireClean(rec)...)
	}
	rec.Outputs = conclusion.Outputs
	rec.ModuleOutputs = conclusion.ModuleOutputs
	rec.Checks = conclusion.Checks
	rec.Texts = conclusion.Texts
	result.UserFigures = conclusion.Figures
	result.UserTables = conclusion.Listings
	result.Layout = conclusion.Layout
	for _, l := range conclusion.Listings {
		result.Tables.Add(l.Address, l.Rows)
	}
	if err := r.recordOutputs(result, flags); err != nil {
		return nil, err
	}
	if err := r.recordFigures(rec, conclusion.Figures); err != nil {
		return nil, err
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

// recordStages adds the stages to the result. Each carries its own flags and
// those of all that it used. It returns the flags of every input and stage.
func (r *run) recordStages(result *engine.Result, p *graph.Pipeline, stages []*graph.Node) store.FlagIndex {
	rec := result.Record
	flags := rec.Flags()
	rec.Stages = slices.Grow(rec.Stages, len(stages))
	for _, n := range stages {
		t := r.tasks[n]
		t.record.Carried = flags.Of(t.record.Origins().Owners())
		for _, a := range acceptancesOf(t, p) {
			t.record.Remarks = a.Reasons.Apply(t.record.Remarks)
		}
		for _, f := range finding.In(t.record.Remarks) {
			if f.Flag && f.Accepted == "" {
				t.record.Carried = t.record.Carried.Union(graph.Flags{{From: n.Address, Text: f.Text, Code: f.Code, Subject: f.Subject}})
			}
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
	return flags
}

// recordOutputs gives each output the flags of its origins, and stores those that are tables.
func (r *run) recordOutputs(result *engine.Result, flags store.FlagIndex) error {
	rec := result.Record
	rec.OutputTables = map[string]store.Table{}
	for _, outputs := range [][]graph.Output{rec.Outputs, rec.ModuleOutputs} {
		for i := range outputs {
			o := &outputs[i]
			o.Flags = flags.Of(append(o.Owners(), o.Uncertainty.Owners()...))
			if o.Table == nil {
				continue
			}
			stored, err := r.Catalog.PutTable(o.Table)
			if err != nil {
				return err
			}
			rec.OutputTables[o.Name] = stored
			result.Tables.Add("output."+o.Name, o.Table)
		}
	}
	return nil
}

// recordFigures adds the user's figures to the record, and stores their tables.
func (r *run) recordFigures(rec *store.Record, figures []graph.Figure) error {
	for _, f := range figures {
		figure := store.Figure{Figure: f.Figure, Origins: f.Origins, Stored: map[string]store.Table{}}
		for name, table := range f.Tables {
			stored, err := r.Catalog.PutTable(table)
			if err != nil {
				return err
			}
			figure.Stored[name] = stored
		}
		rec.Figures = append(rec.Figures, figure)
	}
	return nil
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

// isDone reports whether a node has its value. A value outside the targets also
// counts as done if every stage that it needs is done.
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
