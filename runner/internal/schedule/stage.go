package schedule

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// Splitter computes a stage's replicates elsewhere; see [pipeline.Host].
type Splitter = func(call, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error)

// Job is a stage that the catalog does not hold.
type Job struct {
	Stage *graph.Stage
	Key   store.Key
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
	t.record.Arguments, t.record.Structure = call.Arguments, call.Structure
	t.record.Key = store.KeyOf(s.Kind.Name, r.code, call.Arguments)
	var damage error
	if t.record.Action, t.tables, damage = r.Catalog.Lookup(t.record.Key); damage != nil {
		t.diags = append(t.diags, graph.Diagnostic{
			Severity: graph.Warning, Summary: "Damaged cache entry", Detail: fmt.Sprintf("%v, so %s runs again.", damage, s.Address),
		})
	}
	return call
}

func (r *run) execute(ctx context.Context, s *graph.Stage, call *graph.Call, t *task) error {
	started := time.Now()
	err := r.Executor.Execute(ctx, Job{Stage: s, Key: t.record.Key, Local: func(split Splitter) error {
		var computed computation
		if err := r.onCore(ctx, func() {
			started = time.Now()
			r.Observer.Started(s)
			computed = r.compute(ctx, s, call, split)
		}); err != nil {
			return err
		}
		if computed.err != nil {
			t.record.Remarks = computed.remarks
			return computed.err
		}
		action, err := r.Catalog.Store(t.record.Key, computed.tables, computed.remarks)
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
			err = errors.New("its job ended, but the catalog holds no result")
		}
	}
	return err
}

type computation struct {
	tables  map[string]*pipeline.Table
	remarks pipeline.Remarks
	err     error
}

// grace is how long an interrupted stage has to return before it is abandoned.
const grace = 500 * time.Millisecond

// compute calls the kind, on the core that the caller holds.
func (r *run) compute(ctx context.Context, s *graph.Stage, call *graph.Call, split Splitter) computation {
	host := pipeline.Host{Cores: r.cores, Progress: func(done, total int) { r.Observer.Progress(s, done, total) }}
	if split != nil {
		host.Split = func(call, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error) {
			<-r.cores // waiting for other machines takes no core
			defer func() { r.cores <- struct{}{} }()
			return split(call, n, func(from, to int) (part []byte, err error) {
				if interrupted := r.onCore(ctx, func() { part, err = compute(from, to) }); interrupted != nil {
					return nil, interrupted
				}
				return part, err
			})
		}
	}
	returned := make(chan computation, 1)
	go func() {
		env := pipeline.NewEnv(ctx, host)
		_, tables, err := schema.Call(env, s.Kind, call.Args)
		returned <- computation{tables, env.Remarks(), err}
	}()
	select {
	case c := <-returned:
		return c
	case <-ctx.Done():
	}
	if split != nil || s.Kind.Foreign { // these have jobs or children to end
		return <-returned
	}
	select {
	case c := <-returned:
		return c
	case <-time.After(grace):
		return computation{err: ctx.Err()}
	}
}
