package schedule

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
)

// identify fills in a stage's code, arguments and key. It has no key while an
// argument is pending or a probe has not run.
func identify(stage *store.Stage, s *graph.Stage, call *graph.Call, surveyor *foreign.Surveyor) (err error) {
	stage.Arguments, stage.Structure = call.Arguments, call.Structure
	if stage.Code, err = build.Code(s.Kind); err != nil || call.Pending != nil {
		return err
	}
	keyed := call.Arguments
	if kind, ok := foreign.Of(call.Args); ok {
		found, err := kind.Survey(surveyor, call.Args)
		if err != nil {
			return err
		}
		stage.Arguments = slices.Clone(call.Arguments)
		for _, line := range found {
			stage.Arguments = append(stage.Arguments, graph.Argument{Name: line.Name, Value: line.Value, Range: s.Range})
		}
		if slices.ContainsFunc(found, func(line schema.Line) bool { return line.Value == "" }) {
			return nil
		}
		keyed = slices.DeleteFunc(slices.Clone(stage.Arguments), func(a graph.Argument) bool { return slices.Contains(kind.Unkeyed, a.Name) })
	}
	stage.Key = store.KeyOf(s.Kind.Name, stage.Code, keyed)
	return nil
}

// forced finds the stages that the addresses name: each an instance, or all of a block's.
func forced(p *graph.Pipeline, selected []*graph.Node, addresses []string) (map[*graph.Stage]bool, error) {
	stages := map[*graph.Stage]bool{}
	for _, address := range addresses {
		needed, err := p.Select([]string{address})
		if err != nil {
			return nil, err
		}
		named := needed[len(needed)-1]
		instances := []*graph.Node{named}
		if named.Stage == nil {
			instances = named.Needs
		}
		for _, n := range instances {
			if n.Stage == nil || (n != named && !isInstance(n.Address, named.Address)) {
				return nil, graph.Invalidf("Wrong usage", "--force takes a stage or one of its instances, and %s is neither.", named.Address)
			}
			if stages[n.Stage] = true; !slices.Contains(selected, n) {
				return nil, graph.Invalidf("Wrong usage", "--force names %s, which no --target needs. Add it as a target.", n.Address)
			}
		}
	}
	return stages, nil
}

func isInstance(address, block string) bool {
	return len(address) > len(block) && address[:len(block)+1] == block+"["
}
