package report

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/pecten-engine/pecten/internal/disk"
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

// Folder is a results folder.
type Folder struct {
	dir      string
	isLocked bool
}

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
	case hasContent && !hasManifest && (&Folder{dir: dir}).indexedFiles() == nil:
		return nil, unusableFolder.Invalidf("", "%s contains files that Pecten did not write, and a run replaces its results folder.\nName a new or empty one with --out.", dir)
	case disk.IsWithin(catalogDir, dir):
		return nil, unusableFolder.Invalidf("", "The catalog is inside the results folder.\nGive --out and --catalog separate folders.")
	}
	return &Folder{dir: dir}, nil
}

// Dir is the folder's absolute path.
func (f *Folder) Dir() string { return f.dir }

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
	return was.describes(filepath.Join(f.dir, name))
}

func (was fileState) describes(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() == was.Size && info.ModTime().UnixNano() == was.Modified
}

// draft is a results folder while it is built.
type draft struct {
	*Folder
	place string // a hidden folder beside the results folder
	old   manifest
	mu    sync.Mutex // guards the new manifest
	manifest
}

func (d *draft) path(name string) string { return filepath.Join(d.place, name) }

// put writes a file, or links the old folder's if that was made from the same thing.
func (d *draft) put(name string, from pipeline.Hash, content func() []byte) error {
	if !d.linkOld(name, from) {
		if err := disk.WriteNew(d.path(name), content(), 0o666); err != nil {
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

// linkOld links a file of the old folder into the new one, if it was made from the same thing. It
// checks the link and not the old file, since without a lock another run may just have replaced that.
func (d *draft) linkOld(name string, from pipeline.Hash) bool {
	was := d.old.Files[name]
	if from == "" || was.From != from || os.Link(filepath.Join(d.dir, name), d.path(name)) != nil {
		return false
	}
	if was.describes(d.path(name)) {
		return true
	}
	_ = os.Remove(d.path(name)) // if this fails, so does writing the file
	return false
}

// keepOthers carries over the files that someone else has put in an old folder.
func (d *draft) keepOthers(old *Folder) error {
	written := old.readManifest().Files
	indexed := old.indexedFiles()
	return filepath.WalkDir(old.dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name, _ := filepath.Rel(old.dir, path)
		if _, err := os.Lstat(d.path(name)); err == nil { // the new folder has it, perhaps in other case
			return nil
		}
		_, wasWritten := written[filepath.ToSlash(name)]
		switch {
		case entry.IsDir():
			return disk.Mkdir(d.path(name))
		case wasWritten || indexed[filepath.ToSlash(name)]:
			return nil
		}
		return linkOrCopy(path, d.path(name))
	})
}

func linkOrCopy(from, to string) error {
	if err := os.Link(from, to); err == nil {
		return nil
	}
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return disk.WriteNew(to, data, 0o666)
}
