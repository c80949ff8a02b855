package discards

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// doubtfulRatio is a ratio of discards to kept weight above that of the worst shrimp
// trawls, and far below the 1,000 that discards in kg and kept weight in t would give.
const doubtfulRatio = 100

// review warns of ratios that no fleet has, and of absences that count as zero.
func review(env *pipeline.Env, fleets []*fleetYear, rows []fleetRow) {
	var extreme, unlanded []string
	for i, f := range fleets {
		if rows[i].Ratio == nil {
			continue
		}
		name := fmt.Sprint(f.name(), " in ", f.year)
		switch {
		case *rows[i].Ratio > doubtfulRatio:
			extreme = append(extreme, name)
		case slices.ContainsFunc(f.quarters[:], keptButNotLanded):
			unlanded = append(unlanded, name)
		}
	}
	if extreme != nil {
		env.Warnf("Discards are over %d times the kept weight for %s. Check that discard and kept have one unit.", doubtfulRatio, words.List(extreme, 6))
	}
	if unlanded != nil {
		env.Warnf("Observed trips kept a catch in a quarter whose landings are 0, for %s. The discards are too low if landings are missing.", words.List(unlanded, 6))
	}
	if absent := absentYears(fleets); absent != nil {
		env.Warnf("The landings have no row for %s, between years with rows, so the totals count no discards for it. If it did not fish, add a row with 0 trips.", words.List(absent, 6))
	}
}

// keptButNotLanded reports whether an observed trip kept a catch in a quarter without landings.
func keptButNotLanded(q quarter) bool {
	return q.landings == 0 && len(q.kept) > 0 && slices.Max(q.kept) > 0
}

// absentYears names each fleet in the years between its first and last in which
// only other fleets have landings. The fleets are in order of year.
func absentYears(fleets []*fleetYear) (absent []string) {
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
				absent = append(absent, fmt.Sprint(name, " in ", year))
			}
		}
	}
	return absent
}
