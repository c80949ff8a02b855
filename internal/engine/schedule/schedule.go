package schedule

import (
	"context"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// schedule settles every node, each after its needs. A stage gets a goroutine
// only once it has a core, so a large graph takes little memory.
func (r *run) schedule(ctx context.Context, nodes []*graph.Node) {
	var ready []*task
	for _, n := range nodes {
		t := &task{node: n, waiting: len(n.Needs)}
		if r.tasks[n] = t; t.waiting == 0 {
			ready = append(ready, t)
		}
		for _, need := range n.Needs {
			r.tasks[need].users = append(r.tasks[need].users, t)
		}
	}
	settled := make(chan *task, len(nodes))
	for range nodes {
		for _, t := range ready {
			r.start(ctx, t, settled)
		}
		ready = ready[:0]
		t := <-settled
		for _, user := range t.users {
			if user.waiting--; user.waiting == 0 {
				ready = append(ready, user)
			}
		}
	}
}

func (r *run) start(ctx context.Context, t *task, settled chan<- *task) {
	n := t.node
	possible := !slices.ContainsFunc(n.Needs, func(need *graph.Node) bool { return !r.tasks[need].done })
	if n.Stage == nil {
		t.done = possible
		settled <- t
		return
	}
	t.record = store.Stage{Address: n.Address, Kind: n.Stage.Kind.Name, Range: n.Stage.Range, Status: store.Skipped}
	finish := func() {
		r.Observer.Finished(&t.record)
		settled <- t
	}
	if !possible || r.acquire(ctx) != nil {
		finish()
		return
	}
	go func() {
		call := r.lookup(n.Stage, t)
		<-r.cores
		r.settle(ctx, call, t)
		finish()
	}()
}

// acquire waits for a core, unless the run is interrupted.
func (r *run) acquire(ctx context.Context) error {
	if ctx.Err() == nil {
		select {
		case r.cores <- struct{}{}:
			return nil
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// onCore calls f when a core is free.
func (r *run) onCore(ctx context.Context, f func()) error {
	if err := r.acquire(ctx); err != nil {
		return err
	}
	defer func() { <-r.cores }()
	f()
	return nil
}
