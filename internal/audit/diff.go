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
	CodeChanged   bool           `json:"code_changed"`
	Variables     []graph.Change `json:"variables"`
	Inputs        []InputChange  `json:"inputs"`
	Definitions   []string       `json:"definitions_edited"`
	Edits         []Edit         `json:"edits,omitempty"` // those with their lines, and locals and modules added or removed
	Files         []Edit         `json:"files,omitempty"`
	Renamed       []Moved        `json:"renamed,omitempty"` // all else goes by the later names
	StagesAdded   []string       `json:"stages_added"`
	StagesRemoved []string       `json:"stages_removed"`
	StagesMoved   []Moved        `json:"stages_moved,omitempty"`
	Stages        []StageChange  `json:"stages_changed"`
	Outputs       []OutputChange `json:"outputs"`
	Unprompted    []Unprompted   `json:"same_arguments_other_results,omitempty"`
	Caveats       []Caveat       `json:"caveats,omitempty"`
	Untargeted    []string       `json:"outside_targets,omitempty"` // stages and outputs that --target left out of one run

	same   map[string]bool         // the tables that both runs have alike
	hashes map[string]store.Object // of the later run's files
}

// Unprompted is a stage whose results differ although its arguments do not.
type Unprompted struct {
	Address     string `json:"address"`
	CodeChanged bool   `json:"code_changed"` // that of its kind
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
	a = earlier.Record
	d := &Diff{
		Renamed: renamed, Definitions: []string{}, same: map[string]bool{}, hashes: b.Snapshot.Files,
		From: a.ID, To: b.ID, CodeChanged: a.Build.Digest != b.Build.Digest,
		Variables: append([]graph.Change{}, graph.CompareArguments(asArguments(a.Variables), asArguments(b.Variables))...),
		Inputs:    []InputChange{}, StagesAdded: []string{}, StagesRemoved: []string{}, Stages: []StageChange{}, Outputs: []OutputChange{},
	}
	d.compareDefinitions(earlier, later)
	if err := d.compareFiles(c, a, b); err != nil {
		return nil, err
	}
	for address, pair := range pairs(a.Inputs, b.Inputs, func(in *store.Input) string { return in.Address }) {
		change, err := compareInputs(c, address, pair[0], pair[1])
		if err != nil {
			return nil, err
		} else if change != nil {
			d.Inputs = append(d.Inputs, *change)
		}
		d.same[address] = change == nil
	}
	d.compareStages(earlier, later)
	d.compareCaveats(a, b)
	for name, pair := range pairs(a.Outputs, b.Outputs, func(o *graph.Output) string { return o.Name }) {
		change := compareOutputs(name, pair[0], pair[1])
		if address := "output." + name; pair[0] == nil && earlier.untargeted(later, address) || pair[1] == nil && later.untargeted(earlier, address) {
			d.Untargeted = append(d.Untargeted, address)
		}
		if was, is := a.OutputTables[name], b.OutputTables[name]; was.Hash != "" && is.Hash != "" && was.Hash != is.Hash {
			if change.Table, err = compareStored(c, was, is); err != nil {
				return nil, err
			}
		}
		d.Outputs = append(d.Outputs, change)
	}
	return d, nil
}

func asArguments(variables []graph.Variable) []graph.Argument {
	arguments := make([]graph.Argument, len(variables))
	for i, v := range variables {
		arguments[i] = graph.Argument{Name: "var." + v.Name, Value: spaces.ReplaceAllString(v.Value, " "), Range: v.Range}
	}
	return arguments
}

// pairs yields the items of the same name, nil where one side lacks it: in b's
// order, and then those that only a has.
func pairs[T any](a, b []T, name func(*T) string) iter.Seq2[string, [2]*T] {
	return func(yield func(string, [2]*T) bool) {
		before := map[string]*T{}
		for i := range a {
			before[name(&a[i])] = &a[i]
		}
		for i := range b {
			key := name(&b[i])
			if !yield(key, [2]*T{before[key], &b[i]}) {
				return
			}
			delete(before, key)
		}
		for _, key := range slices.Sorted(maps.Keys(before)) {
			if !yield(key, [2]*T{before[key], nil}) {
				return
			}
		}
	}
}

func compareInputs(c *store.Catalog, address string, a, b *store.Input) (*InputChange, error) {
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
	change := &InputChange{Address: address, Change: "altered", TableDiff: *rows}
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
