package build

import (
	"bytes"
	"fmt"
	"hash"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"

	"github.com/pecten-engine/pecten/pipeline"
)

// self is the running program's file. It stays open.
var self = sync.OnceValues(func() (*os.File, error) {
	if f, err := os.Open("/proc/self/exe"); err == nil { // still the running program if its path has been replaced
		return f, nil
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Open(path)
})

func init() {
	if runtime.GOOS != "linux" { // before an upgrade can put another file at its path
		_, _ = self()
	}
}

// Executable identifies the program's file. It is the hash of the build ID, into
// which the go command has hashed the file, or else of the file itself.
var Executable = sync.OnceValues(func() (digest pipeline.Hash, err error) {
	f, err := self()
	if err == nil {
		head := make([]byte, 32<<10) // as much as `go tool buildid` reads
		n, _ := f.ReadAt(head, 0)
		if id := buildID(head[:n]); id != nil {
			return pipeline.HashBytes(id), nil
		}
		digest = hashOf(func(sum hash.Hash) { _, err = io.Copy(sum, f) })
	}
	if err != nil {
		return "", fmt.Errorf("reading this program, whose code is in every cache key: %w", err)
	}
	return digest, nil
})

// buildID finds the ID in an ELF note, or at the start of the text. It is nil
// unless it has the go command's form, four hashes of 20 characters: one that
// -ldflags=-buildid has set says nothing of the content.
func buildID(head []byte) []byte {
	const size = 4*20 + 3
	for _, mark := range []string{"\x53\x00\x00\x00\x04\x00\x00\x00Go\x00\x00", "\xff Go build ID: \""} {
		if _, rest, _ := bytes.Cut(head, []byte(mark)); len(rest) > size {
			id := rest[:size]
			if strings.Count(string(id), "/") == 3 && id[20] == '/' && id[41] == '/' && id[62] == '/' {
				return id
			}
		}
	}
	return nil
}
