package audit

import (
	"iter"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// Diff is what changed from one run to another.
type Diff struct {
	From          string         `json:"from"`
	To            string         `json:"to"`
	Pipelines     []string       `json:"pipelines,omitempty"` // the names of the two, if they differ
	Platforms     []string       `json:"platforms,omitempty"` // likewise
	CodeChanged   bool           `json:"code_changed"`
	Variables     []graph.Change `json:"variables"`
	Inputs        []InputChange  `json:"inputs"`
	Definitions   []string       `json:"definitions_edited"`
	Edits         []Edit         `json:"edits,omitempty"` // the edited definitions with their lines, and locals and modules added or removed
	Files         []Edit         `json:"files,omitempty"`
	Renamed       []Moved        `json:"renamed,omitempty"` // the other fields use the later names
	StagesAdded   []string       `json:"stages_added"`
	StagesRemoved []string       `json:"stages_removed"`
	StagesMoved   []Moved        `json:"stages_moved,omitempty"`
	Stages        []StageChange  `json:"stages_changed"`
	Outputs       []OutputChange `json:"outputs"`
	Unprompted    []Unprompted   `json:"same_arguments_other_results,omitempty"`
	Caveats       []Caveat       `json:"caveats,omitempty"`
	Untargeted    []string       `json:"outside_targets,omitempty"` // stages and outputs that --target left out of one run

	sameTables map[string]bool         // the addresses of the tables that are equal in both runs
	laterFiles map[string]store.Object // the hashes of the later run's files, by path
}

// Unprompted is a stage whose results differ although its arguments do not.
type Unprompted struct {
	Address     string `json:"address"`
	CodeChanged bool   `json:"code_changed"` // Pecten's code differs, and that may be the cause
}

// Moved is something with a new address, such as a stage that was put in a module.
type Moved struct {
	From string `json:"from"`
	To   string `json:"to"`
}

// InputChange is an input that was added, removed or altered.
type InputChange struct {
	Address   string `json:"address"`
	Change    string `json:"change"`
	Simulated *bool  `json:"simulated,omitempty"` // if that changed
	TableDiff

	paths []string // of its files in the later run
}

// StageChange is a stage whose arguments differ.
type StageChange struct {
	Address   string         `json:"address"`
	Arguments []graph.Change `json:"arguments"`
}

// Compare lists the changes from run a to run b.
func Compare(c *store.Catalog, a, b *store.Record) (*Diff, error) {
	earlier, later, renamed, err := align(c, a, b)
	if err != nil {
		return nil, err
	}
	a = earlier.Record // with the later names
	variables := graph.CompareArguments(asArguments(a.Variables), asArguments(b.Variables))
	d := &Diff{
		From:        a.ID,
		To:          b.ID,
		CodeChanged: a.Build.Digest != b.Build.Digest,
		Pipelines:   ifDifferent(a.Name, b.Name),
		Platforms:   ifDifferent(a.Build.Platform, b.Build.Platform),
		Renamed:     renamed,
		sameTables:  map[string]bool{},
		laterFiles:  b.Snapshot.Files,

		// In JSON these are lists even if they are empty.
		Variables:     append([]graph.Change{}, variables...),
		Inputs:        []InputChange{},
		Definitions:   []string{},
		StagesAdded:   []string{},
		StagesRemoved: []string{},
		Stages:        []StageChange{},
		Outputs:       []OutputChange{},
	}
	d.compareDefinitions(earlier, later)
	d.compareChecks(earlier, later)
	if err := d.compareFiles(c, a, b); err != nil {
		return nil, err
	}
	if err := d.compareInputs(c, a, b); err != nil {
		return nil, err
	}
	d.compareStages(earlier, later)
	d.compareCaveats(a, b)
	if err := d.compareOutputs(c, earlier, later); err != nil {
		return nil, err
	}
	return d, nil
}

// ifDifferent lists two texts, and is nil if they are the same.
func ifDifferent(a, b string) []string {
	if a == b {
		return nil
	}
	return []string{a, b}
}

func (d *Diff) compareInputs(c *store.Catalog, a, b *store.Record) error {
	for address, input := range pairs(a.Inputs, b.Inputs, func(in *store.Input) string { return in.Address }) {
		change, err := compareInput(c, address, input.before, input.after)
		if err != nil {
			return err
		}
		if change != nil {
			d.Inputs = append(d.Inputs, *change)
		}
		d.sameTables[address] = change == nil
	}
	return nil
}

func (d *Diff) compareOutputs(c *store.Catalog, a, b version) (err error) {
	for name, output := range pairs(a.Outputs, b.Outputs, func(o *graph.Output) string { return o.Name }) {
		if address := "output." + name; isUntargeted(output, address, a, b) {
			d.Untargeted = append(d.Untargeted, address)
		}
		change := compareOutput(name, output.before, output.after)
		before, after := a.OutputTables[name], b.OutputTables[name]
		if before.Hash != "" && after.Hash != "" && before.Hash != after.Hash {
			change.Table, err = compareStored(c, before, after)
			if err != nil {
				return err
			}
		}
		d.Outputs = append(d.Outputs, change)
	}
	return nil
}

// asArguments lets variables be compared as arguments are, ignoring their layout.
func asArguments(variables []graph.Variable) []graph.Argument {
	arguments := make([]graph.Argument, len(variables))
	for i, v := range variables {
		arguments[i] = graph.Argument{Name: "var." + v.Name, Value: spaces.ReplaceAllString(v.Value, " "), Range: v.Range}
	}
	return arguments
}

// pair is one item as two runs have it. It is nil in a run that lacks it.
type pair[T any] struct{ before, after *T }

func (p pair[T]) inBoth() bool { return p.before != nil && p.after != nil }

// pairs matches the items of two lists by name. It yields them in b's order, and
// then those that only a has.
func pairs[T any](a, b []T, name func(*T) string) iter.Seq2[string, pair[T]] {
	return func(yield func(string, pair[T]) bool) {
		unmatched := map[string]*T{}
		for i := range a {
			unmatched[name(&a[i])] = &a[i]
		}
		for i := range b {
			key := name(&b[i])
			if !yield(key, pair[T]{before: unmatched[key], after: &b[i]}) {
				return
			}
			delete(unmatched, key)
		}
		for _, key := range slices.Sorted(maps.Keys(unmatched)) {
			if !yield(key, pair[T]{before: unmatched[key]}) {
				return
			}
		}
	}
}

// stagePairs matches the stages of two runs by address.
func stagePairs(a, b *store.Record) iter.Seq2[string, pair[store.Stage]] {
	return pairs(a.Stages, b.Stages, func(s *store.Stage) string { return s.Address })
}

// compareInput returns nil if the input is the same in both runs.
func compareInput(c *store.Catalog, address string, a, b *store.Input) (*InputChange, error) {
	switch {
	case a == nil:
		return &InputChange{Address: address, Change: "added"}, nil
	case b == nil:
		return &InputChange{Address: address, Change: "removed"}, nil
	case a.Stored.Hash == b.Stored.Hash && a.Simulated == b.Simulated:
		return nil, nil
	}
	rows, err := compareStored(c, a.Stored, b.Stored)
	if err != nil {
		return nil, err
	}
	change := &InputChange{Address: address, Change: "altered", TableDiff: *rows, paths: b.Paths}
	if a.Simulated != b.Simulated {
		change.Simulated = &b.Simulated
	}
	return change, nil
}

func compareStored(c *store.Catalog, a, b store.Table) (*TableDiff, error) {
	before, err := c.GetTable(a)
	if err != nil {
		return nil, err
	}
	after, err := c.GetTable(b)
	if err != nil {
		return nil, err
	}
	return new(DiffTables(before, after)), nil
}
