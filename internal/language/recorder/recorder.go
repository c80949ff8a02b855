// Package recorder finds and reads the files that a pipeline names, and keeps
// their bytes for the record of the run.
package recorder

import (
	"maps"
	"slices"
	"sync"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/pipeline"
)

// Recorder reads each file once. So the same bytes are hashed, stored and parsed,
// even if the file is edited during a run. It is safe for concurrent use.
type Recorder struct {
	source   source.Source
	mu       sync.Mutex
	seen     graph.Snapshot
	programs map[string]pipeline.Program
	folders  map[string][]string    // the files below each folder
	names    map[string]folderNames // the names in each folder that a path goes through
}

// New returns a recorder that reads from a source.
func New(from source.Source) *Recorder {
	return &Recorder{
		source:   from,
		seen:     graph.Snapshot{Sources: map[string][]byte{}, Files: map[string][]byte{}, Globs: map[string][]string{}},
		programs: map[string]pipeline.Program{},
		folders:  map[string][]string{},
		names:    map[string]folderNames{},
	}
}

// AddSource records a *.hcl file. It may be called only while the pipeline loads.
func (r *Recorder) AddSource(name string, data []byte) { r.seen.Sources[name] = data }

// Read returns the contents of a file.
func (r *Recorder) Read(path string) ([]byte, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if data, ok := r.seen.Files[path]; ok {
		return data, nil
	}
	data, err := r.source.Read(path)
	if err == nil {
		r.seen.Files[path] = data
	}
	return data, err
}

// Glob lists the files that match a pattern. A path that matches only itself is not recorded.
func (r *Recorder) Glob(pattern string) ([]string, error) {
	matches, err := r.source.Glob(pattern)
	if err == nil && !slices.Equal(matches, []string{pattern}) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.seen.Globs[pattern] = matches
	}
	return matches, err
}

// List lists the files below a folder, and is nil for any other path. It lists
// each folder once, so that all stages see the same files.
func (r *Recorder) List(folder string) ([]string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	names, known := r.folders[folder]
	if !known {
		var err error
		if names, err = r.source.List(folder); err != nil {
			return nil, err
		}
		r.folders[folder] = names
	}
	return names, nil
}

// Snapshot returns all that has been read so far.
func (r *Recorder) Snapshot() graph.Snapshot {
	r.mu.Lock()
	defer r.mu.Unlock()
	return graph.Snapshot{Sources: r.seen.Sources, Files: maps.Clone(r.seen.Files), Globs: maps.Clone(r.seen.Globs)}
}
