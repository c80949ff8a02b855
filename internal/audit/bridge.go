package audit

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// Bridge leads from one run's outputs to another's, one change at a time.
type Bridge struct {
	From      string             `json:"from"`
	To        string             `json:"to"`
	Pipelines []string           `json:"pipelines,omitempty"` // the names of the two, if they differ
	Start     map[string]float64 `json:"start"`
	Outputs   map[string]Bridged `json:"outputs"`
	Steps     []Step             `json:"steps"`
	Note      string             `json:"note"`
	Renamed   []Moved            `json:"renamed,omitempty"` // the steps use the later names
	// OtherUnit lists the outputs that are left out because their unit changed.
	OtherUnit []string `json:"other_unit,omitempty"`

	outputs []*graph.Output    // those that are bridged, as in the later run
	last    map[string]float64 // their values after the steps so far
}

// Bridged is what qualifies the numbers of one output.
type Bridged struct {
	Unit      string      `json:"unit,omitempty"`
	OldFlags  graph.Flags `json:"old_flags,omitempty"`  // in the first run
	Flags     graph.Flags `json:"flags,omitempty"`      // in the second
	OldCaveat string      `json:"old_caveat,omitempty"` // those flags in a few words
	Caveat    string      `json:"caveat,omitempty"`
}

// Step is one change, or several that only work together.
type Step struct {
	Change  string          `json:"change"`
	Detail  string          `json:"detail,omitempty"` // the arguments that an edited stage changed
	Edits   []Edit          `json:"edits,omitempty"`  // the edited lines of its definitions, if there is no Detail
	Outputs map[string]Move `json:"outputs"`
}

// Move is an output after a step.
type Move struct {
	Value float64 `json:"value"`
	Delta float64 `json:"delta"`
	Flags string  `json:"flags,omitempty"`
}

// BridgeOptions say what to bridge, and how.
type BridgeOptions struct {
	Order   []string            // changes to apply first, or [Average] alone
	Outputs []string            // default: all that are numbers in both runs
	OnTrial func(change string) // if not nil, it is called before each change is tried
}

// Bridge applies the changes from run a to run b in turn, reusing the cache. It
// starts and ends at the recorded values, so the steps sum to the whole change.
// It records no run.
func (p *Replayer) Bridge(ctx context.Context, a, b *store.Record, opt BridgeOptions) (*Bridge, error) {
	bridge := &Bridge{
		From:      a.ID,
		To:        b.ID,
		Pipelines: ifDifferent(a.Name, b.Name),
		Steps:     []Step{},
		Note:      "A step's effect depends on the steps before it. Set their order with --order, or take --order average.",
	}
	if err := bridge.chooseOutputs(a, b, opt.Outputs); err != nil {
		return nil, err
	}
	earlier, later, renamed, err := align(p.Catalog, a, b)
	if err != nil {
		return nil, err
	}
	bridge.Renamed = renamed
	var edited Diff
	edited.compareDefinitions(earlier, later)
	w := &walker{Replayer: p, bridge: bridge, edits: edited.Edits, imported: a.Imported || b.Imported, onTrial: opt.OnTrial}
	if w.from, err = p.takeApart(earlier); err != nil {
		return nil, err
	}
	if w.goal, err = p.takeApart(later); err != nil {
		return nil, err
	}

	w.from.borrowTables(w.goal)
	w.goal.borrowTables(w.from)

	isAveraged := slices.Equal(opt.Order, []string{Average})
	ordered := linker{earlier: earlier, later: later, from: w.from, goal: w.goal, referred: w.referredTo()}.changes()
	var unused []*change
	if isAveraged {
		ordered, unused = w.dropUnused(ordered)
	} else {
		ordered, err = reorder(ordered, opt.Order)
		if err != nil {
			return nil, err
		}
	}

	// With other code or programs, the first run's own pipeline may give other numbers.
	start, err := w.runWith(ctx, nil, nil)
	if err != nil {
		return nil, err
	}
	bridge.addIfMoved(driftStep(earlier.Record, start, "since the first run"), start)

	steps, err := w.walk(ctx, start, ordered)
	if err != nil {
		return nil, err
	}
	if isAveraged {
		if err := w.average(ctx, start, steps); err != nil {
			return nil, err
		}
		bridge.addUnused(unused, b)
	} else {
		for _, s := range steps {
			bridge.add(s.Step, s.reached)
		}
	}

	end := start
	if len(steps) > 0 {
		end = steps[len(steps)-1].reached
	}
	bridge.addIfMoved(driftStep(end, b, "back to the second run's"), b)
	return bridge, nil
}

// chooseOutputs picks the named outputs, or without names all that are numbers
// with the same unit in both runs.
func (b *Bridge) chooseOutputs(from, to *store.Record, names []string) error {
	b.Start = map[string]float64{}
	b.Outputs = map[string]Bridged{}
	for i, o := range to.Outputs {
		change := compareOutput(o.Name, from.Output(o.Name), &o)
		isWanted := len(names) == 0 || slices.Contains(names, o.Name)
		if isWanted && change.Delta != nil {
			b.outputs = append(b.outputs, &to.Outputs[i])
			b.Start[o.Name], _ = change.old.Number()
			b.Outputs[o.Name] = Bridged{
				Unit: o.Unit, OldFlags: change.old.Flags, Flags: o.Flags,
				OldCaveat: change.old.Flags.Brief(), Caveat: o.Flags.Brief(),
			}
		}
		if _, isNumber := o.Number(); isWanted && isNumber && change.old != nil && !isSameUnit(change.old.Unit, o.Unit) {
			b.OtherUnit = append(b.OtherUnit, o.Name)
		}
	}
	for _, name := range names {
		if _, ok := b.Start[name]; !ok {
			return whyNotBridged(name, from, to)
		}
	}
	if len(b.outputs) == 0 && b.OtherUnit != nil {
		return whyNotBridged(b.OtherUnit[0], from, to)
	}
	if len(b.outputs) == 0 {
		return notBridged.Invalidf("", "No output is a number in both runs.\nCompare the runs with `pecten diff`.")
	}
	b.last = maps.Clone(b.Start)
	return nil
}

// whyNotBridged is the error for a name that is not of a number with the same unit in both runs.
func whyNotBridged(name string, from, to *store.Record) error {
	const remedy = "Choose another output, or compare the runs with `pecten diff`."
	var names []string
	for own, output := range pairs(from.Outputs, to.Outputs, func(o *graph.Output) string { return o.Name }) {
		switch {
		case own != name:
			names = append(names, own)
		case !output.inBoth():
			return notBridged.Invalidf("", "Only one of the two runs has the output %q.\n%s", name, remedy)
		case !isSameUnit(output.before.Unit, output.after.Unit):
			return notBridged.Invalidf("", "The unit of %q changed from %s to %s.\n%s", name, cmp.Or(output.before.Unit, "none"), cmp.Or(output.after.Unit, "none"), remedy)
		default:
			return notBridged.Invalidf("", "%q is not a number in both runs.\n%s", name, remedy)
		}
	}
	return finding.UnknownAddress.Invalidf("", "Neither run has an output %q.%s\nTheir outputs are %s.", name, words.Suggest(name, names), words.List(names, 20))
}

// values returns the bridged outputs of a run, by name.
func (b *Bridge) values(r *store.Record) map[string]float64 {
	values := map[string]float64{}
	for name := range b.Start {
		values[name], _ = r.Output(name).Number()
	}
	return values
}

// differ reports whether any bridged output differs between two runs.
func (b *Bridge) differ(x, y *store.Record) bool { return !maps.Equal(b.values(x), b.values(y)) }

// add appends a step that leads to the outputs of run r.
func (b *Bridge) add(step Step, r *store.Record) {
	step.Outputs = map[string]Move{}
	for name, value := range b.values(r) {
		step.Outputs[name] = Move{Value: value, Delta: value - b.last[name], Flags: r.Output(name).Flags.Brief()}
		b.last[name] = value
	}
	b.Steps = append(b.Steps, step)
}

// addUnused appends a step of no effect for each change that the outputs do not refer to.
func (b *Bridge) addUnused(unused []*change, later *store.Record) {
	for _, c := range unused {
		step := Step{Change: c.text, Outputs: map[string]Move{}}
		for name, value := range b.last {
			step.Outputs[name] = Move{Value: value, Flags: later.Output(name).Flags.Brief()}
		}
		b.Steps = append(b.Steps, step)
	}
}

func (b *Bridge) addIfMoved(step Step, r *store.Record) {
	if !maps.Equal(b.last, b.values(r)) {
		b.add(step, r)
	}
}
