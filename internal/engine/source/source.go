// Package source says what a pipeline is loaded from: a folder or the files of
// an earlier run, and values for its variables.
package source

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/files/tabular"
)

// Source is where a pipeline's files come from. Paths are as the HCL gives them.
type Source interface {
	// Sources reads the *.hcl files of the pipeline's own folder, by name.
	Sources() (map[string][]byte, error)
	// Module reads the sources in another folder, by their paths from the pipeline's.
	Module(folder string) (map[string][]byte, error)
	// Has reports whether a path or a pattern names anything.
	Has(path string) bool
	Read(path string) ([]byte, error)
	// Glob lists the files that match a pattern, in order.
	Glob(pattern string) ([]string, error)
	// List gives the files below a folder, and is nil for any other path.
	List(folder string) ([]string, error)
	// Locate is where a path is on this machine, for programs and for messages.
	Locate(path string) string
	// IsReplay reports whether the files are those of an earlier run.
	IsReplay() bool
}

// Dir is a pipeline's folder.
type Dir string

// Locate resolves a relative path against the folder.
func (d Dir) Locate(path string) string {
	path = filepath.FromSlash(path)
	if filepath.IsAbs(path) {
		return path
	}
	// filepath.Join cancels a ".." against the name before it. If that name is a link,
	// the system goes to the parent of the link's target instead. So compare the
	// two readings, up to the last "..".
	const separator = string(filepath.Separator)
	parts := strings.Split(string(d)+separator+path, separator)
	last := len(parts) - 1
	for last > 0 && parts[last] != ".." {
		last--
	}
	if last > 0 {
		above := strings.Join(parts[:last+1], separator)
		actual, err := filepath.EvalSymlinks(above)
		lexical, _ := filepath.EvalSymlinks(filepath.Clean(above))
		if err == nil && actual != lexical {
			return filepath.Join(append([]string{actual}, parts[last+1:]...)...)
		}
	}
	return filepath.Join(string(d), path)
}

// IsReplay is false.
func (Dir) IsReplay() bool { return false }

// Sources reads the folder's *.hcl files, except those of variable values.
func (d Dir) Sources() (map[string][]byte, error) { return d.Module(".") }

// Has reports whether a path or a pattern names anything.
func (d Dir) Has(pattern string) bool {
	matches, _ := d.Glob(pattern)
	return slices.ContainsFunc(matches, func(name string) bool {
		_, err := os.Stat(d.Locate(name))
		return err == nil
	})
}

// Module reads a folder's *.hcl files, except hidden ones and those of variable values.
func (d Dir) Module(folder string) (map[string][]byte, error) {
	entries, err := os.ReadDir(d.Locate(folder))
	if err != nil {
		return nil, err
	}
	sources := map[string][]byte{}
	for _, e := range entries {
		name := strings.ToLower(e.Name())
		if e.IsDir() || !strings.HasSuffix(name, ".hcl") || strings.HasSuffix(name, ".vars.hcl") || name[0] == '.' {
			continue
		}
		name = Join(folder, e.Name())
		if sources[name], err = d.Read(name); err != nil {
			return nil, err
		}
	}
	return sources, nil
}

// Read reads a file, unless it is over the limit on size.
func (d Dir) Read(path string) ([]byte, error) {
	path = d.Locate(path)
	info, err := os.Stat(path)
	isFile := err == nil && info.Mode().IsRegular()
	switch {
	case !isFile && runtime.GOOS == "windows" && disk.IsDevice(filepath.Base(path)):
		return nil, fmt.Errorf("%s has the name of a device of Windows; rename it on another system", path)
	case err != nil:
		return nil, err
	case !isFile:
		return nil, fmt.Errorf("%s is not a file", path)
	case info.Size() > tabular.MaxBytes:
		return nil, fmt.Errorf("%s has %d bytes, and the limit is %s", path, info.Size(), tabular.MaxBytesText)
	}
	data, err := os.ReadFile(path)
	return data, disk.Explain(path, err)
}

// Glob lists the files that match, in order. A path that names a file is not a
// pattern, whatever its characters. Hidden files, and the lock files (~$…)
// that Excel keeps beside open workbooks, match no wildcard.
func (d Dir) Glob(pattern string) ([]string, error) {
	if _, err := os.Stat(d.Locate(pattern)); err == nil || !strings.ContainsAny(pattern, "*?[") {
		return []string{pattern}, nil
	}
	// The folders before the first wildcard are literal.
	pattern = filepath.ToSlash(pattern)
	firstWildcard := strings.IndexAny(pattern, "*?[")
	literal, _ := path.Split(pattern[:firstWildcard])
	matches, err := fs.Glob(os.DirFS(d.Locate(literal)), pattern[len(literal):])
	matches = slices.DeleteFunc(matches, func(m string) bool {
		return strings.HasPrefix(filepath.Base(m), ".") || strings.HasPrefix(filepath.Base(m), "~$")
	})
	for i := range matches {
		matches[i] = literal + matches[i]
	}
	return matches, err
}
