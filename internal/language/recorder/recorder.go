package recorder

import (
	"maps"
	"slices"
	"sync"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/pipeline"
)

// Recorder reads each file once, so that what is hashed, stored and parsed is
// the same bytes even if the file is edited during a run.
type Recorder struct {
	Source   source.Source
	mu       sync.Mutex
	Seen     graph.Snapshot
	programs map[string]pipeline.Program
	folders  map[string][]string
}

func (r *Recorder) Read(path string) ([]byte, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if data, ok := r.Seen.Files[path]; ok {
		return data, nil
	}
	data, err := r.Source.Read(path)
	if err == nil {
		r.Seen.Files[path] = data
	}
	return data, err
}

func (r *Recorder) Glob(pattern string) ([]string, error) {
	matches, err := r.Source.Glob(pattern)
	if err == nil && !slices.Equal(matches, []string{pattern}) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.Seen.Globs[pattern] = matches
	}
	return matches, err
}

func (r *Recorder) Snapshot() graph.Snapshot {
	r.mu.Lock()
	defer r.mu.Unlock()
	return graph.Snapshot{Sources: r.Seen.Sources, Files: maps.Clone(r.Seen.Files), Globs: maps.Clone(r.Seen.Globs)}
}

// List lists each folder once, so that all stages see the same files.
func (r *Recorder) List(folder string) ([]string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	names, known := r.folders[folder]
	if !known {
		var err error
		if names, err = r.Source.List(folder); err != nil {
			return nil, err
		}
		r.folders[folder] = names
	}
	return names, nil
}

func New(from source.Source) *Recorder {
	return &Recorder{
		Source: from, programs: map[string]pipeline.Program{}, folders: map[string][]string{},
		Seen: graph.Snapshot{Sources: map[string][]byte{}, Files: map[string][]byte{}, Globs: map[string][]string{}},
	}
}
