package report

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// This file chooses what the reader sees first: the exhibits in the section "At a
// glance", which the code calls the front, and the tables that are not folded away.

const (
	maxFront      = 6 // the most figures at the front, unless the user chooses them
	maxOpenTables = 3 // if more main tables than this have one title, all of them are folded
	maxUnfolded   = 8 // a report with no more exhibits than this folds none
)

// chooseFront returns the exhibits at the front of the report, in order, and marks
// them. It also marks the exhibits that are not folded.
func chooseFront(run *engine.Result, all []*exhibit) []*exhibit {
	main := mainExhibits(run.Record, all)
	openMainTables(main)
	isShort := len(all) <= maxUnfolded
	if isShort {
		for _, e := range all {
			e.open = true
		}
	}

	var front []*exhibit
	switch {
	case run.Layout.Lead != nil:
		front = namedExhibits(all, run.Layout.Lead)
	case !isShort:
		front = defaultFront(main, all)
	}
	for _, e := range front {
		e.front = true
	}
	return front
}

// openMainTables unfolds the main tables, unless too many of them have the same title.
func openMainTables(main []*exhibit) {
	count := map[string]int{}
	for _, e := range main {
		if e.isTable() {
			count[e.quantity]++
		}
	}
	for _, e := range main {
		if e.isTable() && count[e.quantity] <= maxOpenTables {
			e.open = true
		}
	}
}

// namedExhibits lists the exhibits that the user's addresses cover, in the user's order, once each.
func namedExhibits(all []*exhibit, addresses []string) (named []*exhibit) {
	for _, address := range addresses {
		for _, e := range all {
			if graph.Within(e.Address, address) && !slices.Contains(named, e) {
				named = append(named, e)
			}
		}
	}
	return named
}

// defaultFront takes as many of the main figures as fit. If there are none, it takes
// figures that would otherwise be folded. Figures with the same title are taken for
// all units or for none, because one unit alone could be mistaken for the whole stock.
func defaultFront(main, all []*exhibit) (front []*exhibit) {
	figures := slices.DeleteFunc(slices.Clone(main), (*exhibit).isTable)
	if len(figures) == 0 {
		figures = slices.DeleteFunc(slices.Clone(all), func(e *exhibit) bool { return e.isTable() || e.open || e.moved })
	}
	var topics []string // in order of appearance
	byTopic := map[string][]*exhibit{}
	for _, e := range figures {
		if byTopic[e.topic] == nil {
			topics = append(topics, e.topic)
		}
		byTopic[e.topic] = append(byTopic[e.topic], e)
	}
	for _, topic := range topics {
		if len(front)+len(byTopic[topic]) <= maxFront {
			front = append(front, byTopic[topic]...)
		}
	}
	return front
}

// firstOutlookRank is the rank at which the sections of estimates end, and those of
// reference points and projections begin.
const firstOutlookRank = 50

// subject is what an exhibit shows. Exhibits of the same subject compete for the
// reader's attention. An estimate and a projection of one quantity do not.
type subject struct {
	quantity  string // such as "biomass by year"
	isOutlook bool
}

func (e *exhibit) subject() subject {
	return subject{quantity: e.quantity, isOutlook: e.rank >= firstOutlookRank}
}

// mainExhibits returns the exhibits that matter most. The candidates are those that
// their kind marks with Lead, and that the user has not moved to another section.
// Where several stages show the same subject, two rules choose among them.
func mainExhibits(r *store.Record, all []*exhibit) []*exhibit {
	stages := stageGraph{}
	for i := range r.Stages {
		stages[r.Stages[i].Address] = &r.Stages[i]
	}
	candidates := slices.DeleteFunc(slices.Clone(all), func(e *exhibit) bool { return e.quantity == "" || e.moved })
	candidates = preferDownstream(candidates, stages)
	return preferHeadlines(candidates, stages, r.Outputs)
}

// preferDownstream drops an exhibit if a stage that depends on its stage shows the same
// subject. For example, the biomass of the whole stock replaces that of each unit.
func preferDownstream(candidates []*exhibit, stages stageGraph) []*exhibit {
	upstream := map[subject]map[string]bool{} // the stages that some exhibit of the subject depends on
	for _, e := range candidates {
		if upstream[e.subject()] == nil {
			upstream[e.subject()] = map[string]bool{}
		}
		stages.addWithUpstream(upstream[e.subject()], stages.usedBy(e.stage))
	}
	return slices.DeleteFunc(candidates, func(e *exhibit) bool { return upstream[e.subject()][e.stage] })
}

// preferHeadlines drops the exhibit of a cross-check, such as a second model, if the
// assessment itself shows the same subject. A stage is part of the assessment if a
// headline output depends on it, or on a stage that it uses directly.
func preferHeadlines(candidates []*exhibit, stages stageGraph, outputs []graph.Output) []*exhibit {
	behindHeadline := map[string]bool{}
	for _, o := range outputs {
		if o.Headline != nil {
			stages.addWithUpstream(behindHeadline, o.Owners())
		}
	}
	isOfAssessment := func(e *exhibit) bool {
		return behindHeadline[e.stage] || slices.ContainsFunc(stages.usedBy(e.stage), func(used string) bool { return behindHeadline[used] })
	}
	assessmentShows := map[subject]bool{}
	for _, e := range candidates {
		if !assessmentShows[e.subject()] && isOfAssessment(e) {
			assessmentShows[e.subject()] = true
		}
	}
	return slices.DeleteFunc(candidates, func(e *exhibit) bool { return assessmentShows[e.subject()] && !isOfAssessment(e) })
}

// stageGraph has a run's stages by address.
type stageGraph map[string]*store.Stage

// usedBy lists the stages and inputs that a stage's arguments come from directly.
func (g stageGraph) usedBy(stage string) []string { return g[stage].Origins().Owners() }

// addWithUpstream adds to a set the stages among some addresses, and every stage that they depend on.
func (g stageGraph) addWithUpstream(set map[string]bool, addresses []string) {
	for _, address := range addresses {
		if g[address] != nil && !set[address] {
			set[address] = true
			g.addWithUpstream(set, g.usedBy(address))
		}
	}
}
