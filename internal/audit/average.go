package audit

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

// Average asks for the mean over all orders, if it is the only name in one.
const Average = "average"

// maxAveraged is the most steps to average. There is a run for each subset of them.
const maxAveraged = 8

// narrow takes out of both pipelines what the outputs refer to in neither, and
// sets its changes apart. They have no effect in any order, and need no runs.
func (s *span) narrow(all []*change) (active, idle []*change) {
	outermost := func(address string) string {
		names := strings.SplitN(graph.Block(address), ".", 3)
		return names[0] + "." + names[1]
	}
	reached := map[string]bool{}
	var reach func(address string)
	reach = func(address string) {
		if reached[address] {
			return
		}
		reached[address] = true
		for _, p := range []*part{s.from[address], s.goal[address]} {
			if p != nil {
				for _, ref := range reference().FindAllStringSubmatch(p.Text, -1) {
					reach(ref[1] + "." + ref[3])
				}
			}
		}
	}
	for _, o := range s.bridge.outputs {
		reach(o.Address())
	}
	isIdle := func(address string, _ *part) bool {
		return graph.Root(address) != "file" && !reached[outermost(address)]
	}
	maps.DeleteFunc(s.from, isIdle)
	maps.DeleteFunc(s.goal, isIdle)
	for _, c := range all {
		if isIdle(c.address, nil) {
			idle = append(idle, c)
		} else {
			active = append(active, c)
		}
	}
	return active, idle
}

// average gives each stride its mean effect over all orders (its Shapley value). An
// order that passes through a pipeline which fails is left out. With S a set of strides,
//
//	effect(i) = Σ_S to(S) × on(S+i) × (value(S+i) − value(S)) / on(none)
//
// where to(S) counts the orders that lead to S, and on(S) those from S to the end.
func (s *span) average(ctx context.Context, start *store.Record, strides []stride) error {
	n, b := len(strides), s.bridge
	if n > maxAveraged {
		return graph.Invalidf("Too many changes to average", "%d steps may move these outputs, and --order average takes up to %d. Leave out --order, or make a run with some of the changes and bridge to it and from it.", n, maxAveraged)
	}
	all := 1<<n - 1
	to, on, values := make([]float64, all+1), make([]float64, all+1), make([]map[string]float64, all+1)
	to[0], values[0] = 1, b.values(start)
	for set := 1; set <= all; set++ {
		var applied []*change
		for i := range n {
			if set&(1<<i) != 0 {
				to[set], applied = to[set]+to[set&^(1<<i)], append(applied, strides[i].group...)
			}
		}
		if to[set] == 0 {
			continue
		}
		if r, err := s.try(ctx, nil, applied); err == nil {
			values[set] = b.values(r)
		} else if to[set] = 0; fatal(ctx, err) || set&(set+1) == 0 { // the walk passed through this one
			return err
		}
	}
	on[all] = 1
	for set := all - 1; set >= 0; set-- {
		for i := range n {
			if set&(1<<i) == 0 && values[set] != nil {
				on[set] += on[set|1<<i]
			}
		}
	}
	orders := 1.0
	for i, one := range strides {
		orders *= float64(i + 1)
		step := Step{Change: describe(one.group), Detail: one.detail, Outputs: map[string]Move{}}
		for name, before := range b.last {
			effect := 0.0
			for set := range all {
				if next := set | 1<<i; next != set && to[set]*on[next] > 0 {
					effect += to[set] * on[next] * (values[next][name] - values[set][name])
				}
			}
			effect /= on[0]
			if b.last[name] = before + effect; i == n-1 {
				b.last[name] = values[all][name] // to the last bit
			}
			step.Outputs[name] = Move{b.last[name], effect, one.reached.Output(name).Flags.Brief()}
		}
		b.Steps = append(b.Steps, step)
	}
	which := "all " + words.Number(orders) + " orders"
	if on[0] < orders {
		which = fmt.Sprintf("the %s of %s orders that run", words.Number(on[0]), words.Number(orders))
	} else if n < 2 {
		which = "the only order"
	}
	b.Note = "Each step is its mean effect over " + which + ". The values between the ends are running sums, not runs."
	return nil
}
