// Package engine has the types that hcl, runner and catalog share with each
// other, with the audit and with the command line. They are kept out of the
// public packages because a name can never change once it is released.
// The graph, its sources, the scheduler and the store are in the folders below.
package engine

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// Sealed is the underlying type of a public handle, such as hcl.Pipeline. Only
// this module can look inside.
type Sealed[T any] struct{ inside T }

// Seal wraps a value in its public handle H.
func Seal[H ~struct{ inside T }, T any](inside T) *H { return &H{inside} }

// Unseal returns the value inside a public handle.
func Unseal[H ~struct{ inside T }, T any](handle *H) T { return Sealed[T](*handle).inside }

// Loaded is the value inside an hcl.Pipeline.
type Loaded struct {
	*graph.Pipeline
	Dir      string
	Name     string        // of its folder
	Imported bool          // its sources came from an archive
	Replayed *store.Record // the run that its sources came from; nil if they came from Dir
}

// Recorded is the value inside a catalog.Run.
type Recorded struct {
	Catalog *store.Catalog
	*store.Record
}

// CheckKinds refuses two kinds of one name, since one would hide the other.
func CheckKinds(kinds []*pipeline.Kind) error {
	names := map[string]bool{}
	for _, k := range kinds {
		if names[k.Name] {
			return fmt.Errorf("two kinds are named %q", k.Name)
		}
		names[k.Name] = true
	}
	return nil
}
