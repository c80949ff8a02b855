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

// compareStages pairs the stages of two runs by their addresses, or as moves, and compares each pair.
func (d *Diff) compareStages(a, b version) {
	var matched []pair[store.Stage]
	var removed, added []*store.Stage
	for address, stage := range stagePairs(a.Record, b.Record) {
		switch {
		case isUntargeted(stage, address, a, b):
			d.Untargeted = append(d.Untargeted, address)
		case stage.before == nil:
			added = append(added, stage.after)
		case stage.after == nil:
			removed = append(removed, stage.before)
		default:
			matched = append(matched, stage)
		}
	}
	slices.SortFunc(added, func(x, y *store.Stage) int { return strings.Compare(x.Address, y.Address) })
	for _, identity := range []func(*store.Stage) string{callOf, nameOf} {
		var moved []pair[store.Stage]
		moved, removed, added = findMoves(removed, added, identity)
		for _, stage := range moved {
			d.StagesMoved = append(d.StagesMoved, Moved{From: stage.before.Address, To: stage.after.Address})
		}
		matched = append(matched, moved...)
	}
	for _, s := range added {
		d.StagesAdded = append(d.StagesAdded, s.Address)
	}
	for _, s := range removed {
		d.StagesRemoved = append(d.StagesRemoved, s.Address)
	}
	for _, stage := range matched {
		// A command has the same code in two builds if its revision is the same.
		// The first release recorded no code for a stage, and used the build's digest.
		codeBefore := cmp.Or(stage.before.Code, a.Build.Digest)
		codeAfter := cmp.Or(stage.after.Code, b.Build.Digest)
		d.compareStage(stage.before, stage.after, d.CodeChanged && codeBefore != codeAfter)
	}
}

// findMoves pairs removed and added stages that have the same identity, unless it
// is empty. It also returns the stages that are left over.
func findMoves(removed, added []*store.Stage, identity func(*store.Stage) string) (moved []pair[store.Stage], stillRemoved, stillAdded []*store.Stage) {
	candidates := map[string][]*store.Stage{}
	for _, s := range removed {
		id := identity(s)
		candidates[id] = append(candidates[id], s)
	}
	paired := map[*store.Stage]bool{}
	for _, s := range added {
		id := identity(s)
		if id == "" || len(candidates[id]) == 0 {
			stillAdded = append(stillAdded, s)
			continue
		}
		before := candidates[id][0]
		candidates[id] = candidates[id][1:]
		paired[before] = true
		moved = append(moved, pair[store.Stage]{before: before, after: s})
	}
	stillRemoved = slices.DeleteFunc(removed, func(s *store.Stage) bool { return paired[s] })
	return moved, stillRemoved, stillAdded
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

// isOnlyRecordedDifferently reports whether a change comes only from the way that two
// builds record the same call. One build may lack an argument that the other left at
// its default. The first release also wrote a program's name in another form, and
// did not record what the program found.
func isOnlyRecordedDifferently(c graph.Change, before, after *store.Stage) bool {
	isInOneRun := c.Old == "" || c.New == ""
	isDefault := c.Range == graph.Range{}
	if isInOneRun && isDefault {
		return true
	}
	if isFromFirstRelease(before) == isFromFirstRelease(after) {
		return false
	}
	hash := programHash().FindString(c.Old)
	isSameProgram := hash != "" && hash == programHash().FindString(c.New)
	return isSameProgram || strings.HasPrefix(c.Name, foreign.Found)
}

// isUntargeted reports whether one of two runs lacks a stage or an output only because of --target.
func isUntargeted[T any](item pair[T], address string, a, b version) bool {
	if item.inBoth() {
		return false
	}
	lacking := a
	if item.after == nil {
		lacking = b
	}
	_, isDeclared := lacking.definitions[graph.Block(address)]
	return isDeclared && len(lacking.Targets) > 0 && !slices.Equal(a.Targets, b.Targets)
}

func (d *Diff) compareStage(before, after *store.Stage, codeChanged bool) {
	changes := d.stageChanges(before, after)
	if changes != nil {
		d.Stages = append(d.Stages, StageChange{Address: after.Address, Arguments: changes})
	} else if resultsDiffer(before, after) {
		d.Unprompted = append(d.Unprompted, Unprompted{Address: after.Address, CodeChanged: codeChanged})
	}
	for name, now := range after.Results {
		d.sameTables[after.Address+"."+name] = before.Results[name].Hash == now.Hash
	}
}

// stageChanges returns a change of kind or of status, or else the changes in the
// stage's arguments and watched files.
func (d *Diff) stageChanges(before, after *store.Stage) (changes []graph.Change) {
	if before.Kind != after.Kind {
		return []graph.Change{{Name: "kind", Old: before.Kind, New: after.Kind, Range: after.Range}}
	}
	keysDiffer := before.Key != "" && after.Key != "" && before.Key != after.Key
	if before.Done() != after.Done() && !keysDiffer {
		return []graph.Change{{Name: "status", Old: string(before.Status), New: string(after.Status), Range: after.Range}}
	}
	for _, c := range graph.CompareArguments(before.Arguments, after.Arguments) {
		if d.CodeChanged && isOnlyRecordedDifferently(c, before, after) {
			continue
		}
		changes = append(changes, c)
	}
	for _, path := range slices.Sorted(maps.Keys(after.Watched)) {
		if was, is := before.Watched[path], after.Watched[path]; was != "" && was != is {
			changes = append(changes, graph.Change{Name: path, Old: "file:" + string(was), New: "file:" + string(is), Range: after.Range})
		}
	}
	return changes
}

// resultsDiffer compares the results that both stages have. It ignores a command's
// log, which may contain the time.
func resultsDiffer(before, after *store.Stage) bool {
	for name, now := range after.Results {
		if was, had := before.Results[name]; had && name != "log" && was.Hash != now.Hash {
			return true
		}
	}
	return false
}
