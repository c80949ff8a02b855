package combine

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// review warns of units that are on different scales or are one unit twice, and
// of columns that some unit gave and the whole lacks.
func review(env *pipeline.Env, r Result, byYear map[int][]Year) {
	names := []string{"biomass_se", "abundance", "abundance_se", "recruits", "fishable", "f_se", "catch", "spawning_biomass"}
	cells := func(y Year) []*float64 {
		return []*float64{y.BiomassSE, y.Abundance, y.AbundanceSE, y.Recruits, y.Fishable, y.FSE, y.Catch, y.SpawningBiomass}
	}
	var lost []string
	var apart []int
	for _, w := range r.Years {
		var weights []float64
		for _, u := range byYear[w.Year.Year] {
			for j, cell := range cells(u) {
				if cell != nil && cells(w)[j] == nil && !slices.Contains(lost, names[j]) {
					lost = append(lost, names[j])
				}
			}
			if u.Abundance != nil && *u.Abundance > 0 && u.Biomass > 0 {
				weights = append(weights, u.Biomass / *u.Abundance)
			}
		}
		if weights != nil && slices.Max(weights) > 100*slices.Min(weights) {
			apart = append(apart, w.Year.Year)
		}
	}
	if lost != nil {
		env.Warnf("The whole stock has no %s in some years, though a unit has. Each needs every unit's value, and f_se the standard error of f_weights' column.", words.List(lost, len(lost)))
	}
	if apart != nil {
		env.Warnf("The units' mean weights differ over 100-fold in %s. Check that every biomass is in t and every abundance in millions.", words.List(apart, 10))
	}
	units := slices.Collect(slices.Chunk(r.Units, len(r.Years)))
	for i, unit := range units {
		var rates plausible.Catches
		for _, y := range unit {
			if y.Catch != nil {
				rates.Add(y.Year.Year.Year, stats.Ratio(*y.Catch, y.Biomass))
			}
		}
		rates.Report(env, unit[0].Unit)
		for _, other := range units[:i] {
			if len(unit) > 2 && slices.EqualFunc(unit, other, func(a, b UnitYear) bool { return a.Biomass == b.Biomass && a.F == b.F }) {
				env.Warnf("%s and %s have the same biomass and F in every year. Check that one table is not given twice.", other[0].Unit, unit[0].Unit)
			}
		}
	}
}
