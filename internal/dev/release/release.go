// Package release builds a released Pecten from the git history, for the
// compatibility check and the benchmarks to compare with.
package release

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

// The commits of the releases.
const (
	First  = "83dbdec"
	Second = "b49b545"
)

// All lists the releases, oldest first. Each later version must stay compatible with all of them.
var All = []string{First, Second}

// Module is Pecten's import path.
const Module = "github.com/pecten-engine/pecten"

// Version is a source tree with its command built.
type Version struct{ Root, Program string }

// Build unpacks and builds a release in the user's cache folder, once. root
// is a clone that has the commit.
func Build(root, commit string) (Version, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return Version{}, err
	}
	dir := filepath.Join(cache, "pecten-release", commit+"-"+runtime.Version())
	v := Version{Root: filepath.Join(dir, "source"), Program: filepath.Join(dir, "pecten.exe")}
	if _, err := os.Stat(v.Program); err == nil {
		return v, nil
	}
	files, err := Files(root, commit)
	if err != nil {
		return v, err
	}
	if err := errors.Join(os.RemoveAll(dir), os.CopyFS(v.Root, files)); err != nil {
		return v, err
	}
	return v, v.Compile()
}

// Files returns the files of a release, or only those under the given paths.
func Files(root, commit string, paths ...string) (fs.FS, error) {
	data, err := Output(root, "git", append([]string{"archive", "--format=zip", commit}, paths...)...)
	if err != nil {
		return nil, fmt.Errorf("this needs a clone with its history (git fetch --unshallow): %w", err)
	}
	return zip.NewReader(bytes.NewReader(data), int64(len(data)))
}

// Compile builds the version's command.
func (v Version) Compile() error {
	_, err := Output(v.Root, "go", "build", "-buildvcs=false", "-o", v.Program, "./cmd/pecten")
	return err
}

// Output runs a program in dir. If it fails, the error contains what it printed to stderr.
func Output(dir, program string, args ...string) ([]byte, error) {
	stderr := &bytes.Buffer{}
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	cmd.Stderr = stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s %s: %w\n%s", filepath.Base(program), strings.Join(args, " "), err, stderr)
	}
	return out, err
}

// Outside makes dir a module of its own that requires the Pecten in root, and
// so can import nothing internal.
func Outside(dir, root string) error {
	mod, err1 := os.ReadFile(filepath.Join(root, "go.mod"))
	sum, err2 := os.ReadFile(filepath.Join(root, "go.sum"))
	own := strings.Replace(string(mod), Module, "example.org/mypecten", 1) +
		"\nrequire " + Module + " v0.0.0\nreplace " + Module + " => " + strconv.Quote(root) + "\n"
	return errors.Join(err1, err2, os.MkdirAll(dir, 0o777),
		os.WriteFile(filepath.Join(dir, "go.mod"), []byte(own), 0o666), os.WriteFile(filepath.Join(dir, "go.sum"), sum, 0o666))
}
