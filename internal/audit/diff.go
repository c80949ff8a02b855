package audit

import (
	"encoding/json"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// Diff is what changed from one run to another.
type Diff struct {
	From          string         `json:"from"`
	To            string         `json:"to"`
	CodeChanged   bool           `json:"code_changed"`
	Variables     []graph.Change `json:"variables"`
	Inputs        []InputChange  `json:"inputs"`
	Definitions   []string       `json:"definitions_edited"` // locals, stages and outputs
	StagesAdded   []string       `json:"stages_added"`
	StagesRemoved []string       `json:"stages_removed"`
	StagesMoved   []Moved        `json:"stages_moved,omitempty"`
	Stages        []StageChange  `json:"stages_changed"`
	Outputs       []OutputChange `json:"outputs"`
}

// Moved is a stage with a new address and the same arguments, such as one that was put in a module.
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

// OutputChange is an output in either run. An absent value is null.
type OutputChange struct {
	Name     string          `json:"name"`
	Old      json.RawMessage `json:"old"`
	New      json.RawMessage `json:"new"`
	Delta    *float64        `json:"delta,omitempty"`
	Unit     string          `json:"unit,omitempty"`
	Flags    graph.Flags     `json:"flags,omitempty"` // of the new value
	OldFlags graph.Flags     `json:"old_flags,omitempty"`
	old, new *graph.Output
}

// Compare lists the changes from run a to run b.
func Compare(c *store.Catalog, a, b *store.Record) (*Diff, error) {
	d := &Diff{
		From: a.ID, To: b.ID, CodeChanged: a.Build.Digest != b.Build.Digest,
		Variables: append([]graph.Change{}, graph.CompareArguments(asArguments(a.Variables), asArguments(b.Variables))...),
		Inputs:    []InputChange{}, StagesAdded: []string{}, StagesRemoved: []string{}, Stages: []StageChange{}, Outputs: []OutputChange{},
	}
	var err error
	if d.Definitions, err = edited(c, a, b); err != nil {
		return nil, err
	}
	for address, pair := range pairs(a.Inputs, b.Inputs, func(in *store.Input) string { return in.Address }) {
		change, err := compareInputs(c, address, pair[0], pair[1])
		if err != nil {
			return nil, err
		} else if change != nil {
			d.Inputs = append(d.Inputs, *change)
		}
	}
	for address, pair := range pairs(a.Stages, b.Stages, func(s *store.Stage) string { return s.Address }) {
		switch before, after := pair[0], pair[1]; {
		case before == nil:
			d.StagesAdded = append(d.StagesAdded, address)
		case after == nil:
			d.StagesRemoved = append(d.StagesRemoved, address)
		case before.Kind != after.Kind:
			d.Stages = append(d.Stages, StageChange{address, []graph.Change{{Name: "kind", Old: before.Kind, New: after.Kind, Range: after.Range}}})
		case before.Done() != after.Done() && (before.Key == "" || after.Key == "" || before.Key == after.Key):
			d.Stages = append(d.Stages, StageChange{address, []graph.Change{{Name: "status", Old: string(before.Status), New: string(after.Status), Range: after.Range}}})
		default:
			if changes := graph.CompareArguments(before.Arguments, after.Arguments); changes != nil {
				d.Stages = append(d.Stages, StageChange{address, changes})
			}
		}
	}
	d.findMoves(a, b)
	for name, pair := range pairs(a.Outputs, b.Outputs, func(o *graph.Output) string { return o.Name }) {
		d.Outputs = append(d.Outputs, compareOutputs(name, pair[0], pair[1]))
	}
	return d, nil
}

// edited lists the definitions that both runs have, in other words.
func edited(c *store.Catalog, a, b *store.Record) ([]string, error) {
	var both [2]map[string]source.Definition
	for i, r := range []*store.Record{a, b} {
		snapshot, err := c.GetSnapshot(store.Snapshot{Sources: r.Snapshot.Sources})
		if err == nil {
			both[i], err = engine.Syntax.Definitions(snapshot.Sources)
		}
		if err != nil {
			return nil, err
		}
	}
	addresses := []string{}
	for _, address := range slices.Sorted(maps.Keys(both[1])) {
		before, kept := both[0][address]
		if kept && before.Meaning != both[1][address].Meaning && !strings.HasPrefix(address, "var.") && graph.Root(address) != "input" {
			addresses = append(addresses, address)
		}
	}
	return addresses, nil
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
	before, err := c.GetTable(a.Stored)
	if err != nil {
		return nil, err
	}
	after, err := c.GetTable(b.Stored)
	if err != nil {
		return nil, err
	}
	change := &InputChange{Address: address, Change: "altered", TableDiff: DiffTables(before, after)}
	if a.Simulated != b.Simulated {
		change.Simulated = &b.Simulated
	}
	return change, nil
}

func compareOutputs(name string, a, b *graph.Output) OutputChange {
	change := OutputChange{Name: name, old: a, new: b}
	if a != nil {
		change.Old, change.Unit, change.OldFlags = a.Value, a.Unit, a.Flags
	}
	if b != nil {
		change.New, change.Unit, change.Flags = b.Value, b.Unit, b.Flags
	}
	if a != nil && b != nil && a.Unit == b.Unit {
		x, wasNumber := a.Number()
		if y, isNumber := b.Number(); wasNumber && isNumber {
			change.Delta = new(y - x)
		}
	}
	return change
}
