//go:build unix

package store

import (
	"errors"
	"io"
	"io/fs"
	"syscall"
)

// copyThrough copies a file to w. It makes the system calls itself, because an os.File
// makes twice as many. O_NONBLOCK keeps a pipe in the file's place from blocking the run.
func copyThrough(buffer []byte, w io.Writer, path string) error {
	fd, err := uninterrupted(func() (int, error) {
		return syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC|syscall.O_NONBLOCK, 0)
	})
	if err != nil {
		return &fs.PathError{Op: "open", Path: path, Err: err}
	}
	defer func() { _ = syscall.Close(fd) }()
	for {
		n, err := uninterrupted(func() (int, error) { return syscall.Read(fd, buffer) })
		if err != nil {
			return &fs.PathError{Op: "read", Path: path, Err: err}
		}
		if n == 0 {
			return nil
		}
		if _, err := w.Write(buffer[:n]); err != nil {
			return err
		}
	}
}

// uninterrupted repeats a system call for as long as a signal interrupts it.
func uninterrupted(call func() (int, error)) (int, error) {
	for {
		if n, err := call(); !errors.Is(err, syscall.EINTR) {
			return n, err
		}
	}
}
