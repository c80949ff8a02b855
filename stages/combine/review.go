package combine

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// review warns of signs that the units do not belong together.
func review(env *pipeline.Env, r Result, byYear map[int][]Year) {
	warnOfLostColumns(env, r.Years, byYear)
	warnOfScales(env, r.Years, byYear)
	units := slices.Collect(slices.Chunk(r.Units, len(r.Years)))
	for i, unit := range units {
		warnOfCatches(env, unit)
		for _, other := range units[:i] {
			warnOfDuplicate(env, other, unit)
		}
	}
}

// warnOfLostColumns warns of columns that some unit has and the whole stock lacks.
func warnOfLostColumns(env *pipeline.Env, totals []Year, byYear map[int][]Year) {
	names := []string{"biomass_se", "abundance", "abundance_se", "recruits", "fishable", "f_se", "catch", "spawning_biomass"}
	cells := func(y Year) []*float64 {
		return []*float64{y.BiomassSE, y.Abundance, y.AbundanceSE, y.Recruits, y.Fishable, y.FSE, y.Catch, y.SpawningBiomass}
	}
	var lost []string
	for _, total := range totals {
		totalCells := cells(total)
		for _, unit := range byYear[total.calendarYear()] {
			for j, cell := range cells(unit) {
				if cell != nil && totalCells[j] == nil && !slices.Contains(lost, names[j]) {
					lost = append(lost, names[j])
				}
			}
		}
	}
	for _, column := range lost {
		codes.NoEstimate.About(column).Warnf(env, "The whole stock has no %s in some years, although a unit has.\n"+
			"Give the column for every unit. For f_se, also give the standard error of the column that f_weights names.", column)
	}
}

// warnOfScales warns if the units' mean weights are so far apart that one must be in another unit of measure.
func warnOfScales(env *pipeline.Env, totals []Year, byYear map[int][]Year) {
	var years []int
	for _, total := range totals {
		var meanWeights []float64
		for _, unit := range byYear[total.calendarYear()] {
			if unit.Abundance != nil && *unit.Abundance > 0 && unit.Biomass > 0 {
				meanWeights = append(meanWeights, unit.Biomass / *unit.Abundance)
			}
		}
		if meanWeights != nil && slices.Max(meanWeights) > 100*slices.Min(meanWeights) {
			years = append(years, total.calendarYear())
		}
	}
	if years != nil {
		codes.SuspectUnit.About("mean weight").Warnf(env,
			"The units' mean weights differ over 100-fold in %s.\nCheck that every biomass is in t and every abundance in millions.", words.List(years, 10))
	}
}

// warnOfCatches warns if a unit's catch is implausible for its biomass.
func warnOfCatches(env *pipeline.Env, unit []UnitYear) {
	var rates plausible.Catches
	for _, y := range unit {
		if y.Catch != nil {
			rates.Add(y.calendarYear(), stats.Ratio(*y.Catch, y.Biomass))
		}
	}
	rates.Report(env, unit[0].Unit)
}

// warnOfDuplicate warns if two units seem to be one table given twice.
func warnOfDuplicate(env *pipeline.Env, first, second []UnitYear) {
	same := func(a, b UnitYear) bool { return a.Biomass == b.Biomass && a.F == b.F }
	if len(first) > 2 && slices.EqualFunc(first, second, same) {
		identicalUnits.About(first[0].Unit+" "+second[0].Unit).Warnf(env,
			"%s and %s have the same biomass and F in every year.\nCheck that one table is not given twice.", first[0].Unit, second[0].Unit)
	}
}
