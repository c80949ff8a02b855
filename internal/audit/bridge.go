package audit

import (
	"context"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// Bridge leads from one run's outputs to another's, one change at a time.
type Bridge struct {
	From    string             `json:"from"`
	To      string             `json:"to"`
	Start   map[string]float64 `json:"start"`
	Steps   []Step             `json:"steps"`
	Note    string             `json:"note"`
	Renamed []Moved            `json:"renamed,omitempty"` // the steps use the later names

	outputs []*graph.Output // as in the later run
	last    map[string]float64
}

// Step is one change, or several that only work together.
type Step struct {
	Change  string          `json:"change"`
	Detail  string          `json:"detail,omitempty"` // the arguments that an edited stage changed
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
	Order   []string // changes to apply first, or [Average] alone
	Outputs []string // default: all that are numbers in both runs
	OnTrial func(change string)
}

// Bridge applies the changes from run a to run b in turn, reusing the cache. It
// starts and ends at the recorded values, so the steps sum to the whole change.
// It records no run.
func (p *Replayer) Bridge(ctx context.Context, a, b *store.Record, opt BridgeOptions) (*Bridge, error) {
	bridge := &Bridge{From: a.ID, To: b.ID, Steps: []Step{}, Note: "A step's effect depends on the steps before it. Set their order with --order, or take --order average."}
	if err := bridge.choose(a, b, opt.Outputs); err != nil {
		return nil, err
	}
	earlier, later, renamed, err := align(p.Catalog, a, b)
	if err != nil {
		return nil, err
	}
	bridge.Renamed = renamed
	span := &span{Replayer: p, bridge: bridge, imported: a.Imported || b.Imported, onTrial: opt.OnTrial}
	if span.from, err = p.takeApart(earlier); err != nil {
		return nil, err
	}
	if span.goal, err = p.takeApart(later); err != nil {
		return nil, err
	}
	averaged := slices.Equal(opt.Order, []string{Average})
	ordered := changes(span.from, span.goal)
	var idle []*change
	if averaged {
		ordered, idle = span.narrow(ordered)
	} else if ordered, err = reorder(ordered, opt.Order); err != nil {
		return nil, err
	}

	// Under other code, the same pipeline may give other numbers.
	start, err := span.try(ctx, nil, nil)
	if err != nil {
		return nil, err
	}
	bridge.addIfMoved(driftStep(earlier.Record, start, "since the first run"), start)
	strides, err := span.walk(ctx, start, ordered)
	if err != nil {
		return nil, err
	}
	if !averaged {
		for _, s := range strides {
			bridge.add(Step{Change: describe(s.group), Detail: s.detail}, s.reached)
		}
	} else if err := span.average(ctx, start, strides); err != nil {
		return nil, err
	}
	for _, c := range idle {
		step := Step{Change: c.text, Outputs: map[string]Move{}}
		for name, value := range bridge.last {
			step.Outputs[name] = Move{Value: value, Flags: b.Output(name).Flags.Brief()}
		}
		bridge.Steps = append(bridge.Steps, step)
	}
	end := start
	if len(strides) > 0 {
		end = strides[len(strides)-1].reached
	}
	bridge.addIfMoved(driftStep(end, b, "back to the second run's"), b)
	return bridge, nil
}

func (b *Bridge) choose(from, to *store.Record, names []string) error {
	b.Start = map[string]float64{}
	for i, o := range to.Outputs {
		change := compareOutputs(o.Name, from.Output(o.Name), &o)
		if change.Delta != nil && (len(names) == 0 || slices.Contains(names, o.Name)) {
			b.outputs = append(b.outputs, &to.Outputs[i])
			b.Start[o.Name], _ = change.old.Number()
		}
	}
	for _, name := range names {
		if _, ok := b.Start[name]; !ok {
			return graph.Invalidf("Output cannot be bridged", "%q is not a number with the same unit in both runs.", name)
		}
	}
	if len(b.outputs) == 0 {
		return graph.Invalidf("Nothing to bridge", "No output is a number in both runs.")
	}
	b.last = maps.Clone(b.Start)
	return nil
}

func (b *Bridge) values(r *store.Record) map[string]float64 {
	values := map[string]float64{}
	for name := range b.Start {
		values[name], _ = r.Output(name).Number()
	}
	return values
}

func (b *Bridge) differ(x, y *store.Record) bool { return !maps.Equal(b.values(x), b.values(y)) }

func (b *Bridge) add(step Step, r *store.Record) {
	step.Outputs = map[string]Move{}
	for name, value := range b.values(r) {
		step.Outputs[name], b.last[name] = Move{value, value - b.last[name], r.Output(name).Flags.Brief()}, value
	}
	b.Steps = append(b.Steps, step)
}

func (b *Bridge) addIfMoved(step Step, r *store.Record) {
	if !maps.Equal(b.last, b.values(r)) {
		b.add(step, r)
	}
}
