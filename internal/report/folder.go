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
	From     pipeline.Hash `json:"from,omitempty"` // the hash of the table or figure that it was made from
	Size     int64         `json:"size"`
	Modified int64         `json:"modified"`
}

// Folder is a results folder. A new one is built next to the old one and then
// renamed to replace it, so it is never half old and half new.
type Folder struct{ dir string }

// Open refuses a folder that contains files but was not written by Pecten, since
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
	hasManifest := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == manifestName })
	hasContent := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") || e.IsDir() })
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, unusableFolder.Invalidf("", "%v. Name a folder with --out.", err)
	case hasContent && !hasManifest && (&Folder{dir}).indexedFiles() == nil:
		return nil, unusableFolder.Invalidf("", "%s contains files that Pecten did not write, and a run replaces its results folder.\nName a new or empty one with --out.", dir)
	case strings.HasPrefix(catalogDir+string(filepath.Separator), dir+string(filepath.Separator)):
		return nil, unusableFolder.Invalidf("", "The catalog is inside the results folder.\nGive --out and --catalog separate folders.")
	}
	return &Folder{dir}, nil
}

// Dir is the folder's absolute path.
func (f *Folder) Dir() string { return f.dir }

// beside is the path of a hidden folder next to this one: "new" while that is built, and "old" while it replaces this one.
func (f *Folder) beside(suffix string) string {
	return filepath.Join(filepath.Dir(f.dir), "."+filepath.Base(f.dir)+"-pecten-"+suffix)
}

// restore cleans up after a crash.
func (f *Folder) restore() error {
	if _, err := os.Lstat(f.dir); errors.Is(err, fs.ErrNotExist) {
		_ = os.Rename(f.beside("old"), f.dir) // there only after a crash between the two renames
	}
	return errors.Join(os.RemoveAll(f.beside("new")), os.RemoveAll(f.beside("old")))
}

// readManifest returns an empty manifest if the folder has none that can be read.
func (f *Folder) readManifest() manifest {
	data, err := os.ReadFile(filepath.Join(f.dir, manifestName))
	if err != nil {
		return manifest{}
	}
	var m manifest
	if err := json.Unmarshal(data, &m); err != nil {
		return manifest{}
	}
	return m
}

// intact reports whether a file still has the size and the time with which it was written.
func (f *Folder) intact(name string, was fileState) bool {
	info, err := os.Stat(filepath.Join(f.dir, name))
	return err == nil && info.Size() == was.Size && info.ModTime().UnixNano() == was.Modified
}

// draft is a results folder while it is built.
type draft struct {
	*Folder
	old manifest
	mu  sync.Mutex // guards the new manifest
	manifest
}

func (d *draft) path(name string) string { return filepath.Join(d.beside("new"), name) }

// put writes a file, or links the old folder's if that was made from the same thing.
func (d *draft) put(name string, from pipeline.Hash, content func() []byte) error {
	was, known := d.old.Files[name]
	linked := false
	if known && from != "" && was.From == from && d.intact(name, was) {
		linked = os.Link(filepath.Join(d.dir, name), d.path(name)) == nil
	}
	if !linked {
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
	d.Files[name] = fileState{From: from, Size: info.Size(), Modified: info.ModTime().UnixNano()}
	return nil
}

// keepOthers carries over the files that someone else has put in the old folder.
func (d *draft) keepOthers() error {
	indexed := d.indexedFiles()
	isOurs := func(name string) bool {
		_, inOld := d.old.Files[name]
		_, inNew := d.Files[name]
		return inOld || inNew || indexed[name] || name == manifestName
	}
	err := filepath.WalkDir(d.dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name, _ := filepath.Rel(d.dir, path)
		switch {
		case entry.IsDir():
			return os.MkdirAll(d.path(name), 0o777)
		case isOurs(filepath.ToSlash(name)):
			return nil
		}
		return linkOrCopy(path, d.path(name))
	})
	if _, statErr := os.Lstat(d.dir); errors.Is(statErr, fs.ErrNotExist) { // there is no old folder
		return nil
	}
	return err
}

func linkOrCopy(from, to string) error {
	if err := os.Link(from, to); err == nil {
		return nil
	}
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return os.WriteFile(to, data, 0o666)
}

// publish completes the new folder and puts it in the old one's place.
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
