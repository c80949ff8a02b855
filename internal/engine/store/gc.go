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

// FindGarbage lists everything that no kept run needs. A run is kept if it has a
// label, was run under a label that still exists, is among the newest few, or is
// the newest that succeeded.
func (c *Catalog) FindGarbage(newest int) (*Garbage, error) {
	g := &Garbage{Runs: []string{}, Kept: []string{}}
	needed, err := c.chooseRuns(g, newest)
	if err != nil {
		return nil, err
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
		if err := c.listUnneeded(g, folder, needed); err != nil {
			return nil, err
		}
	}
	return g, nil
}

// chooseRuns puts each run in g.Kept or g.Runs. It returns the IDs of the kept
// runs, and the keys and hashes that their records mention.
func (c *Catalog) chooseRuns(g *Garbage, newest int) (needed map[string]bool, err error) {
	ids, err := c.RunIDs()
	if err != nil {
		return nil, err
	}
	labels, err := c.Labels()
	if err != nil {
		return nil, err
	}
	needed = map[string]bool{}
	keptSuccess := false
	for i, id := range ids {
		data, err := os.ReadFile(c.runPath(id))
		if err != nil {
			return nil, err
		}
		keep := i < newest || len(labels.Of(id)) > 0 || labels[c.givenLabel(id)].Run != ""
		r, damage := decodeRun(id, data, "")
		if damage == nil && r.Outcome == Succeeded && !keptSuccess {
			keep = true
			keptSuccess = true
		}
		if !keep {
			g.Runs = append(g.Runs, id)
			continue
		}
		g.Kept = append(g.Kept, id)
		needed[id] = true
		// Searching the text for hashes also works for a record that is damaged.
		for _, hash := range anyHash().FindAll(data, -1) {
			needed[string(hash)] = true
		}
	}
	return needed, nil
}

// listUnneeded adds to g the files in one of the catalog's folders that are not needed.
func (c *Catalog) listUnneeded(g *Garbage, folder string, needed map[string]bool) error {
	err := filepath.WalkDir(c.path(folder), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		name, _, _ := strings.Cut(entry.Name(), ".")
		if needed[name] && folder != "work" {
			return nil
		}
		if info, err := entry.Info(); err == nil {
			g.paths = append(g.paths, path)
			g.Files++
			g.Bytes += info.Size()
		}
		return nil
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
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
