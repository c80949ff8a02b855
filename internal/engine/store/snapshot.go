package store

import (
	"errors"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// Snapshot is a stored [graph.Snapshot].
type Snapshot struct {
	Sources map[string]Object   `json:"sources"`
	Files   map[string]Object   `json:"files"`
	Globs   map[string][]string `json:"globs,omitempty"`
}

// PutSnapshot stores the bytes that a pipeline was loaded from.
func (c *Catalog) PutSnapshot(s graph.Snapshot) (Snapshot, error) {
	sources, err := mapValues(s.Sources, c.Put)
	if err != nil {
		return Snapshot{}, err
	}
	files, err := mapValues(s.Files, c.Put)
	return Snapshot{Sources: sources, Files: files, Globs: s.Globs}, err
}

// GetSnapshot reads the bytes that PutSnapshot stored.
func (c *Catalog) GetSnapshot(s Snapshot) (graph.Snapshot, error) { return s.read(c.Get) }

func (s Snapshot) read(get func(Object) ([]byte, error)) (graph.Snapshot, error) {
	sources, sourcesErr := mapValues(s.Sources, get)
	files, filesErr := mapValues(s.Files, get)
	return graph.Snapshot{Sources: sources, Files: files, Globs: s.Globs}, errors.Join(sourcesErr, filesErr)
}

func mapValues[A, B any](m map[string]A, f func(A) (B, error)) (map[string]B, error) {
	out := make(map[string]B, len(m))
	for name, a := range m {
		b, err := f(a)
		if err != nil {
			return nil, err
		}
		out[name] = b
	}
	return out, nil
}
