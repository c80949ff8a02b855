package store

import (
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// Output finds an output by its name or address, and is nil if there is none.
func (r *Record) Output(name string) *graph.Output {
	name = strings.TrimPrefix(name, "output.")
	for _, outputs := range [][]graph.Output{r.Outputs, r.ModuleOutputs} {
		if i := slices.IndexFunc(outputs, func(o graph.Output) bool { return o.Name == name }); i >= 0 {
			return &outputs[i]
		}
	}
	return nil
}

// Unknown is the error for an address that the run does not have.
func (r *Record) Unknown(address string) error {
	for _, s := range r.Stages {
		if s.Address == graph.Owner(address) && !s.Done() {
			return finding.NoResults.Invalidf("", "In run %s, %s is %s.", r.ID, s.Address, s.Status)
		}
	}
	names := slices.Sorted(maps.Keys(r.Tables()))
	for _, o := range r.Outputs {
		names = append(names, o.Name)
	}
	hint := words.Suggest(address, names)
	if r.Outcome != Succeeded {
		hint += " That run did not succeed; choose another with --run."
	}
	return finding.UnknownAddress.Invalidf("", "Run %s has no %s.%s `pecten show` lists its tables.", r.ID, address, hint)
}
