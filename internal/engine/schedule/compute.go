package schedule

import (
	"context"
	"time"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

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
