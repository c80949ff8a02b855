package audit

import (
	"sync"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/language"
	"github.com/pecten-engine/pecten/pipeline"
)

// Reopened is a recorded run in the form that the report takes. It only reads the
// catalog, and is not safe for concurrent use.
type Reopened struct {
	*engine.Result
	// Err is set when a table cannot be read. Tables are read when they are first used, so check it after that.
	Err error

	catalog *store.Catalog
}

// Reopen gives a run its tables. For its figures, also call [Reopened.LoadFigures].
func Reopen(c *store.Catalog, r *store.Record) *Reopened {
	run := &Reopened{Result: &engine.Result{Record: r, Tables: graph.Tables{}}, catalog: c}
	for address, stored := range r.Tables() {
		run.Tables[address] = run.reader(stored)
	}
	return run
}

// reader returns a function that reads a table once. If that fails, it sets run.Err and gives an empty table.
func (run *Reopened) reader(stored store.Table) func() *pipeline.Table {
	return sync.OnceValue(func() *pipeline.Table {
		t, err := run.catalog.GetTable(stored)
		if err != nil {
			run.Err = err
			return &pipeline.Table{}
		}
		return t
	})
}

// LoadFigures adds the user's figures from the record. The run's sources give the
// layout, and say which stages are shown. It runs no stage.
func (run *Reopened) LoadFigures(kinds []*pipeline.Kind) error {
	r := run.Record
	request, err := storedRequest(run.catalog, r, kinds)
	if err != nil {
		return err
	}
	presentation, diags := language.InspectPresentation(request)
	if presentation == nil {
		return diags
	}
	run.Layout = presentation.Layout
	run.Shown = map[string]*pipeline.Kind{}
	for _, s := range r.Stages {
		if kind := presentation.Shown[s.Address]; kind != nil && s.Done() {
			run.Shown[s.Address] = kind
		}
	}
	for _, f := range r.Figures {
		tables := map[string]*pipeline.Table{}
		for name, stored := range f.Stored {
			tables[name] = run.reader(stored)()
		}
		run.UserFigures = append(run.UserFigures, graph.Figure{Figure: f.Figure, Address: presentation.Figures[f.Name], Tables: tables, Origins: f.Origins})
	}
	return run.Err
}

// storedRequest asks for a run's pipeline, with the files and the variables that it had.
func storedRequest(c *store.Catalog, r *store.Record, kinds []*pipeline.Kind) (source.Request, error) {
	snapshot, err := c.GetSnapshot(r.Snapshot)
	return source.Request{Source: source.Stored{Snapshot: snapshot}, Kinds: kinds, Recorded: r.Variables}, err
}
