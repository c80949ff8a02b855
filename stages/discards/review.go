package discards

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// doubtfulRatio is a ratio of discards to kept weight above that of the worst shrimp
// trawls, and far below the 1,000 that discards in kg and kept weight in t would give.
const doubtfulRatio = 100

// review warns of ratios that no fleet has, and of absences that count as zero.
func review(env *pipeline.Env, fleets []*fleetYear, rows []fleetRow) {
	var extreme []string
	for i, f := range fleets {
		switch {
		case rows[i].Ratio == nil:
		case *rows[i].Ratio > doubtfulRatio:
			extreme = append(extreme, fmt.Sprint(f.name(), " in ", f.year))
		case slices.ContainsFunc(f.quarters[:], keptButNotLanded):
			missingLandings.About(subject(f.name(), f.year)).Warnf(env, "Observed trips of %s in %d kept a catch in a quarter whose landings are 0.\n"+
				"Add the landings of that quarter, or the discards are too low.", f.name(), f.year)
		}
	}
	if extreme != nil {
		codes.SuspectUnit.About("discard").Warnf(env, "Discards are over %d times the kept weight for %s.\n"+
			"Check that discard and kept have the same unit.", doubtfulRatio, words.List(extreme, 6))
	}
	warnOfAbsentYears(env, fleets)
}

// subject names a fleet and a year as the subject of a warning.
func subject(fleet string, year int) string {
	if fleet == unnamedFleet {
		return fmt.Sprint(year)
	}
	return fmt.Sprint(fleet, " ", year)
}

// keptButNotLanded reports whether an observed trip kept a catch in a quarter without landings.
func keptButNotLanded(q quarter) bool {
	return q.landings == 0 && len(q.kept) > 0 && slices.Max(q.kept) > 0
}

// warnOfAbsentYears names each fleet in the years between its first and last in which
// only other fleets have landings. The fleets are in order of year.
func warnOfAbsentYears(env *pipeline.Env, fleets []*fleetYear) {
	allYears := map[int]bool{}
	yearsOf := map[string][]int{}
	for _, f := range fleets {
		allYears[f.year] = true
		yearsOf[f.name()] = append(yearsOf[f.name()], f.year)
	}
	for _, name := range slices.Sorted(maps.Keys(yearsOf)) {
		own := yearsOf[name]
		first, last := own[0], own[len(own)-1]
		for _, year := range slices.Sorted(maps.Keys(allYears)) {
			if first < year && year < last && !slices.Contains(own, year) {
				missingLandings.About(subject(name, year)).Warnf(env, "The landings have no row for %s in %d, so the totals count no discards for it.\n"+
					"Add its landings, or a row with 0 trips if it did not fish.", name, year)
			}
		}
	}
}
