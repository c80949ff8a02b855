package audit

import (
	"context"

	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// Trials run variations of one recorded run through the cache, and record
// nothing. They may run at the same time.
type Trials struct {
	replayer *Replayer
	run      *store.Record
	snapshot graph.Snapshot
}

// Trials prepares to run variations of a run. It reads the run's files once, for all of them.
func (p *Replayer) Trials(r *store.Record) (*Trials, error) {
	snapshot, err := p.Catalog.GetSnapshot(r.Snapshot)
	return &Trials{replayer: p, run: r, snapshot: snapshot}, err
}

// Load loads the run's pipeline with a change.
func (t *Trials) Load(change hcl.Option) (*hcl.Pipeline, error) {
	request := source.Request{Source: source.Stored{Snapshot: t.snapshot, Dir: t.replayer.Dir}, Recorded: t.run.Variables}
	return t.replayer.load(request, t.run.Imported, change)
}

// Run runs what a target needs. A stage's failure is in the record, and is not an error.
func (t *Trials) Run(ctx context.Context, p *hcl.Pipeline, target string, jobs int) (*store.Record, error) {
	result, err := t.replayer.try(ctx, p, t.replayer.Catalog, engine.Settings{Jobs: jobs, Targets: []string{target}})
	if err != nil {
		return nil, err
	}
	return result.Record, nil
}
