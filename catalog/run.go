package catalog

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// Run is a recorded run. It never changes.
type Run engine.Sealed[engine.Recorded]

// ID names the run in its catalog and in any that imports it.
func (r *Run) ID() string { return engine.Unseal(r).ID }

// Err is nil if the run succeeded, and otherwise says what went wrong.
func (r *Run) Err() error {
	record := engine.Unseal(r)
	isWarning := func(d graph.Diagnostic) bool { return d.Severity == graph.Warning }
	faults := slices.DeleteFunc(slices.Clone(record.Diagnostics), isWarning)
	switch {
	case record.Outcome == store.Succeeded:
		return nil
	case record.Outcome == store.Interrupted || len(faults) == 0:
		return fmt.Errorf("run %s did not succeed: %s", record.ID, record.Outcome)
	}
	return faults
}

// Warnings are all that the run warned of, whether its stages ran or were cached.
func (r *Run) Warnings() []string { return engine.Unseal(r).Summary().Diagnostics.Texts(graph.Warning) }

// Outputs lists the names of the run's outputs.
func (r *Run) Outputs() (names []string) {
	for _, o := range engine.Unseal(r).Outputs {
		names = append(names, o.Name)
	}
	return names
}

// Output finds an output by its name.
func (r *Run) Output(name string) (Output, error) {
	record := engine.Unseal(r)
	o := record.Output(record.Qualify(name))
	if o == nil {
		return Output{}, record.Unknown(name)
	}
	return Output{
		Name: o.Name, Value: slices.Clone(o.Value), Unit: o.Unit, Description: o.Description,
		SE: copyOf(o.SE), Low: copyOf(o.Low), High: copyOf(o.High), Flags: flagsOf(o.Flags),
	}, nil
}

// Tables lists the addresses of the run's inputs, results and output tables, in order.
func (r *Run) Tables() []string { return slices.Sorted(maps.Keys(engine.Unseal(r).Tables())) }

// Table reads an input or a result, such as stage.whole.years. The flags
// apply to every number in it.
func (r *Run) Table(address string) (*pipeline.Table, []Flag, error) {
	record := engine.Unseal(r)
	address = record.Qualify(address)
	stored, ok := record.Tables()[address]
	if !ok {
		return nil, nil, record.Unknown(address)
	}
	t, err := record.Catalog.GetTable(stored)
	carried := record.Flags()[graph.Owner(address)]
	return t, flagsOf(record.FailureFlags().Union(carried)), err
}

// Export writes the run, with its sources, inputs and results, to one archive.
func (r *Run) Export(path string) error {
	record := engine.Unseal(r)
	return record.Catalog.Export(record.Record, path)
}
