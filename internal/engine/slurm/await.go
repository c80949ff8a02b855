package slurm

import (
	"context"
	"maps"
	"time"

	"github.com/pecten-engine/pecten/internal/engine/store"
)

// await waits until what a job has written is visible here, or the time is up. An NFS
// client remembers that a file was absent for up to acdirmax, 60 s by default (nfs(5)).
func await(ctx context.Context, limit time.Duration, isVisible func() bool) error {
	deadline := time.Now().Add(limit)
	pause := 50 * time.Millisecond
	for !isVisible() && time.Now().Before(deadline) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
		pause = min(2*pause, time.Second)
	}
	return nil
}

// awaitAction waits for a stage's record and all its tables. If the job replaced
// an entry, it waits for the new one.
func (e *Executor) awaitAction(ctx context.Context, key store.Key, replacement map[string]store.Table) error {
	return await(ctx, e.Wait, func() bool {
		e.catalog.Refresh(key)
		action, tables, _ := e.catalog.Lookup(key)
		return tables != nil && (replacement == nil || maps.Equal(action.Results, replacement))
	})
}
