package audit

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
)

// compareStages pairs the stages of two runs by their addresses, or as moves.
func (d *Diff) compareStages(a, b version) {
	var both [][2]*store.Stage
	var gone, come []*store.Stage
	for _, pair := range pairs(a.Stages, b.Stages, func(s *store.Stage) string { return s.Address }) {
		switch address := cmp.Or(pair[0], pair[1]).Address; {
		case pair[0] == nil && a.untargeted(b, address) || pair[1] == nil && b.untargeted(a, address):
			d.Untargeted = append(d.Untargeted, address)
		case pair[0] == nil:
			come = append(come, pair[1])
		case pair[1] == nil:
			gone = append(gone, pair[0])
		default:
			both = append(both, pair)
		}
	}
	slices.SortFunc(come, func(x, y *store.Stage) int { return strings.Compare(x.Address, y.Address) })
	for _, mark := range []func(*store.Stage) string{callOf, nameOf} {
		waiting, taken := map[string][]*store.Stage{}, map[*store.Stage]bool{}
		for _, s := range gone {
			waiting[mark(s)] = append(waiting[mark(s)], s)
		}
		for _, s := range come {
			if m := mark(s); m != "" && len(waiting[m]) > 0 {
				old := waiting[m][0]
				d.StagesMoved, both = append(d.StagesMoved, Moved{old.Address, s.Address}), append(both, [2]*store.Stage{old, s})
				taken[old], taken[s], waiting[m] = true, true, waiting[m][1:]
			}
		}
		isTaken := func(s *store.Stage) bool { return taken[s] }
		gone, come = slices.DeleteFunc(gone, isTaken), slices.DeleteFunc(come, isTaken)
	}
	for _, s := range come {
		d.StagesAdded = append(d.StagesAdded, s.Address)
	}
	for _, s := range gone {
		d.StagesRemoved = append(d.StagesRemoved, s.Address)
	}
	for _, pair := range both {
		d.compareStage(pair[0], pair[1], cmp.Or(pair[0].Code, a.Build.Digest) != cmp.Or(pair[1].Code, b.Build.Digest))
	}
}

// callOf is the same for stages of one kind with the same arguments.
func callOf(s *store.Stage) string {
	if s.Key == "" {
		return ""
	}
	return string(store.KeyOf(s.Kind, "", s.Arguments))
}

// nameOf is the same for stages of one kind, name and keys, in whatever module.
func nameOf(s *store.Stage) string {
	_, own := graph.SplitModule(graph.Block(s.Address))
	return strings.Join(append(graph.Keys(s.Address), s.Kind, own), "\n")
}

// onlyRecordedOtherwise holds for what two builds write differently of one call:
// the default of an argument that only one has or, if one is of the first format
// of keys, a program's name and what was found with it.
func onlyRecordedOtherwise(c graph.Change, oldKeys bool) bool {
	hash := programHash().FindString(c.Old)
	return (c.Old == "" || c.New == "") && c.Range == (graph.Range{}) ||
		oldKeys && (strings.HasPrefix(c.Name, foreign.Found) || hash != "" && hash == programHash().FindString(c.New))
}

// untargeted holds for what a run declares, and did not reach since it had targets of its own.
func (v version) untargeted(other version, address string) bool {
	_, declared := v.definitions[graph.Block(address)]
	return declared && len(v.Targets) > 0 && !slices.Equal(v.Targets, other.Targets)
}

func (d *Diff) compareStage(before, after *store.Stage, otherCode bool) {
	var changes []graph.Change
	switch {
	case before.Kind != after.Kind:
		changes = []graph.Change{{Name: "kind", Old: before.Kind, New: after.Kind, Range: after.Range}}
	case before.Done() != after.Done() && (before.Key == "" || after.Key == "" || before.Key == after.Key):
		changes = []graph.Change{{Name: "status", Old: string(before.Status), New: string(after.Status), Range: after.Range}}
	default:
		for _, c := range graph.CompareArguments(before.Arguments, after.Arguments) {
			if !otherCode || !onlyRecordedOtherwise(c, (before.Code == "") != (after.Code == "")) {
				changes = append(changes, c)
			}
		}
		for _, path := range slices.Sorted(maps.Keys(after.Watched)) {
			if was, is := before.Watched[path], after.Watched[path]; was != "" && was != is {
				changes = append(changes, graph.Change{Name: path, Old: "file:" + string(was), New: "file:" + string(is), Range: after.Range})
			}
		}
	}
	if changes != nil {
		d.Stages = append(d.Stages, StageChange{after.Address, changes})
	}
	for name, now := range after.Results {
		d.same[after.Address+"."+name] = before.Results[name].Hash == now.Hash
	}
	if changes == nil && otherResults(before, after) {
		d.Unprompted = append(d.Unprompted, Unprompted{after.Address, otherCode})
	}
}

// otherResults leaves out a command's log, which may hold the time.
func otherResults(before, after *store.Stage) bool {
	for name, now := range after.Results {
		if was, had := before.Results[name]; had && name != "log" && was.Hash != now.Hash {
			return true
		}
	}
	return false
}
