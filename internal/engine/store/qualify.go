package store

import (
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// Qualify completes an address as a user typed it: see [graph.Canonical] and [graph.Qualify].
func (r *Record) Qualify(address string) string {
	beforeKey, _, _ := strings.Cut(address, "[")
	isExpression := strings.Contains(beforeKey, "(")
	isFile := r.Snapshot.Sources[address] != "" || r.Snapshot.Files[address] != ""
	if isExpression || isFile {
		return address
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
