package sams

import (
	"fmt"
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
		rule, area string
		over       bool
	}
	var misses []miss
	years := map[miss][]int{}
	worst := map[miss]float64{} // the largest share of runs in any year
	for _, s := range shortfalls {
		m := miss{rule: s.Rule, over: s.Achieved > s.Target}
		override(&m.area, s.Area)
		if !slices.Contains(misses, m) {
			misses = append(misses, m)
		}
		years[m] = append(years[m], s.Year)
		worst[m] = max(worst[m], s.Share)
	}
	for _, m := range misses {
		subject, target := m.rule, "the limit on "+m.rule
		if m.area != "" {
			subject, target = m.area, "the catch of "+m.area
		}
		when := fmt.Sprintf("in up to %.3g%% of runs, in %s", 100*worst[m], words.Years(years[m]))
		if m.over {
			limitExceeded.About(subject).Warnf(env, "The areas that are not open exceed %s on their own %s.\n"+
				"Raise the limit, or lower their F or catch. The table shortfalls has the details.", target, when)
		} else {
			targetNotReached.About(subject).Warnf(env, "Fishing is capped at max_f = %g, short of %s, %s.\n"+
				"Check the target and its unit. The table shortfalls has the details.", maxF, target, when)
		}
	}
}
