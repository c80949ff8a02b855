package schedule

import (
	"context"
	"time"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// computation is what one call of a kind gave.
type computation struct {
	tables  map[string]*pipeline.Table
	remarks pipeline.Remarks
	err     error
}

// grace is how long an interrupted stage has to return before it is abandoned.
const grace = 500 * time.Millisecond

// compute calls the kind. The caller has acquired a core for it.
func (r *run) compute(ctx context.Context, s *graph.Stage, call *graph.Call, split Splitter) computation {
	host := pipeline.Host{Cores: r.cores, Progress: func(done, total int) { r.Observer.Progress(s, done, total) }}
	if split != nil {
		host.Split = r.releasingCore(ctx, split)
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
	// The run is interrupted. A stage with cluster jobs or child processes must
	// end them, however long that takes.
	if split != nil || s.Kind.Foreign {
		return <-returned
	}
	select {
	case c := <-returned:
		return c
	case <-time.After(grace):
		return computation{err: ctx.Err()}
	}
}

// releasingCore wraps a Splitter so that the stage gives up its core while it
// waits for other machines. Replicates that are computed here take a core again.
func (r *run) releasingCore(ctx context.Context, split Splitter) Splitter {
	return func(call, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error) {
		r.release()
		defer func() { r.cores <- struct{}{} }()
		return split(call, n, func(from, to int) (part []byte, err error) {
			interrupted := r.onCore(ctx, func() { part, err = compute(from, to) })
			if interrupted != nil {
				return nil, interrupted
			}
			return part, err
		})
	}
}
