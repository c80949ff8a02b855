package audit

import (
	"context"
	"errors"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

// span is a bridge while it is built.
type span struct {
	*Replayer
	bridge     *Bridge
	imported   bool
	from, goal parts
	onTrial    func(string)
}

// stride is some changes that run together, and the run that they lead to.
type stride struct {
	group   []*change
	detail  string
	reached *store.Record
}

// walk applies the changes in turn. New rows that move nothing when their turn
// comes are put off, since they may be waiting for a later last year. Their
// effect would otherwise be taken for that change's.
func (s *span) walk(ctx context.Context, last *store.Record, remaining []*change) (strides []stride, err error) {
	var applied, waiting []*change
	for len(remaining) > 0 {
		group, reached, err := s.next(ctx, applied, remaining)
		if err != nil {
			return nil, err
		}
		remaining = slices.DeleteFunc(remaining, func(c *change) bool { return slices.Contains(group, c) })
		if c := group[0]; len(group) == 1 && c.half == newRows && !c.placed && !s.bridge.differ(last, reached) &&
			slices.ContainsFunc(remaining, func(c *change) bool { return c.half == "" }) {
			c.placed, waiting, remaining = true, append(waiting, c), append(remaining, c)
			continue
		}
		if slices.ContainsFunc(group, func(c *change) bool { return slices.Contains(waiting, c) }) { // their time has come
			rank := func(c *change) int {
				if slices.Contains(waiting, c) || c.placed {
					return 0
				}
				return 1
			}
			slices.SortStableFunc(remaining, func(x, y *change) int { return rank(x) - rank(y) })
		}
		strides = append(strides, stride{group, detail(group, last, reached), reached})
		applied, last = append(applied, group...), reached
	}
	return strides, nil
}

// detail lists the arguments that an edit of one stage block changed.
func detail(group []*change, before, after *store.Record) string {
	var texts []string
	for address, pair := range pairs(before.Stages, after.Stages, func(s *store.Stage) string { return s.Address }) {
		if len(group) > 1 || pair[0] == nil || pair[1] == nil || graph.Block(address) != group[0].address {
			continue
		}
		for _, c := range graph.CompareArguments(pair[0].Arguments, pair[1].Arguments) {
			if !slices.Contains(texts, c.String()) {
				texts = append(texts, c.String())
			}
		}
	}
	if texts == nil {
		return ""
	}
	return words.List(texts, 3)
}

// fatal holds for an error that no other change can mend.
func fatal(ctx context.Context, err error) bool {
	_, refused := errors.AsType[*refusal](err)
	return refused || ctx.Err() != nil
}

// next finds a small group of the remaining changes, with the first of them,
// that gives a pipeline which runs. All of them together are the later run.
func (s *span) next(ctx context.Context, applied, remaining []*change) (group []*change, reached *store.Record, err error) {
	for n := 1; reached == nil; n++ {
		group = slices.Clone(remaining[:n])
		if reached, err = s.try(ctx, applied, group); err != nil && (fatal(ctx, err) || n == len(remaining)) {
			return nil, nil, err
		}
	}
	// Those between may not be needed; nor the last, if it only mended one of them.
	needed := len(group)
	for k := range needed - 1 {
		i := needed - 2 - k
		if i == 0 && len(group) == needed {
			break
		} else if i == 0 {
			i = len(group) - 1
		}
		smaller := slices.Delete(slices.Clone(group), i, i+1)
		if r, err := s.try(ctx, applied, smaller); err == nil {
			group, reached = smaller, r
		} else if fatal(ctx, err) {
			return nil, nil, err
		}
	}
	return group, reached, nil
}

// try runs what the outputs need, in the first pipeline with some changes applied, and then some more.
func (s *span) try(ctx context.Context, applied, group []*change) (*store.Record, error) {
	if s.onTrial != nil && group != nil {
		s.onTrial(describe(group))
	}
	loaded, err := s.load(s.from.after(s.goal, slices.Concat(applied, group)).options(s.Dir), s.imported)
	if err != nil {
		return nil, err
	}
	var targets []string
	for _, o := range s.bridge.outputs {
		targets = append(targets, "output."+o.Name)
	}
	result, err := s.Replayer.try(ctx, loaded, s.Catalog, engine.Settings{Jobs: s.Jobs, Targets: targets})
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
