package discards

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// greatestRatio is above the worst of shrimp trawls, and far below 1,000 kg to the t.
const greatestRatio = 100

// review warns of ratios that no fleet has, and of absences that count as zero.
func review(env *pipeline.Env, fleets []*fleetYear, rows []fleetRow) {
	var extreme, unlanded, absent []string
	years, fished := map[int]bool{}, map[string][]int{}
	for i, f := range fleets {
		years[f.year], fished[f.name()] = true, append(fished[f.name()], f.year)
		switch name := fmt.Sprint(f.name(), " in ", f.year); {
		case rows[i].Ratio == nil:
		case *rows[i].Ratio > greatestRatio:
			extreme = append(extreme, name)
		case slices.ContainsFunc(f.quarters[:], func(q quarter) bool { return q.landings == 0 && len(q.kept) > 0 && slices.Max(q.kept) > 0 }):
			unlanded = append(unlanded, name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(fished)) {
		own := fished[name]
		for _, year := range slices.Sorted(maps.Keys(years)) {
			if own[0] < year && year < own[len(own)-1] && !slices.Contains(own, year) {
				absent = append(absent, fmt.Sprint(name, " in ", year))
			}
		}
	}
	if extreme != nil {
		env.Warnf("Discards are over %d times the kept weight for %s. Check that discard and kept have one unit.", greatestRatio, words.List(extreme, 6))
	}
	if unlanded != nil {
		env.Warnf("Observed trips kept a catch in a quarter whose landings are 0, for %s. The discards are too low if landings are missing.", words.List(unlanded, 6))
	}
	if absent != nil {
		env.Warnf("The landings have no row for %s, between years with rows, so the totals count no discards for it. If it did not fish, add a row with 0 trips.", words.List(absent, 6))
	}
}
