// Package unpack writes the sources and input files of a run as a folder to work in.
package unpack

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// Folder is what has been written.
type Folder struct {
	Run      string            `json:"run"`
	Dir      string            `json:"dir"`                // the pipeline's folder
	VarFile  string            `json:"var_file,omitempty"` // has the variables that the run did not leave at their defaults
	Files    []string          `json:"files"`              // by their paths from the folder that the user named
	Warnings graph.Diagnostics `json:"-"`
}

// Write writes a run's files below dir, which must be absent or empty. So it contains no link
// that could lead elsewhere. If a file cannot be written, those that were are removed.
func Write(r *store.Record, snapshot graph.Snapshot, dir string) (*Folder, error) {
	l, err := layOut(r, snapshot)
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	isNew := errors.Is(err, fs.ErrNotExist)
	switch {
	case len(entries) > 0:
		return nil, cannotUnpack.Invalidf("", "%s already contains files.\nName a new or empty folder.", dir)
	case err != nil && !isNew:
		return nil, cannotUnpack.Invalidf("", "%v.\nName a new or empty folder.", err)
	}
	f := &Folder{Run: r.ID, Dir: filepath.Join(dir, l.home), Files: slices.Sorted(maps.Keys(l.files)), Warnings: l.warnings}
	if l.varFile != "" {
		f.VarFile = filepath.Join(dir, l.varFile)
	}
	for _, name := range f.Files {
		if err := writeFile(dir, name, l.files[name]); err != nil {
			undo(dir, isNew)
			return nil, cannotUnpack.Failf("%s cannot be written: %v.\nNothing was unpacked. `pecten import` and `pecten show` can still read the archive.", name, err)
		}
	}
	return f, nil
}

// writeFile writes one file below dir. It refuses any name that could lead out of it.
func writeFile(dir, name string, data []byte) error {
	if fault := disk.FaultOnWindows(name); runtime.GOOS == "windows" && fault != "" {
		return errors.New(fault)
	}
	local, err := filepath.Localize(name)
	if err != nil {
		return fmt.Errorf("it is not the name of a file in the folder: %w", err)
	}
	path := filepath.Join(dir, local)
	if err := disk.MkdirAll(filepath.Dir(path)); err != nil {
		return err
	}
	mode := fs.FileMode(0o666)
	if disk.IsUnixProgram(data) { // a run does not record the modes of its files
		mode = 0o777
	}
	err = disk.WriteNew(path, data, mode)
	if !errors.Is(err, fs.ErrExist) {
		return err
	}
	if present, _ := os.ReadFile(path); !bytes.Equal(present, data) {
		return errors.New("the archive has another file whose name differs only in case, and this drive ignores case")
	}
	return nil
}

// undo empties a folder, and removes it if it is new.
func undo(dir string, isNew bool) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		_ = disk.RemoveAll(filepath.Join(dir, e.Name()))
	}
	if isNew {
		_ = os.Remove(dir)
	}
}
