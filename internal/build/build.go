// Package build identifies the code that is running: as a whole, and by the
// part of it that each kind can reach. Both come from the source that the
// program embeds, so there is nothing to generate and no version to remember.
package build

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"io/fs"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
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

const (
	module  = "github.com/pecten-engine/pecten"
	ownMain = module + "/cmd/pecten"
)

var source fs.FS

// UseSource gives the module's source, before any digest is asked for.
func UseSource(files fs.FS) { source = files }

var buildInfo = sync.OnceValues(debug.ReadBuildInfo)

// ownTree is nil unless the source and the modules' checksums say all there is
// to say of this module's code. It is read only if a digest is not remembered.
var ownTree = sync.OnceValue(func() *tree {
	b, ok := buildInfo()
	if !ok || source == nil || len(b.Deps) == 0 || slices.ContainsFunc(b.Deps, isUnversioned) {
		return nil
	}
	t, _ := readTree(source, b)
	return t
})

// isUnversioned holds for another module that is replaced, vendored or in a workspace.
func isUnversioned(m *debug.Module) bool {
	return m.Path != module && (m.Replace != nil || m.Sum == "")
}

// Current describes this program. The pecten command's digest covers its
// source, its modules and how it was compiled, but no embedded example and no
// commit. Any other program's digest is that of its executable.
func Current() (Info, error) {
	info := Info{Version: "(devel)", Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH}
	b, ok := buildInfo()
	if ok && b.Main.Version != "" {
		info.Version = b.Main.Version
	}
	var err error
	info.Digest, err = digestOf("all", func() (pipeline.Hash, bool) {
		if !ok || b.Path != ownMain || ownTree() == nil {
			return "", false
		}
		return ownTree().whole(), true
	})
	return info, err
}

// Code is the digest of all the code that can affect a kind's results, and is in
// the key of each of its stages. For a kind that is not wholly Pecten's own, it is
// the executable's.
func Code(kind *pipeline.Kind) (pipeline.Hash, error) {
	packages := packagesOf(kind)
	return digestOf("reach "+strings.Join(packages, " "), func() (pipeline.Hash, bool) {
		if packages == nil || ownTree() == nil {
			return "", false
		}
		return ownTree().reach(packages)
	})
}

// writeCompiler writes the compiler's version and settings.
func writeCompiler(sum hash.Hash, b *debug.BuildInfo) {
	fmt.Fprintln(sum, b.GoVersion)
	for _, s := range b.Settings {
		if !strings.HasPrefix(s.Key, "vcs") && !strings.HasPrefix(s.Key, "CGO_") && s.Key != "-trimpath" {
			fmt.Fprintln(sum, s.Key, s.Value)
		}
	}
}

func hashOf(write func(hash.Hash)) pipeline.Hash {
	sum := sha256.New()
	write(sum)
	return pipeline.Hash(hex.EncodeToString(sum.Sum(nil)))
}
