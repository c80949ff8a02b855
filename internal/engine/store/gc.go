package store

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// Garbage is what gc removes.
type Garbage struct {
	Runs  []string `json:"runs"`
	Kept  []string `json:"kept_runs"`
	Files int      `json:"files"`
	Bytes int64    `json:"bytes"`
	paths []string // records first, then actions, then objects, so that none is left dangling
}

var anyHash = words.Pattern(`[0-9a-f]{64}`)

// FindGarbage lists all that no kept run needs. Kept are the runs that have a label
// or were run under one that still exists, the newest few, and the newest that succeeded.
func (c *Catalog) FindGarbage(newest int) (*Garbage, error) {
	ids, err := c.RunIDs()
	if err != nil {
		return nil, err
	}
	labels, err := c.Labels()
	if err != nil {
		return nil, err
	}
	g := &Garbage{Runs: []string{}, Kept: []string{}}
	needed, succeeded := map[string]bool{}, false
	for i, id := range ids {
		data, err := os.ReadFile(c.runPath(id))
		if err != nil {
			return nil, err
		}
		r, damage := decodeRun(id, data, "")
		keep := i < newest || len(labels.Of(id)) > 0 || labels[c.givenLabel(id)].Run != ""
		if damage == nil && r.Outcome == Succeeded && !succeeded {
			keep, succeeded = true, true
		}
		if !keep {
			g.Runs = append(g.Runs, id)
			continue
		}
		g.Kept, needed[id] = append(g.Kept, id), true
		// Going by every hash in the text also serves a record that is damaged.
		for _, hash := range anyHash().FindAll(data, -1) {
			needed[string(hash)] = true
		}
	}
	// A kept key may since have been recomputed, with other results if its stage is not pure.
	for key := range maps.Clone(needed) {
		if action, err := c.readAction(Key(key)); err == nil {
			for _, ref := range action.Results {
				needed[string(ref.Object.Hash())] = true
			}
		}
	}
	for _, folder := range []string{"runs", "imported", "actions", "objects", "tmp", "work"} {
		err := filepath.WalkDir(c.path(folder), func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			if name, _, _ := strings.Cut(entry.Name(), "."); needed[name] && folder != "work" {
				return nil
			}
			if info, err := entry.Info(); err == nil {
				g.paths, g.Files, g.Bytes = append(g.paths, path), g.Files+1, g.Bytes+info.Size()
			}
			return nil
		})
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return g, nil
}

// Collect removes what FindGarbage finds. It waits until no run is using the
// catalog, and runs that start meanwhile wait for it.
func (c *Catalog) Collect(ctx context.Context, newest int) (*Garbage, error) {
	if _, err := os.Stat(c.path("format")); err != nil {
		return &Garbage{Runs: []string{}, Kept: []string{}}, nil
	}
	release, err := c.Lock(ctx, "gc")
	if err != nil {
		return nil, err
	}
	defer release()
	g, err := c.FindGarbage(newest)
	if err != nil {
		return nil, err
	}
	for _, path := range g.paths {
		if err := os.Remove(path); err != nil {
			return nil, c.writeError(err)
		}
	}
	// Release b49b545 kept digests of its code in builds. Nothing reads them now.
	return g, errors.Join(os.RemoveAll(c.WorkDir()), os.RemoveAll(c.path("builds")))
}
