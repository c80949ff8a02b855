package report

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// What the report puts forward unless the user chooses.
const (
	maxFront      = 6 // figures
	maxOpenTables = 3 // of one title
	maxUnfolded   = 8 // exhibits in a report that folds nothing
)

// chooseFront picks the exhibits that lead the report, and opens the main tables.
func chooseFront(run *engine.Result, all []*exhibit) (front []*exhibit) {
	var figures []*exhibit
	tables := map[string][]*exhibit{}
	for _, e := range foremost(run, all) {
		if e.Grid == nil {
			figures = append(figures, e)
		} else {
			tables[e.quantity] = append(tables[e.quantity], e)
		}
	}
	for _, e := range all {
		same := tables[e.quantity]
		e.open = e.open || len(all) <= maxUnfolded || len(same) <= maxOpenTables && slices.Contains(same, e)
	}
	take := func(e *exhibit) {
		if !e.front {
			e.front, front = true, append(front, e)
		}
	}
	for _, subject := range run.Layout.Lead {
		for _, e := range all {
			if graph.Within(e.Address, subject) {
				take(e)
			}
		}
	}
	if run.Layout.Lead != nil || len(all) <= maxUnfolded {
		return front
	}
	if figures == nil {
		figures = slices.DeleteFunc(slices.Clone(all), func(e *exhibit) bool { return e.Grid != nil || e.open || e.moved })
	}
	topics := map[string][]*exhibit{}
	for _, e := range figures {
		topics[e.topic] = append(topics[e.topic], e)
	}
	for _, e := range figures { // for all units or none, since one alone would pass for the whole
		if same := topics[e.topic]; !e.front && len(front)+len(same) <= maxFront {
			for _, one := range same {
				take(one)
			}
		}
	}
	return front
}

// firstOutlookRank parts estimates from what follows from them: a projected biomass does not replace an estimated one.
const firstOutlookRank = 50

// foremost lists the exhibits that their kinds put forward. One gives way to the same
// from a stage that uses its own, as a unit's biomass does to the whole stock's; and
// a cross-check gives way to the same from a stage that is behind a headline, or uses one that is.
func foremost(run *engine.Result, all []*exhibit) []*exhibit {
	needs := map[string]func() graph.Origins{}
	for i := range run.Record.Stages {
		needs[run.Record.Stages[i].Address] = run.Record.Stages[i].Origins
	}
	var mark func(set map[string]bool, owners []string)
	mark = func(set map[string]bool, owners []string) {
		for _, owner := range owners {
			if origins := needs[owner]; origins != nil && !set[owner] {
				set[owner] = true
				mark(set, origins().Owners())
			}
		}
	}
	headlined := map[string]bool{}
	for _, o := range run.Record.Outputs {
		if o.Headline != nil {
			mark(headlined, o.Owners())
		}
	}
	type subject struct {
		quantity string
		outlook  bool
	}
	of := func(e *exhibit) subject { return subject{e.quantity, e.rank >= firstOutlookRank} }
	all = slices.DeleteFunc(slices.Clone(all), func(e *exhibit) bool { return e.quantity == "" || e.moved })
	behind := map[subject]map[string]bool{}
	for _, e := range all {
		if behind[of(e)] == nil {
			behind[of(e)] = map[string]bool{}
		}
		mark(behind[of(e)], needs[e.stage]().Owners())
	}
	all = slices.DeleteFunc(all, func(e *exhibit) bool { return behind[of(e)][e.stage] })
	isMain := func(e *exhibit) bool {
		return headlined[e.stage] || slices.ContainsFunc(needs[e.stage]().Owners(), func(owner string) bool { return headlined[owner] })
	}
	hasMain := map[subject]bool{}
	for _, e := range all {
		hasMain[of(e)] = hasMain[of(e)] || isMain(e)
	}
	return slices.DeleteFunc(all, func(e *exhibit) bool { return hasMain[of(e)] && !isMain(e) })
}
