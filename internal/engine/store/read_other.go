//go:build !unix

package store

import (
	"errors"
	"io"
	"os"
)

func copyThrough(buffer []byte, w io.Writer, path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	_, err = io.CopyBuffer(w, struct{ io.Reader }{f}, buffer) // the wrapper hides WriteTo, which has its own buffer
	return errors.Join(err, f.Close())
}
