package build

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

const commandPath = "github.com/pecten-engine/pecten/cmd/pecten"

// isBuiltFromSourceAlone reports whether this module's source and the checksums
// of the other modules describe the whole program. They do not for a program
// that adds its own kinds, or if a module is replaced, vendored or in a workspace.
func isBuiltFromSourceAlone(compiled *debug.BuildInfo) bool {
	hasNoChecksum := func(m *debug.Module) bool { return m.Replace != nil || m.Sum == "" }
	return compiled.Path == commandPath && len(compiled.Deps) > 0 && !slices.ContainsFunc(compiled.Deps, hasNoChecksum)
}

// sourceDigest hashes the compiler's version and settings, the checksum of each
// module, and every file of the source except the tests.
func sourceDigest(source fs.FS, compiled *debug.BuildInfo) (pipeline.Hash, error) {
	sum := sha256.New()
	fmt.Fprintln(sum, compiled.GoVersion)
	for _, setting := range compiled.Settings {
		if canChangeResults(setting) {
			fmt.Fprintln(sum, setting.Key, setting.Value)
		}
	}
	for _, m := range compiled.Deps {
		fmt.Fprintln(sum, m.Path, m.Version, m.Sum)
	}
	buffer := make([]byte, 32<<10) // shared by all the files
	err := fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == "testdata":
			return fs.SkipDir
		case entry.IsDir(), strings.HasSuffix(name, "_test.go"):
			return nil
		}
		return hashFile(sum, source, name, buffer)
	})
	if err != nil {
		return "", fmt.Errorf("reading Pecten's source, which is in every cache key: %w", err)
	}
	return pipeline.Hash(hex.EncodeToString(sum.Sum(nil))), nil
}

// canChangeResults is false for the git commit, the paths, and the settings of cgo, which Pecten does not use.
func canChangeResults(s debug.BuildSetting) bool {
	return !strings.HasPrefix(s.Key, "vcs") && !strings.HasPrefix(s.Key, "CGO_") && s.Key != "-trimpath"
}

// hashFile writes a file's name, its size and its content to sum.
func hashFile(sum io.Writer, source fs.FS, name string, buffer []byte) error {
	file, err := source.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	fmt.Fprintln(sum, name, info.Size())
	_, err = io.CopyBuffer(sum, file, buffer)
	return err
}
