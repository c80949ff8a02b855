package schedule

import (
	"context"
	"errors"
	"time"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// Splitter computes a stage's replicates elsewhere; see [pipeline.Host].
type Splitter = func(call, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error)

// Job is a stage to compute.
type Job struct {
	Stage *graph.Stage
	Key   store.Key
	Again bool // the catalog may have an entry for the key, which is to be replaced
	// Local runs the stage in this process and stores it. split may be nil.
	Local func(split Splitter) error
}

// Executor decides where a stage runs. When Execute returns nil, the job's
// results are in the catalog.
type Executor interface {
	Execute(context.Context, Job) error
}

type inProcess struct{}

func (inProcess) Execute(_ context.Context, job Job) error { return job.Local(nil) }

// lookup evaluates a stage's arguments, makes its key and looks for its results
// in the catalog. It sets t.tables if they are there and may be used.
// It returns nil if there is an error or the run is interrupted.
func (r *run) lookup(ctx context.Context, s *graph.Stage, t *task) *graph.Call {
	call, diags := r.scope.Resolve(s)
	t.diags = diags
	if diags.HasErrors() {
		return nil
	}
	t.accept = call.Accept
	if call.Pending != nil {
		t.diags = call.Locate(finding.Defect.Invalidf(call.Pending[0], "The argument is still unknown, although all that it refers to is done."))
		return nil
	}
	if err := r.keys.identify(&t.record, s, call); err != nil {
		if ctx.Err() == nil {
			t.diags = append(t.diags, call.Locate(err)...)
		}
		return nil
	}
	action, tables, damage := r.Catalog.Lookup(t.record.Key)
	if damage != nil {
		t.diags = append(t.diags, graph.WarningOf(damagedEntry.About(s.Address).Finding("%v, so %s runs again.", damage, s.Address)))
	}
	if action.Disproved {
		t.diags = append(t.diags, graph.WarningOf(disprovedEntry.About(s.Address).Finding(
			"`verify --recompute` got other results for %s than the cached ones, so it runs again.\n"+
				"Look for something that it reads and that is not in its key, such as an undeclared file.", s.Address)))
	}
	t.again = r.forced[s] || action.Disproved || changedPaths(action) != nil
	if !t.again {
		t.record.Action = action
		t.tables = tables
	}
	return call
}

// settle follows lookup. It runs the stage unless its results were cached, sets
// its status and publishes its results. An interrupt leaves the stage skipped.
func (r *run) settle(ctx context.Context, call *graph.Call, t *task) {
	s := t.node.Stage
	if t.diags.HasErrors() {
		t.record.Status = store.Failed
		return
	}
	if call == nil {
		return
	}
	t.record.Status = store.Cached
	if t.tables == nil {
		switch err := r.execute(ctx, s, call, t); {
		case err == nil:
			t.record.Status = store.Ran
		case ctx.Err() != nil:
			t.record.Status = store.Skipped
			return
		default:
			if p, ok := errors.AsType[*pipeline.Panic](err); ok {
				r.Log.Debug().Str("stage", s.Address).Msg(p.Stack)
				err = finding.Defect.Failf("%v", p)
			}
			t.record.Status = store.Failed
			t.diags = append(t.diags, call.Locate(err)...)
			return
		}
	}
	r.scope.Publish(s, t.tables)
	t.done = true
}

// execute hands a stage to the executor, which runs it here or elsewhere.
// If it returns nil, the task has its tables.
func (r *run) execute(ctx context.Context, s *graph.Stage, call *graph.Call, t *task) error {
	started := time.Now()
	local := func(split Splitter) error {
		var computed computation
		var watched pathWatch
		interrupted := r.onCore(ctx, func() {
			started = time.Now() // the wait for a core does not count
			r.Observer.Started(s)
			watched = watchPaths(r.Dir, call)
			computed = r.compute(ctx, s, call, split)
		})
		if interrupted != nil {
			return interrupted
		}
		if computed.err != nil {
			t.record.Remarks = computed.remarks
			return computed.err
		}
		return r.storeResults(t, computed, watched)
	}
	err := r.Executor.Execute(ctx, Job{Stage: s, Key: t.record.Key, Again: t.again, Local: local})
	t.record.Seconds = time.Since(started).Round(time.Microsecond).Seconds()
	if err != nil || t.tables != nil {
		return err
	}

	// The stage ran on another machine, which put its results in the catalog.
	t.record.Action, t.tables, err = r.Catalog.Lookup(t.record.Key)
	if err == nil && t.tables == nil {
		return finding.SystemFailed.Failf("The stage's job ended, but the catalog has no result for it.\nIf the file system is slow to show new files, raise --slurm-wait.")
	}
	return err
}

// storeResults puts what a stage computed into the catalog and into its task.
func (r *run) storeResults(t *task, computed computation, watched pathWatch) error {
	action := store.Action{Remarks: computed.remarks}
	watched.finish(&action)
	action, err := r.Catalog.Store(t.record.Key, computed.tables, action)
	if err != nil {
		return err
	}
	t.record.Action = action
	t.tables = graph.Tables{}
	for name, table := range computed.tables {
		t.tables.Add(name, table)
	}
	return nil
}
