//go:build !unix

package store

import (
	"io"

	"github.com/pecten-engine/pecten/internal/disk"
)

// copyThrough copies a file to w. It reads all of the file first, because on Windows
// no other process can replace a file while it is open.
func copyThrough(_ []byte, w io.Writer, path string) error {
	data, err := disk.ReadFile(path)
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}
