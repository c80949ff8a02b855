// Package engine is what hcl, runner and catalog share with each other, with
// the audit and with the command line, but do not export: a released name is
// frozen. The graph, its sources and the store are below it.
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

// Seal makes the public handle H of a value.
func Seal[H ~struct{ inside T }, T any](inside T) *H { return &H{inside} }

// Unseal is the value in a public handle.
func Unseal[H ~struct{ inside T }, T any](handle *H) T { return Sealed[T](*handle).inside }

// Loaded is what an hcl.Pipeline holds.
type Loaded struct {
	*graph.Pipeline
	Dir      string
	Name     string // of its folder
	Imported bool   // its sources came from an archive
	Warnings graph.Diagnostics
}

// Recorded is what a catalog.Run holds.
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
