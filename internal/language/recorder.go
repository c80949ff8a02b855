package language

import (
	"maps"
	"slices"
	"sync"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/pipeline"
)

// recorder reads each file once, so that what is hashed, stored and parsed is
// the same bytes even if the file is edited during a run.
type recorder struct {
	source   source.Source
	mu       sync.Mutex
	seen     graph.Snapshot
	programs map[string]pipeline.Program
	folders  map[string][]string
}

func newRecorder(from source.Source) *recorder {
	return &recorder{
		source: from, programs: map[string]pipeline.Program{}, folders: map[string][]string{},
		seen: graph.Snapshot{Sources: map[string][]byte{}, Files: map[string][]byte{}, Globs: map[string][]string{}},
	}
}

func (r *recorder) read(path string) ([]byte, error) {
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

func (r *recorder) glob(pattern string) ([]string, error) {
	matches, err := r.source.Glob(pattern)
	if err == nil && !slices.Equal(matches, []string{pattern}) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.seen.Globs[pattern] = matches
	}
	return matches, err
}

func (r *recorder) snapshot() graph.Snapshot {
	r.mu.Lock()
	defer r.mu.Unlock()
	return graph.Snapshot{Sources: r.seen.Sources, Files: maps.Clone(r.seen.Files), Globs: maps.Clone(r.seen.Globs)}
}
