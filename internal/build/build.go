// Package build identifies the code that is running, by one digest. The digest
// is in the cache key of every stage except a command, so a result is never
// reused after the code has changed. There is no version number to remember.
package build

import (
	"io/fs"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/pecten-engine/pecten/pipeline"
)

// Info says what computed a run.
type Info struct {
	Version  string        `json:"version"`
	Digest   pipeline.Hash `json:"digest"` // of all the code
	Go       string        `json:"go"`
	Platform string        `json:"platform"`
}

// Program is the running program. The zero value identifies it by its
// executable, which is always safe.
type Program struct {
	digest func() (pipeline.Hash, error)
}

// FromSource identifies the program by the module's source, if that source is
// all of its code, and otherwise by its executable. The executable also contains
// the examples and the git commit, and a change to those should rerun nothing.
func FromSource(source fs.FS) Program {
	return Program{digest: sync.OnceValues(func() (pipeline.Hash, error) {
		compiled, ok := readBuildInfo()
		if !ok || !isBuiltFromSourceAlone(compiled) {
			return executableDigest()
		}
		return sourceDigest(source, compiled)
	})}
}

// WithDigest stands for another version of the program, in tests of the cache.
func WithDigest(digest pipeline.Hash) Program {
	return Program{digest: func() (pipeline.Hash, error) { return digest, nil }}
}

var readBuildInfo = sync.OnceValues(debug.ReadBuildInfo)

// Commit is the git commit that the program was built from, or empty if the go command recorded none.
// It is not part of Info, as two commits may have the same code.
func Commit() string {
	compiled, ok := readBuildInfo()
	if !ok {
		return ""
	}
	for _, setting := range compiled.Settings {
		if setting.Key == "vcs.revision" {
			return setting.Value
		}
	}
	return ""
}

// Info describes the program.
func (p Program) Info() (Info, error) {
	info := Info{Version: "(devel)", Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH}
	if compiled, ok := readBuildInfo(); ok && compiled.Main.Version != "" {
		info.Version = compiled.Main.Version
	}
	digest := p.digest
	if digest == nil {
		digest = executableDigest
	}
	var err error
	info.Digest, err = digest()
	return info, err
}
