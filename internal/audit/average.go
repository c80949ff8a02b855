package audit

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

// Average asks for the mean over all orders, if it is the only name in [BridgeOptions.Order].
const Average = "average"

// maxAveraged is the most steps to average. Each subset of them takes one run.
const maxAveraged = 8

// dropUnused removes from both pipelines the parts that the outputs refer to in
// neither. The changes to those parts are returned as unused: they have no effect
// in any order, and need no runs.
func (w *walker) dropUnused(all []*change) (used, unused []*change) {
	referred := w.referredTo()
	isUnused := func(address string) bool {
		names := strings.SplitN(graph.Block(address), ".", 3)
		outermost := names[0] + "." + names[1] // such as module.rule, for anything in that module
		return graph.Root(address) != "file" && !referred[outermost]
	}
	for _, pipeline := range []parts{w.from, w.goal} {
		maps.DeleteFunc(pipeline, func(address string, _ *part) bool { return isUnused(address) })
	}
	for _, c := range all {
		isUsed := slices.ContainsFunc(expand([]*change{c}), func(member *change) bool { return !isUnused(member.address) })
		if isUsed {
			used = append(used, c)
		} else {
			unused = append(unused, c)
		}
	}
	return used, unused
}

// referredTo returns the addresses that the outputs refer to in either pipeline, directly or not.
func (w *walker) referredTo() map[string]bool {
	referred := map[string]bool{}
	var visit func(address string)
	visit = func(address string) {
		if referred[address] {
			return
		}
		referred[address] = true
		for _, p := range []*part{w.from[address], w.goal[address]} {
			if p == nil {
				continue
			}
			for _, match := range reference().FindAllStringSubmatch(p.Text, -1) {
				root, name := match[1], match[3]
				visit(root + "." + name)
			}
		}
	}
	for _, o := range w.bridge.outputs {
		visit(o.Address())
	}
	return referred
}

// subsets describes every subset of n steps. A subset is an index whose bit i is
// set if it contains step i. An order of the steps is a path from the empty subset
// to the full one. It counts only if every pipeline on that path runs.
type subsets struct {
	n         int
	values    []map[string]float64 // the outputs by name; nil if the subset fails or cannot be reached
	pathsTo   []float64            // the number of paths from the empty subset to this one
	pathsFrom []float64            // the number of paths from this subset to the full one
}

// full is the subset that contains every step.
func (s *subsets) full() int { return 1<<s.n - 1 }

// average adds each step to the bridge with its mean effect over all orders.
func (w *walker) average(ctx context.Context, start *store.Record, steps []walkedStep) error {
	if len(steps) > maxAveraged {
		return tooManySteps.Invalidf("", "%d steps may move these outputs, and --order average takes up to %d.\nLeave out --order, or make a run with some of the changes and bridge to it and from it.", len(steps), maxAveraged)
	}
	sets, err := w.runSubsets(ctx, start, steps)
	if err != nil {
		return err
	}
	b := w.bridge
	for i, walked := range steps {
		step := walked.Step
		step.Outputs = map[string]Move{}
		for name, before := range b.last {
			effect := sets.meanEffect(i, name)
			after := before + effect
			if i == len(steps)-1 { // end at the run's own value, free of rounding error
				after = sets.values[sets.full()][name]
			}
			b.last[name] = after
			step.Outputs[name] = Move{Value: after, Delta: effect, Flags: walked.reached.Output(name).Flags.Brief()}
		}
		b.Steps = append(b.Steps, step)
	}
	b.Note = "Each step is its mean effect over " + sets.describeOrders() + ". The values between the ends are running sums, not runs."
	return nil
}

// runSubsets runs the pipeline with each subset of the steps that some order reaches.
func (w *walker) runSubsets(ctx context.Context, start *store.Record, steps []walkedStep) (*subsets, error) {
	count := 1 << len(steps)
	s := &subsets{
		n:         len(steps),
		values:    make([]map[string]float64, count),
		pathsTo:   make([]float64, count),
		pathsFrom: make([]float64, count),
	}
	s.values[0] = w.bridge.values(start)
	s.pathsTo[0] = 1
	for set := 1; set <= s.full(); set++ {
		var applied []*change
		paths := 0.0
		for i, step := range steps {
			if bit := 1 << i; set&bit != 0 {
				paths += s.pathsTo[set&^bit]
				applied = append(applied, step.group...)
			}
		}
		if paths == 0 {
			continue
		}
		r, err := w.runWith(ctx, nil, applied)
		if err != nil {
			// The walk has already run the first k steps, for every k, so those must not fail.
			isFirstSteps := set&(set+1) == 0
			if isFatal(ctx, err) || isFirstSteps {
				return nil, err
			}
			continue
		}
		s.values[set] = w.bridge.values(r)
		s.pathsTo[set] = paths
	}
	s.countPathsFrom()
	return s, nil
}

func (s *subsets) countPathsFrom() {
	s.pathsFrom[s.full()] = 1
	for set := s.full() - 1; set >= 0; set-- {
		if s.values[set] == nil {
			continue
		}
		for i := range s.n {
			if bit := 1 << i; set&bit == 0 {
				s.pathsFrom[set] += s.pathsFrom[set|bit]
			}
		}
	}
}

// meanEffect is the mean effect of step i on an output, over the orders that run
// (its Shapley value). The sum is over the subsets S that lack step i:
//
//	Σ pathsTo(S) × pathsFrom(S+i) × (value(S+i) − value(S)) / pathsFrom(empty)
func (s *subsets) meanEffect(i int, output string) float64 {
	sum := 0.0
	for without := range s.full() {
		with := without | 1<<i
		orders := s.pathsTo[without] * s.pathsFrom[with]
		if with != without && orders > 0 {
			sum += orders * (s.values[with][output] - s.values[without][output])
		}
	}
	return sum / s.pathsFrom[0]
}

// describeOrders says which orders were averaged, such as "all 6 orders".
func (s *subsets) describeOrders() string {
	possible := 1.0 // n factorial
	for i := range s.n {
		possible *= float64(i + 1)
	}
	switch averaged := s.pathsFrom[0]; {
	case averaged < possible:
		return fmt.Sprintf("the %s of %s orders that run", words.Number(averaged), words.Number(possible))
	case s.n < 2:
		return "the only order"
	}
	return "all " + words.Number(possible) + " orders"
}
