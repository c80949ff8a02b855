package store

import (
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// Qualify completes an address as a user typed it: see [graph.Canonical] and [graph.Qualify].
func (r *Record) Qualify(address string) string {
	if before, _, _ := strings.Cut(address, "["); strings.Contains(before, "(") || r.Snapshot.Sources[address]+r.Snapshot.Files[address] != "" {
		return address // an expression or a file
	}
	if !strings.Contains(address, ".") {
		return graph.Canonical(address)
	}
	known := slices.Collect(maps.Keys(r.Tables()))
	for _, o := range slices.Concat(r.Outputs, r.ModuleOutputs) {
		known = append(known, o.Address())
	}
	return graph.Qualify(graph.Canonical(address), known)
}
