// Package disk writes files in ways that work on Windows and on a shared drive.
//
// Windows cannot replace or remove a file while another program has it open, so these
// functions wait a moment for that program. In a folder that a group may write to, what
// they create takes the group's rights from that folder, whatever the user's umask is.
package disk

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rogpeppe/go-internal/robustio"
)

// MkdirAll creates a folder and any that are missing above it.
func MkdirAll(dir string) error {
	if isDir(dir) {
		return nil
	}
	dir = filepath.Clean(dir)
	if parent := filepath.Dir(dir); parent != dir {
		if err := MkdirAll(parent); err != nil {
			return err
		}
	}
	err := Mkdir(dir)
	if err != nil && isDir(dir) { // another process has just made it
		return nil
	}
	return err
}

// Mkdir creates a folder in one that exists.
func Mkdir(dir string) error {
	parent := filepath.Dir(dir)
	if !isShared(parent) {
		return os.Mkdir(dir, 0o777)
	}
	// The folder gets its name only once it has its rights, so that no other user finds it closed.
	unnamed := temporaryName(parent)
	if err := os.Mkdir(unnamed, 0o777); err != nil {
		return &fs.PathError{Op: "mkdir", Path: dir, Err: errors.Unwrap(err)}
	}
	Share(unnamed)
	if err := os.Rename(unnamed, dir); err != nil {
		_ = os.Remove(unnamed)
		return &fs.PathError{Op: "mkdir", Path: dir, Err: errors.Unwrap(err)}
	}
	return nil
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// SameFile reports whether two paths lead to one file or folder, which exists.
func SameFile(a, b string) bool {
	one, oneErr := os.Stat(a)
	other, otherErr := os.Stat(b)
	return oneErr == nil && otherErr == nil && os.SameFile(one, other)
}

// temporaryName is a hidden name in a folder, which no other process will choose.
func temporaryName(dir string) string { return filepath.Join(dir, ".pecten-"+rand.Text()) }

// Create creates a file for writing. It fails if the name is taken.
func Create(path string, mode fs.FileMode) (*os.File, error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		Share(path)
	}
	return f, err
}

// WriteNew writes a new file. It fails if the name is taken.
func WriteNew(path string, data []byte, mode fs.FileMode) error {
	f, err := Create(path, mode)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.Close())
}

// Replace writes a new file in tmpDir, syncs it and renames it to path, so that
// a reader sees the old file or the new one.
func Replace(path, tmpDir string, write func(*os.File) error) error {
	f, err := Create(temporaryName(tmpDir), 0o666)
	if err != nil {
		return err
	}
	err = write(f)
	if err == nil {
		err = f.Sync()
	}
	err = errors.Join(err, f.Close())
	if err == nil {
		err = Rename(f.Name(), path)
	}
	if err != nil {
		_ = os.Remove(f.Name())
	}
	return Explain(path, err)
}

// Explain replaces an error from reading or writing a file, if the cause is that another program has it open.
func Explain(path string, err error) error {
	if err != nil && isInUse(path) {
		return fmt.Errorf("%s is open in another program; close it, and try again", path)
	}
	return err
}

// Rename is os.Rename. On Windows it tries again for two seconds while either file is open.
func Rename(from, to string) error { return robustio.Rename(from, to) }

// ReadFile is os.ReadFile. On Windows it tries again for two seconds while the file is being replaced.
func ReadFile(path string) ([]byte, error) { return robustio.ReadFile(path) }

// RemoveAll removes a file, or a folder with all that is in it.
func RemoveAll(path string) error {
	if os.RemoveAll(path) == nil {
		return nil
	}
	// os.RemoveAll uses calls that wine and some network drives do not have.
	return removeEach(path)
}

// removeEach removes what it can, one file at a time. It follows no link, and returns the first error.
func removeEach(path string) (first error) {
	if info, err := os.Lstat(path); err == nil && info.IsDir() {
		entries, _ := os.ReadDir(path) // if this fails, so does removing the folder
		for _, e := range entries {
			if err := removeEach(filepath.Join(path, e.Name())); first == nil {
				first = err
			}
		}
	}
	if err := os.Remove(path); first == nil && !errors.Is(err, fs.ErrNotExist) {
		first = err
	}
	return first
}
