package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

// manifestName is the file that marks a results folder as ours.
const manifestName = ".pecten-results.json"

// manifest lists what Pecten wrote in a results folder.
type manifest struct {
	Stamp   pipeline.Hash               `json:"stamp"` // of all that the folder shows
	Files   map[string]fileState        `json:"files"`
	Figures map[pipeline.Hash][]picture `json:"figures"` // by the hash of the figure and its data
}

// fileState shows whether a file is still as it was written.
type fileState struct {
	From     pipeline.Hash `json:"from,omitempty"` // the table or figure that it holds
	Size     int64         `json:"size"`
	Modified int64         `json:"modified"`
}

// Folder is a results folder. It is built beside its place and then renamed
// into it, so it is never half old and half new.
type Folder struct{ dir string }

// Open refuses a folder that holds files but was not written by Pecten, since
// a run replaces the folder. It writes nothing.
func Open(dir, catalogDir string) (*Folder, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if target, err := filepath.EvalSymlinks(dir); err == nil {
		dir = target
	}
	entries, err := os.ReadDir(dir)
	ours := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == manifestName })
	foreign := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") || e.IsDir() })
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, graph.Invalidf("Cannot use the results folder", "%v. Name a folder with --out.", err)
	case foreign && !ours && (&Folder{dir}).listed() == nil:
		return nil, graph.Invalidf("Results folder is not Pecten's", "%s holds files that Pecten did not write, and a run replaces its results folder. Name a new or empty one with --out.", dir)
	case strings.HasPrefix(catalogDir+string(filepath.Separator), dir+string(filepath.Separator)):
		return nil, graph.Invalidf("Catalog is inside the results folder", "Give --out and --catalog separate folders.")
	}
	return &Folder{dir}, nil
}

// Dir is the folder's absolute path.
func (f *Folder) Dir() string { return f.dir }

func (f *Folder) beside(suffix string) string {
	return filepath.Join(filepath.Dir(f.dir), "."+filepath.Base(f.dir)+"-pecten-"+suffix)
}

// restore clears up after a crash.
func (f *Folder) restore() error {
	if _, err := os.Lstat(f.dir); errors.Is(err, fs.ErrNotExist) {
		_ = os.Rename(f.beside("old"), f.dir) // there only after a crash between the two renames
	}
	return errors.Join(os.RemoveAll(f.beside("new")), os.RemoveAll(f.beside("old")))
}

// readManifest is empty if the folder has none that can be read.
func (f *Folder) readManifest() (m manifest) {
	if data, err := os.ReadFile(filepath.Join(f.dir, manifestName)); err == nil && json.Unmarshal(data, &m) != nil {
		return manifest{}
	}
	return m
}

func (f *Folder) intact(name string, was fileState) bool {
	info, err := os.Stat(filepath.Join(f.dir, name))
	return err == nil && info.Size() == was.Size && info.ModTime().UnixNano() == was.Modified
}

// draft is a results folder while it is built.
type draft struct {
	*Folder
	old manifest
	mu  sync.Mutex
	manifest
}

func (d *draft) path(name string) string { return filepath.Join(d.beside("new"), name) }

// put writes a file, or links the old folder's if that was made from the same thing.
func (d *draft) put(name string, from pipeline.Hash, content func() []byte) error {
	was, known := d.old.Files[name]
	if !known || from == "" || was.From != from || !d.intact(name, was) || os.Link(filepath.Join(d.dir, name), d.path(name)) != nil {
		if err := os.WriteFile(d.path(name), content(), 0o666); err != nil {
			return err
		}
	}
	info, err := os.Stat(d.path(name))
	if err != nil {
		return err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.Files[name] = fileState{from, info.Size(), info.ModTime().UnixNano()}
	return nil
}

// keepOthers carries over the files that someone else has put in the old folder.
func (d *draft) keepOthers() error {
	listed := d.listed()
	err := filepath.WalkDir(d.dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name, _ := filepath.Rel(d.dir, path)
		_, wasOurs := d.old.Files[filepath.ToSlash(name)]
		_, isOurs := d.Files[filepath.ToSlash(name)]
		switch {
		case entry.IsDir():
			return os.MkdirAll(d.path(name), 0o777)
		case wasOurs || isOurs || listed[filepath.ToSlash(name)] || name == manifestName || os.Link(path, d.path(name)) == nil:
			return nil
		}
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		return os.WriteFile(d.path(name), data, 0o666)
	})
	if _, absent := os.Lstat(d.dir); errors.Is(absent, fs.ErrNotExist) {
		return nil
	}
	return err
}

func (d *draft) publish() error {
	data, err := json.Marshal(d.manifest)
	if err == nil {
		err = errors.Join(d.keepOthers(), os.WriteFile(d.path(manifestName), data, 0o666))
	}
	if err != nil {
		return err
	}
	if err := os.Rename(d.dir, d.beside("old")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w; close any program that has a file of it open", err)
	}
	if err := os.Rename(d.beside("new"), d.dir); err != nil {
		return errors.Join(err, os.Rename(d.beside("old"), d.dir))
	}
	return os.RemoveAll(d.beside("old"))
}
