package build

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"

	"github.com/pecten-engine/pecten/pipeline"
)

// openExecutable opens the running program's file, which then stays open.
var openExecutable = sync.OnceValues(func() (*os.File, error) {
	// On Linux this is the running program even after an upgrade has replaced the file.
	if file, err := os.Open("/proc/self/exe"); err == nil {
		return file, nil
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Open(path)
})

// Other systems have only the path, so open the file before an upgrade can replace it.
func init() {
	if runtime.GOOS != "linux" {
		_, _ = openExecutable()
	}
}

var executableDigest = sync.OnceValues(func() (pipeline.Hash, error) {
	digest, err := hashExecutable()
	if err != nil {
		return "", fmt.Errorf("reading this program, whose code is in every cache key: %w", err)
	}
	return digest, nil
})

// hashExecutable hashes the build ID, which the go command derives from the
// file's content. Without such an ID it hashes the whole file, which is slower.
func hashExecutable() (pipeline.Hash, error) {
	file, err := openExecutable()
	if err != nil {
		return "", err
	}
	head := make([]byte, 32<<10) // as much as `go tool buildid` reads
	n, _ := file.ReadAt(head, 0) // a short read is enough if it has the ID
	if id := buildID(head[:n]); id != nil {
		return pipeline.HashBytes(id), nil
	}
	sum := sha256.New()
	if _, err := io.Copy(sum, file); err != nil {
		return "", err
	}
	return pipeline.Hash(hex.EncodeToString(sum.Sum(nil))), nil
}

// What precedes the build ID in an ELF file, and in the other formats.
const (
	elfNoteHeader = "\x53\x00\x00\x00\x04\x00\x00\x00Go\x00\x00"
	textMarker    = "\xff Go build ID: \""
)

// buildID finds the ID in the first bytes of an executable. It returns nil unless
// the ID has the go command's form: four hashes of 20 characters, between slashes.
// An ID that was set with -ldflags=-buildid says nothing about the content.
func buildID(head []byte) []byte {
	const size = 4*20 + 3
	for _, marker := range []string{elfNoteHeader, textMarker} {
		_, rest, _ := bytes.Cut(head, []byte(marker))
		if len(rest) <= size {
			continue
		}
		id := rest[:size]
		if strings.Count(string(id), "/") == 3 && id[20] == '/' && id[41] == '/' && id[62] == '/' {
			return id
		}
	}
	return nil
}
