package audit

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

// Bridge leads from one run's outputs to another's, one change at a time.
type Bridge struct {
	From  string             `json:"from"`
	To    string             `json:"to"`
	Start map[string]float64 `json:"start"`
	Steps []Step             `json:"steps"`
	Note  string             `json:"note"`

	outputs []*graph.Output // as in the later run
	last    map[string]float64
}

// Step is one change, or several that only work together.
type Step struct {
	Change  string          `json:"change"`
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
	Order   []string // changes to apply first
	Outputs []string // default: all that are numbers in both runs
	OnTrial func(change string)
}

// Bridge applies the changes from run a to run b in turn, reusing the cache. It
// starts and ends at the recorded values, so the steps sum to the whole change.
// It records no run.
func (p *Replayer) Bridge(ctx context.Context, a, b *store.Record, opt BridgeOptions) (*Bridge, error) {
	bridge := &Bridge{From: a.ID, To: b.ID, Steps: []Step{}, Note: "A step's effect depends on the steps before it. Set their order with --order."}
	if err := bridge.choose(a, b, opt.Outputs); err != nil {
		return nil, err
	}
	from, err := p.takeApart(a)
	if err != nil {
		return nil, err
	}
	to, err := p.takeApart(b)
	if err != nil {
		return nil, err
	}
	remaining, err := reorder(changes(from, to), opt.Order)
	if err != nil {
		return nil, err
	}
	span := &span{Replayer: p, bridge: bridge, imported: a.Imported || b.Imported, current: from, goal: to, onTrial: opt.OnTrial}

	// Under other code, the same pipeline may give other numbers.
	start, err := span.try(ctx, nil)
	if err != nil {
		return nil, err
	}
	bridge.addIfMoved("Pecten's code or a program, since the first run", start)
	for len(remaining) > 0 {
		group, reached, err := span.next(ctx, remaining)
		if err != nil {
			return nil, err
		}
		bridge.add(span.describe(group), reached)
		span.current = span.current.with(to, group)
		remaining = slices.DeleteFunc(remaining, func(address string) bool { return slices.Contains(group, address) })
	}
	bridge.addIfMoved("Pecten's code or a program, back to the second run's", b)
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

func (b *Bridge) add(change string, r *store.Record) {
	step := Step{Change: change, Outputs: map[string]Move{}}
	for name, before := range b.last {
		o := r.Output(name)
		value, _ := o.Number()
		step.Outputs[name], b.last[name] = Move{value, value - before, o.Flags.Brief()}, value
	}
	b.Steps = append(b.Steps, step)
}

func (b *Bridge) addIfMoved(change string, r *store.Record) {
	for name, before := range b.last {
		if value, _ := r.Output(name).Number(); value != before {
			b.add(change, r)
			return
		}
	}
}

// span is a bridge while it is built.
type span struct {
	*Replayer
	bridge        *Bridge
	imported      bool
	current, goal parts
	onTrial       func(string)
}

// next finds a small group of the remaining changes, with the first of them,
// that gives a pipeline which runs. All of them together are the later run.
func (s *span) next(ctx context.Context, remaining []string) (group []string, reached *store.Record, err error) {
	fatal := func(err error) bool {
		_, refused := errors.AsType[*refusal](err)
		return refused || ctx.Err() != nil
	}
	for n := 1; reached == nil; n++ {
		group = slices.Clone(remaining[:n])
		if reached, err = s.try(ctx, group); err != nil && (fatal(err) || n == len(remaining)) {
			return nil, nil, err
		}
	}
	// The last one made it work; those between may not be needed.
	for i := len(group) - 2; i > 0; i-- {
		smaller := slices.Delete(slices.Clone(group), i, i+1)
		if r, err := s.try(ctx, smaller); err == nil {
			group, reached = smaller, r
		} else if fatal(err) {
			return nil, nil, err
		}
	}
	return group, reached, nil
}

// try runs what the outputs need, in the current pipeline with some changes applied.
func (s *span) try(ctx context.Context, group []string) (*store.Record, error) {
	if s.onTrial != nil && group != nil {
		s.onTrial(s.describe(group))
	}
	opt := s.current.with(s.goal, group).options(s.Dir)
	loaded, err := s.load(opt, s.imported)
	if err != nil {
		return nil, err
	}
	var targets []string
	for _, o := range s.bridge.outputs {
		targets = append(targets, "output."+o.Name)
	}
	result, err := try(ctx, loaded, s.Catalog, engine.Settings{Jobs: s.Jobs, Targets: targets})
	if err != nil {
		return nil, err
	}
	for _, wanted := range s.bridge.outputs {
		if o := result.Record.Output(wanted.Name); o == nil {
			return nil, result.Record.Diagnostics
		} else if _, ok := o.Number(); !ok {
			return nil, graph.Invalidf("Output cannot be bridged", "%s is not a number after %s.", o.Name, words.List(group, 5))
		}
	}
	return result.Record, nil
}

func (s *span) describe(group []string) string {
	texts := make([]string, len(group))
	for i, address := range group {
		texts[i] = describeChange(address, s.current[address], s.goal[address])
	}
	return strings.Join(texts, " + ")
}
