package store

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/words"
)

// Several pipelines may share a catalog. A run belongs to the folder that it was made in.
// A run that was imported, or recorded by an earlier release, has no such folder
// and belongs to any folder with its name.

// For returns the catalog as the pipeline in dir sees it: "latest" and "previous" mean that pipeline's runs.
func (c *Catalog) For(dir string) *Catalog {
	absolute, _ := filepath.Abs(dir) // if this fails, every run is as near as any other
	return &Catalog{dir: c.dir, pipeline: absolute, spare: c.spare}
}

// FolderOf identifies a pipeline by the path to its folder from the catalog, which is ".."
// for a folder's own catalog. That path stays the same when both are moved, or when
// their drive has another name on a colleague's machine.
func (c *Catalog) FolderOf(dir string) string {
	dir = withoutLinks(dir)
	if relative, err := filepath.Rel(withoutLinks(c.dir), dir); err == nil {
		dir = relative
	}
	return filepath.ToSlash(dir)
}

func withoutLinks(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// heading is the start of a record. It is enough to find a run among many.
type heading struct {
	label  string // that the run was started with
	name   string // empty if the record is damaged
	folder string // empty if the run was not made with this catalog, or by an earlier release
}

// headingOf reads only the start of a record.
func (c *Catalog) headingOf(id string) (h heading) {
	f, err := os.Open(c.runPath(id))
	if err != nil {
		return h
	}
	defer func() { _ = f.Close() }()
	fields := map[json.Token]*string{"label": &h.label, "name": &h.name, "folder": &h.folder}
	decoder := json.NewDecoder(f)
	_, err = decoder.Token() // the opening brace
	for err == nil {
		key, _ := decoder.Token()
		if fields[key] == nil {
			break
		}
		err = decoder.Decode(fields[key])
	}
	if c.wasImported(id) { // its folder is a path from another catalog
		h.folder = ""
	}
	return h
}

func (c *Catalog) wasImported(id string) bool {
	_, err := os.Stat(c.path("imported", id))
	return err == nil
}

// nearness says how surely a run is one of a pipeline's own.
type nearness int

const (
	ofAnother  nearness = iota
	ofSameName          // from another folder with the same name, such as a colleague's clone
	own
)

// nearnessTo returns a function that says how near each run is to the catalog's pipeline.
func (c *Catalog) nearnessTo() func(id string) nearness {
	if c.pipeline == "" {
		return func(string) nearness { return own }
	}
	folder := c.FolderOf(c.pipeline)
	name := filepath.Base(c.pipeline)
	return func(id string) nearness {
		switch h := c.headingOf(id); {
		case h.name == "": // to pass over a damaged record would give an older run's numbers
			return own
		case h.folder == folder, h.folder == "" && h.name == name:
			return own
		case h.name == name && disk.SameFile(c.locate(h.folder), c.pipeline): // Windows may reach it by a drive's letter or by its server
			return own
		case h.name == name:
			return ofSameName
		}
		return ofAnother
	}
}

// latest finds the newest of the nearest runs in a list that is not empty, and has the newest first.
func (c *Catalog) latest(ids []string) (index int) {
	nearnessOf := c.nearnessTo()
	best := ofAnother
	for i, id := range ids {
		switch near := nearnessOf(id); {
		case near == own:
			return i
		case near > best:
			best = near
			index = i
		}
	}
	return index
}

// Recent lists at most n runs: the pipeline's own, newest first, and then the others.
func (c *Catalog) Recent(n int) ([]string, error) {
	ids, err := c.RunIDs()
	nearnessOf := c.nearnessTo()
	var owned, others []string
	for _, id := range ids {
		if len(owned) == n {
			break
		}
		if nearnessOf(id) == own {
			owned = append(owned, id)
		} else {
			others = append(others, id)
		}
	}
	all := slices.Concat(owned, others)
	return all[:min(len(all), n)], err
}

// OtherPipeline warns that a run may be taken for this folder's, and is not. isPipeline says whether the folder contains a pipeline.
func (c *Catalog) OtherPipeline(r *Record, isPipeline bool) graph.Diagnostics {
	anyRun := func(test func(id string) bool) bool {
		ids, _ := c.RunIDs()
		return slices.ContainsFunc(ids, test)
	}
	nearnessOf := c.nearnessTo()
	hasOtherName := func(id string) bool { return c.headingOf(id).name != r.Name }
	wasMadeHere := func(id string) bool { return nearnessOf(id) == own && !c.wasImported(id) }
	var origin string
	switch {
	case nearnessOf(r.ID) != own:
		if !isPipeline && !anyRun(hasOtherName) { // there is nothing to mistake it for
			return nil
		}
		origin = words.Enclose(" in ", c.PlaceOf(r), "")
	case c.wasImported(r.ID) && anyRun(wasMadeHere):
		origin = " from an archive"
	case r.ReplayOf != "" && isPipeline && r.Name != filepath.Base(c.pipeline):
		origin = " as in run " + r.ReplayOf
	default:
		return nil
	}
	f := otherPipeline.About(r.ID).Finding("Run %s is of the pipeline %q%s, and not of the one in %s.\n"+
		"If you meant another run, give --dir, or an ID from `pecten runs`.", r.ID, r.Name, origin, c.pipeline)
	return graph.Diagnostics{graph.WarningOf(f)}
}

// PlaceOf is the folder on this machine in which a run was made. It is empty if that is not known.
func (c *Catalog) PlaceOf(r *Record) string {
	if r.Folder == "" || c.wasImported(r.ID) {
		return ""
	}
	return c.locate(r.Folder)
}

// locate is the inverse of [Catalog.FolderOf].
func (c *Catalog) locate(folder string) string {
	if source.IsAbs(folder) { // on Windows, a folder on another drive has no path from the catalog
		return filepath.FromSlash(folder)
	}
	return filepath.Join(withoutLinks(c.dir), folder)
}
