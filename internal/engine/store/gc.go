package store

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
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
// label, was run under a label that still exists, is among its pipeline's
// newest few, or is its pipeline's newest that succeeded.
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
	newer := newerRuns{}
	for _, id := range ids {
		data, err := os.ReadFile(c.runPath(id))
		if err != nil {
			return nil, err
		}
		h := c.headingOf(id)
		r, damage := decodeRun(id, data, "")
		succeeded := damage == nil && r.Outcome == Succeeded
		before := newer.add(h, succeeded)
		isLabelled := len(labels.Of(id)) > 0 || labels[h.label].Run != ""
		isRecent := before.runs < newest || (succeeded && before.successes == 0)
		if !isLabelled && !isRecent {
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

// newerRuns counts the runs of each pipeline, from the newest. A key has either a folder or a name.
type newerRuns map[heading]tally

type tally struct{ runs, successes int }

// add counts a run, and returns its pipeline's tally before it. A run without a folder
// is compared with all runs of its name, and a damaged one, which has no name, with all runs.
func (n newerRuns) add(h heading, succeeded bool) (before tally) {
	var keys []heading // the most exact first
	if h.folder != "" {
		keys = append(keys, heading{folder: h.folder})
	}
	if h.name != "" {
		keys = append(keys, heading{name: h.name})
	}
	keys = append(keys, heading{})
	before = n[keys[0]]
	for _, key := range keys {
		count := n[key]
		count.runs++
		if succeeded {
			count.successes++
		}
		n[key] = count
	}
	return before
}

// listUnneeded adds to g the files in one of the catalog's folders that are not needed.
func (c *Catalog) listUnneeded(g *Garbage, folder string, needed map[string]bool) error {
	err := filepath.WalkDir(c.path(folder), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		name, _, _ := strings.Cut(entry.Name(), ".")
		isUsersFile := folder == "tmp" && !strings.HasPrefix(entry.Name(), ".pecten-") // it may be older than the catalog
		if isUsersFile || (needed[name] && folder != "work") {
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
			return nil, c.writeError(disk.Explain(path, err))
		}
	}
	// Release b49b545 kept digests of its code in builds. Nothing reads them now.
	return g, errors.Join(disk.RemoveAll(c.WorkDir()), disk.RemoveAll(c.path("builds")))
}
