package store

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// WriteFile replaces a file in the catalog, whole or not at all.
func (c *Catalog) WriteFile(path string, data []byte) error {
	err := replace(path, c.path("tmp"), data)
	if err != nil && c.spare != "" {
		err = replace(c.sparePath(path), c.spare, data)
	}
	if err != nil {
		return c.writeError(err)
	}
	return nil
}

func replace(path, tmpDir string, data []byte) error {
	for _, dir := range []string{tmpDir, filepath.Dir(path)} {
		if err := disk.MkdirAll(dir); err != nil {
			return err
		}
	}
	err := disk.Replace(path, tmpDir, func(f *os.File) error {
		_, err := f.Write(data)
		return err
	})
	if err == nil {
		return nil
	}
	// Another stage or run may have stored the same bytes. Windows cannot replace them while they are read.
	if present, readErr := disk.ReadFile(path); readErr == nil && bytes.Equal(present, data) {
		return nil
	}
	return err
}

func (c *Catalog) writeError(err error) error {
	advice := "Free some space, make it writable, or give another --catalog."
	if errors.Is(err, fs.ErrPermission) {
		advice = "Make it writable, or give another --catalog. " + disk.SharingAdvice
	}
	return graph.ErrorsOf(cannotWrite.Failf("%v.\nThe earlier contents of %s are intact. %s", err, c.dir, advice))
}

var buffers = sync.Pool{New: func() any { return new([64 << 10]byte) }}

// copyFile reads one of the catalog's files. It uses few system calls and no new memory,
// since a run that is up to date does little else.
func (c *Catalog) copyFile(w io.Writer, path string) error {
	buffer, _ := buffers.Get().(*[64 << 10]byte)
	defer buffers.Put(buffer)
	if c.spare != "" {
		if err := copyThrough(buffer[:], w, c.sparePath(path)); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return copyThrough(buffer[:], w, path)
}

// sparePath is where a file of the catalog goes if it cannot be written in the catalog itself.
func (c *Catalog) sparePath(path string) string { return filepath.Join(c.spare, path[len(c.dir):]) }
