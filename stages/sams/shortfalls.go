package sams

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// shortfalls lists the targets that any run missed, from the merged batches.
func (m *model) shortfalls(all batch) []Shortfall {
	var rows []Shortfall
	for year, y := range all.Years {
		for i, misses := range y.Misses {
			if misses == 0 {
				continue
			}
			rule := m.plan[year][i]
			row := Shortfall{
				Year:     m.args.FirstYear + year,
				Rule:     rule.Rule,
				Target:   *rule.Value,
				Share:    misses / float64(m.args.Runs),
				Achieved: y.Achieved[i] / misses,
			}
			if rule.Area != "" {
				row.Area = &rule.Area
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// warnOfShortfalls gives one warning for each rule of each area, whatever the years.
func warnOfShortfalls(env *pipeline.Env, shortfalls []Shortfall, maxF float64) {
	type miss struct {
		target string
		over   bool
	}
	var misses []miss
	years := map[miss][]int{}
	worst := map[miss]float64{} // the largest share of runs in any year
	for _, s := range shortfalls {
		m := miss{target: s.Rule, over: s.Achieved > s.Target}
		if s.Area != nil {
			m.target = "the catch of " + *s.Area
		}
		if !slices.Contains(misses, m) {
			misses = append(misses, m)
		}
		years[m] = append(years[m], s.Year)
		worst[m] = max(worst[m], s.Share)
	}
	for _, m := range misses {
		const when = " in up to %.3g%% of runs, in %s. See the table shortfalls."
		if m.over {
			env.Warnf("The areas that are not open exceed %s on their own"+when, m.target, 100*worst[m], words.List(years[m], 3))
		} else {
			env.Warnf("Fishing is capped at max_f = %g, short of %s,"+when, maxF, m.target, 100*worst[m], words.List(years[m], 3))
		}
	}
}
