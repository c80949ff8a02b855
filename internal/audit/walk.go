package audit

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

// walker builds a bridge, by running the pipelines that lie between two runs.
type walker struct {
	*Replayer
	bridge     *Bridge
	imported   bool   // either run came from an archive
	from, goal parts  // the earlier and the later pipeline
	edits      []Edit // of the definitions, from one to the other
	onTrial    func(change string)
}

// walkedStep is a group of changes that were applied together, and the run that they led to.
type walkedStep struct {
	Step    // without its outputs
	group   []*change
	reached *store.Record
}

// walk applies the changes in turn, starting from the run last.
//
// If new rows do not change the outputs yet, they are postponed to a later step.
// They may lie beyond the last year of the assessment, and their effect would
// otherwise be credited to the change that moves that year.
func (w *walker) walk(ctx context.Context, last *store.Record, remaining []*change) (steps []walkedStep, err error) {
	var applied, postponed []*change
	for len(remaining) > 0 {
		group, reached, err := w.nextGroup(ctx, applied, remaining)
		if err != nil {
			return nil, err
		}
		remaining = slices.DeleteFunc(remaining, func(c *change) bool { return slices.Contains(group, c) })
		if mayPostpone(group, remaining) && !w.bridge.differ(last, reached) {
			rows := group[0]
			rows.placed = true
			postponed = append(postponed, rows)
			remaining = append(remaining, rows)
			continue
		}
		if slices.ContainsFunc(group, func(c *change) bool { return slices.Contains(postponed, c) }) {
			// Some postponed rows are needed now, so the others need wait no longer.
			remaining = placedFirst(remaining)
		}
		steps = append(steps, walkedStep{Step: w.describeStep(group, last, reached), group: group, reached: reached})
		applied = append(applied, group...)
		last = reached
	}
	return steps, nil
}

// mayPostpone reports whether a group is only new rows whose place is not fixed,
// and a change of another sort is still to come.
func mayPostpone(group, remaining []*change) bool {
	if len(group) > 1 || group[0].half != newRows || group[0].placed {
		return false
	}
	return slices.ContainsFunc(remaining, func(c *change) bool { return c.half == "" })
}

// placedFirst moves the changes whose place is fixed before the others.
func placedFirst(all []*change) []*change {
	var placed, others []*change
	for _, c := range all {
		if c.placed {
			placed = append(placed, c)
		} else {
			others = append(others, c)
		}
	}
	return append(placed, others...)
}

// describeStep names a group of changes, and says what was edited in its definitions.
func (w *walker) describeStep(group []*change, before, after *store.Record) Step {
	step := Step{Change: describe(group), Detail: changedArguments(group, before, after)}
	if step.Detail != "" {
		return step
	}
	for _, e := range w.edits {
		isOfGroup := slices.ContainsFunc(group, func(c *change) bool { return slices.Contains(c.names(), e.Name) })
		if isOfGroup && e.Lines != nil {
			step.Edits = append(step.Edits, e)
		}
	}
	return step
}

// changedArguments lists the arguments that an edit of one stage block changed.
// It is empty for any other group of changes.
func changedArguments(group []*change, before, after *store.Record) string {
	if len(group) > 1 {
		return ""
	}
	var changes []graph.Change
	for address, stage := range stagePairs(before, after) {
		if !stage.inBoth() || !slices.Contains(group[0].names(), graph.Block(address)) {
			continue
		}
		for _, c := range graph.CompareArguments(stage.before.Arguments, stage.after.Arguments) {
			if !slices.ContainsFunc(changes, func(listed graph.Change) bool { return listed.String() == c.String() }) {
				changes = append(changes, c)
			}
		}
	}
	var texts []string
	for _, ofInstances := range groupBy(changes, func(c graph.Change) string { return c.Name }) {
		texts = append(texts, shorten(words.List(ofInstances, 3), false))
	}
	return strings.Join(texts, ", ")
}

// isFatal reports whether an error is one that no other change can fix.
func isFatal(ctx context.Context, err error) bool {
	_, refused := errors.AsType[*refusal](err)
	return refused || ctx.Err() != nil
}

// nextGroup finds a small group of the remaining changes that includes the first
// of them and gives a pipeline that runs. There should always be one, because all
// of them together give the later run.
func (w *walker) nextGroup(ctx context.Context, applied, remaining []*change) (group []*change, reached *store.Record, err error) {
	// Add changes until the pipeline runs.
	for n := 1; reached == nil; n++ {
		group = slices.Clone(remaining[:n])
		reached, err = w.runWith(ctx, applied, group)
		if err != nil && (isFatal(ctx, err) || n == len(remaining)) {
			return nil, nil, err
		}
	}

	dropIfUnneeded := func(i int) error {
		smaller := slices.Delete(slices.Clone(group), i, i+1)
		r, err := w.runWith(ctx, applied, smaller)
		if err == nil {
			group = smaller
			reached = r
		} else if isFatal(ctx, err) {
			return err
		}
		return nil
	}
	// The changes between the first and the last may not be needed.
	added := len(group)
	for i := added - 2; i >= 1; i-- {
		if err := dropIfUnneeded(i); err != nil {
			return nil, nil, err
		}
	}
	// The last may have been needed only by a change that has just been dropped.
	if len(group) < added {
		if err := dropIfUnneeded(len(group) - 1); err != nil {
			return nil, nil, err
		}
	}
	return group, reached, nil
}

// runWith computes the bridged outputs of the earlier pipeline, with the changes
// that are already applied and a new group. It is an error if one is not a number.
func (w *walker) runWith(ctx context.Context, applied, group []*change) (*store.Record, error) {
	if w.onTrial != nil && group != nil {
		w.onTrial(describe(group))
	}
	changed := w.from.apply(w.goal, slices.Concat(applied, group))
	loaded, err := w.load(changed.request(w.Dir), w.imported)
	if err != nil {
		return nil, err
	}
	var targets []string
	for _, o := range w.bridge.outputs {
		targets = append(targets, "output."+o.Name)
	}
	result, err := w.try(ctx, loaded, w.Catalog, engine.Settings{Jobs: w.Jobs, Targets: targets})
	if err != nil {
		return nil, err
	}
	for _, wanted := range w.bridge.outputs {
		o := result.Record.Output(wanted.Name)
		if o == nil {
			return nil, result.Record.Diagnostics
		}
		if _, isNumber := o.Number(); !isNumber {
			return nil, notBridged.Invalidf("", "%s is not a number after %s.\nLeave it out with --output, or try another --order.", o.Name, words.List(group, 5))
		}
	}
	return result.Record, nil
}
