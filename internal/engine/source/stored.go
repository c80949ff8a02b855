package source

import (
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// Stored is the files of an earlier run.
type Stored struct {
	graph.Snapshot
	// Dir is where a program given by a relative path is looked for.
	Dir Dir
}

// Sources returns the stored *.hcl files.
func (s Stored) Sources() (map[string][]byte, error) { return s.Module(".") }

// Module returns the stored *.hcl files of one folder.
func (s Stored) Module(folder string) (map[string][]byte, error) {
	sources := maps.Clone(s.Snapshot.Sources)
	maps.DeleteFunc(sources, func(name string, _ []byte) bool { return path.Dir(name) != path.Clean(folder) })
	return sources, nil
}

// Has reports whether the run read a file, or files by a pattern or in a folder.
func (s Stored) Has(path string) bool {
	_, read := lookup(s.Files, path)
	matches, _ := lookup(s.Globs, path)
	if read || len(matches) > 0 {
		return true
	}
	below, _ := s.List(path)
	return below != nil
}

// Read returns a stored file.
func (s Stored) Read(path string) ([]byte, error) {
	if data, ok := lookup(s.Files, path); ok {
		return data, nil
	}
	return nil, fmt.Errorf("the run did not read %s: %w", path, fs.ErrNotExist)
}

// Glob returns what the pattern matched in the run.
func (s Stored) Glob(pattern string) ([]string, error) {
	if matches, ok := lookup(s.Globs, pattern); ok {
		return matches, nil
	}
	return []string{pattern}, nil
}

// Locate resolves a relative path against Dir.
func (s Stored) Locate(path string) string { return s.Dir.Locate(path) }

// IsReplay is true.
func (Stored) IsReplay() bool { return true }

// List gives the files that the run read below a folder.
func (s Stored) List(folder string) (names []string, _ error) {
	for _, name := range slices.Sorted(maps.Keys(s.Files)) {
		below, err := filepath.Rel(folder, name)
		below = filepath.ToSlash(below)
		isBelow := err == nil && below != "." && filepath.IsLocal(below)
		if isBelow && name == Join(name) && !slices.ContainsFunc(strings.Split(below, "/"), isToolFile) {
			names = append(names, below)
		}
	}
	return names, nil
}
