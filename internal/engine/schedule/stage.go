package schedule

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// Splitter computes a stage's replicates elsewhere; see [pipeline.Host].
type Splitter = func(call, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error)

// Job is a stage to compute.
type Job struct {
	Stage *graph.Stage
	Key   store.Key
	Again bool // the catalog may hold an entry for the key, which is to be replaced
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

// settle runs a stage that has been looked up, if need be. An interrupt leaves it skipped.
func (r *run) settle(ctx context.Context, call *graph.Call, t *task) {
	s := t.node.Stage
	if t.diags.HasErrors() {
		t.record.Status = store.Failed
		return
	} else if call == nil {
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
			}
			t.record.Status, t.diags = store.Failed, append(t.diags, call.Locate(err)...)
			return
		}
	}
	r.scope.Publish(s, t.tables)
	t.done = true
}

func (r *run) lookup(s *graph.Stage, t *task) *graph.Call {
	call, diags := r.scope.Resolve(s)
	if t.diags = diags; diags.HasErrors() {
		return nil
	}
	if call.Pending != nil {
		t.diags = call.Locate(pipeline.Invalidf(call.Pending[0], "Argument has no value", "It is still unknown, though all that it refers to is done."))
		return nil
	}
	if err := r.keys.identify(&t.record, s, call); err != nil {
		if r.keys.surveyor.Context.Err() == nil {
			t.diags = append(t.diags, call.Locate(err)...)
		}
		return nil
	}
	var damage error
	if t.record.Action, t.tables, damage = r.Catalog.Lookup(t.record.Key); damage != nil {
		t.diags = append(t.diags, graph.Diagnostic{
			Severity: graph.Warning, Summary: "Damaged cache entry", Detail: fmt.Sprintf("%v, so %s runs again.", damage, s.Address),
		})
	}
	if t.record.Disproved {
		t.diags = append(t.diags, graph.Diagnostic{
			Severity: graph.Warning, Summary: "Disproved cache entry",
			Detail: fmt.Sprintf("`verify --recompute` got other results for %s than the cached ones, so it runs again. It depends on something that is not in its key, such as an undeclared file or an unseeded random number.", s.Address),
		})
	}
	if t.again = r.forced[s] || t.record.Disproved || changed(t.record.Action) != nil; t.again {
		t.record.Action, t.tables = store.Action{}, nil
	}
	return call
}

func (r *run) execute(ctx context.Context, s *graph.Stage, call *graph.Call, t *task) error {
	started := time.Now()
	err := r.Executor.Execute(ctx, Job{Stage: s, Key: t.record.Key, Again: t.again, Local: func(split Splitter) error {
		var computed computation
		var finish func(*store.Action)
		if err := r.onCore(ctx, func() {
			started = time.Now()
			r.Observer.Started(s)
			finish = watch(r.Dir, call)
			computed = r.compute(ctx, s, call, split)
		}); err != nil {
			return err
		}
		if computed.err != nil {
			t.record.Remarks = computed.remarks
			return computed.err
		}
		action := store.Action{Remarks: computed.remarks}
		finish(&action)
		action, err := r.Catalog.Store(t.record.Key, computed.tables, action)
		if err == nil {
			t.record.Action, t.tables = action, graph.Tables{}
			for name, table := range computed.tables {
				t.tables.Add(name, table)
			}
		}
		return err
	}})
	t.record.Seconds = time.Since(started).Round(time.Microsecond).Seconds()
	if err == nil && t.tables == nil {
		if t.record.Action, t.tables, err = r.Catalog.Lookup(t.record.Key); err == nil && t.tables == nil {
			err = errors.New("its job ended, but the catalog holds no result. If the file system is slow to show new files, raise --slurm-wait")
		}
	}
	return err
}
