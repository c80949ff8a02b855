// Package catalog reads what runs have recorded: their outputs and tables, each
// with the caveats that it carries. Every byte read is checked against its hash.
package catalog

import (
	"context"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// Catalog is the cache and the recorded runs in one folder. Any number of
// goroutines and processes may share it.
type Catalog engine.Sealed[*store.Catalog]

// Open opens the catalog in dir; the command keeps it in .pecten, in the
// pipeline's folder. It writes nothing, and dir need not exist before a run.
func Open(dir string) (*Catalog, error) {
	c, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	return engine.Seal[Catalog](c), nil
}

// Runs lists the IDs of the recorded runs, newest first.
func (c *Catalog) Runs() ([]string, error) { return engine.Unseal(c).RunIDs() }

// Run finds a run by its ID or label, or as "latest" or "previous". Those two count the
// runs of all pipelines, so in a shared catalog use an ID or a label. The run may be one
// that failed, so ask [Run.Err]; its numbers then carry a flag.
func (c *Catalog) Run(ref string) (*Run, error) {
	r, err := engine.Unseal(c).FindRun(ref)
	if err != nil {
		return nil, err
	}
	return engine.Seal[Run](engine.Recorded{Catalog: engine.Unseal(c), Record: r}), nil
}

// Import checks an archive's hashes, and adds its run to the catalog. It moves no
// label: the run's warnings name any of its labels that another run already has.
func (c *Catalog) Import(ctx context.Context, path string) (*Run, error) {
	archive, err := store.OpenArchive(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = archive.Close() }()
	cache := engine.Unseal(c)
	release, err := cache.Use(ctx)
	if err != nil {
		return nil, err
	}
	defer release()
	if err := cache.Import(archive); err != nil {
		return nil, err
	}
	run, err := c.Run(archive.Record.ID)
	if err == nil {
		engine.Unseal(run).Notices = archive.Record.Notices
	}
	return run, err
}
