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

// forced finds the selected stages that the addresses name: each an instance, a block or a module.
func forced(p *graph.Pipeline, selected []*graph.Node, addresses []string) (map[*graph.Stage]bool, error) {
	stages := map[*graph.Stage]bool{}
	for _, address := range addresses {
		named, err := p.Named(address)
		if err != nil {
			return nil, err
		}
		named = slices.DeleteFunc(named, func(n *graph.Node) bool { return n.Stage == nil })
		if len(named) == 0 {
			return nil, graph.Invalidf("Wrong usage", "--force takes a stage, one of its instances or a module, and %s has no stage.", address)
		}
		if !slices.ContainsFunc(named, func(n *graph.Node) bool { return slices.Contains(selected, n) }) {
			return nil, graph.Invalidf("Wrong usage", "--force names %s, which no --target needs. Add it as a target.", address)
		}
		for _, n := range named {
			stages[n.Stage] = true
		}
	}
	return stages, nil
}
