package schedule

import (
	"fmt"
	"slices"
	"sync"

	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
	"github.com/pecten-engine/pecten/pipeline"
)

// keyMaker makes the cache keys of one run or plan.
type keyMaker struct {
	catalog   *store.Catalog
	build     build.Info
	machine   *foreign.Machine
	lastCalls func() map[string]lastCall // read only when a key is not in the catalog
}

func newKeyMaker(opt Options, machine *foreign.Machine) (*keyMaker, error) {
	info, err := opt.Program.Info()
	if err != nil {
		return nil, err
	}
	read := sync.OnceValue(func() map[string]lastCall { return lastCalls(opt.Catalog.For(opt.Dir)) })
	return &keyMaker{catalog: opt.Catalog, build: info, machine: machine, lastCalls: read}, nil
}

// identify fills in a stage's code, arguments and key. It leaves the key empty
// while an argument is pending or a probe has not run.
func (k *keyMaker) identify(stage *store.Stage, s *graph.Stage, call *graph.Call) error {
	stage.Arguments = call.Arguments
	stage.Structure = call.Structure
	stage.Code = k.build.Digest
	if kind, ok := foreign.Of(call.Args); ok {
		return k.identifyForeign(stage, s, call, kind)
	}
	if call.Pending == nil {
		stage.Key = store.KeyOf(s.Kind.Name, stage.Code, call.Arguments)
	}
	return nil
}

// identifyForeign is identify for a stage that starts a program. Its key also
// has what the program will find on this machine. It has a revision number in
// place of Pecten's digest, so that hours of work survive an upgrade.
func (k *keyMaker) identifyForeign(stage *store.Stage, s *graph.Stage, call *graph.Call, kind foreign.Kind) error {
	isBuiltIn := s.Kind == kind.BuiltIn // an outside kind may borrow the arguments, and run its own code
	revision := kind.Revision(call.Args)
	if isBuiltIn {
		stage.Code = pipeline.HashBytes(fmt.Appendf(nil, "revision %d on %s", revision, k.build.Platform))
	}
	if call.Pending != nil {
		return nil
	}
	found, err := kind.Inspect(k.machine, call.Args)
	if err != nil {
		return err
	}
	stage.Arguments = slices.Clone(call.Arguments)
	for _, line := range found {
		stage.Arguments = append(stage.Arguments, graph.Argument{Name: line.Name, Value: line.Value, Range: s.Range})
	}
	awaitsProbe := slices.ContainsFunc(found, func(line schema.Line) bool { return line.Value == "" })
	if awaitsProbe {
		return nil
	}
	isUnkeyed := func(a graph.Argument) bool { return slices.Contains(kind.Unkeyed, a.Name) }
	keyed := slices.DeleteFunc(slices.Clone(stage.Arguments), isUnkeyed)
	stage.Key = store.KeyOf(s.Kind.Name, stage.Code, keyed)
	if isBuiltIn && revision == 1 && !k.catalog.HasAction(stage.Key) {
		k.useReleasedKey(stage, s.Kind.Name, keyed)
	}
	return nil
}

// useReleasedKey gives a stage the key under which release b49b545 cached the
// same call, if there is one. That release behaved as revision 1, but put a
// digest of its code in the key. The recent runs say which digest that was.
func (k *keyMaker) useReleasedKey(stage *store.Stage, kind string, keyed []graph.Argument) {
	for _, last := range k.lastCalls() {
		if last.Kind != kind || last.Code == "" || last.build.Platform != k.build.Platform {
			continue
		}
		// The whole program's digest may be that of an outside kind with the same name.
		if last.Code == last.build.Digest {
			continue
		}
		if key := store.KeyOf(kind, last.Code, keyed); k.catalog.HasAction(key) {
			stage.Code = last.Code
			stage.Key = key
			return
		}
	}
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
			return nil, finding.WrongUsage.Invalidf("", "--force takes a stage, one of its instances or a module, and %s has no stage.", address)
		}
		if !slices.ContainsFunc(named, func(n *graph.Node) bool { return slices.Contains(selected, n) }) {
			return nil, finding.WrongUsage.Invalidf("", "--force names %s, which no --target needs. Add it as a target.", address)
		}
		for _, n := range named {
			stages[n.Stage] = true
		}
	}
	return stages, nil
}
