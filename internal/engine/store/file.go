package store

import (
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync"
)

// Replace writes a new file in tmpDir, syncs it and renames it to path, so that
// a reader sees the old file or the new one. Its mode follows the umask, which
// lets a group share a catalog.
func Replace(path, tmpDir string, write func(*os.File) error) error {
	f, err := os.OpenFile(filepath.Join(tmpDir, ".pecten-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	err = write(f)
	if err == nil {
		err = f.Sync()
	}
	err = errors.Join(err, f.Close())
	if err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		_ = os.Remove(f.Name())
	}
	return err
}

var buffers = sync.Pool{New: func() any { return new([64 << 10]byte) }}

// copyFile reads a file with few system calls and no new memory, since a run that
// is up to date does little else.
func copyFile(w io.Writer, path string) error {
	buffer, _ := buffers.Get().(*[64 << 10]byte)
	defer buffers.Put(buffer)
	return copyThrough(buffer[:], w, path)
}
