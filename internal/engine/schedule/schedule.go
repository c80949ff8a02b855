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
		r.tasks[n] = t
		if t.waiting == 0 {
			ready = append(ready, t)
		}
		for _, need := range n.Needs {
			r.tasks[need].dependents = append(r.tasks[need].dependents, t)
		}
	}
	settled := make(chan *task, len(nodes))
	for range nodes {
		for _, t := range ready {
			r.start(ctx, t, settled)
		}
		ready = ready[:0]
		t := <-settled
		for _, dependent := range t.dependents {
			dependent.waiting--
			if dependent.waiting == 0 {
				ready = append(ready, dependent)
			}
		}
	}
}

// start begins a task whose needs are all settled, and sends it to settled when
// it ends. A stage is skipped if one of its needs is not done.
func (r *run) start(ctx context.Context, t *task, settled chan<- *task) {
	n := t.node
	needsAreDone := !slices.ContainsFunc(n.Needs, func(need *graph.Node) bool { return !r.tasks[need].done })
	if n.Stage == nil {
		t.done = needsAreDone
		settled <- t
		return
	}
	t.record = store.Stage{Address: n.Address, Kind: n.Stage.Kind.Name, Range: n.Stage.Range, Status: store.Skipped}
	finish := func() {
		r.Observer.Finished(&t.record)
		settled <- t
	}
	if !needsAreDone || r.acquire(ctx) != nil {
		finish()
		return
	}
	go func() {
		call := r.lookup(ctx, n.Stage, t)
		r.release()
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

// release gives back a core that was acquired.
func (r *run) release() { <-r.cores }

// onCore calls f when a core is free. It returns an error only if the run is interrupted first.
func (r *run) onCore(ctx context.Context, f func()) error {
	if err := r.acquire(ctx); err != nil {
		return err
	}
	defer r.release()
	f()
	return nil
}
