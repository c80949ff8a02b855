package survey

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// reviewCatches chooses the primary quantity, and warns of counts and weights that are missing or disagree.
func (s *survey) reviewCatches(env *pipeline.Env) error {
	var uncounted, unweighed []*tow
	var contrary []string
	for _, t := range s.used {
		if math.IsNaN(t.catch[kg]) {
			unweighed = append(unweighed, t)
		}
		if math.IsNaN(t.catch[number]) {
			s.primary = kg
			uncounted = append(uncounted, t)
		} else if s.Bins == nil && t.catch[number] == 0 && t.catch[kg] > 0 {
			contrary = append(contrary, t.name())
		}
	}
	s.bothHaveGaps = uncounted != nil && unweighed != nil
	for _, t := range s.tows {
		t.rawCatch = t.catch[s.primary]
	}
	if len(uncounted) < len(s.used) {
		for _, tows := range splitByYear(uncounted) {
			codes.NoEstimate.About(fmt.Sprint("abundance ", tows[0].year)).Warnf(env, "There is a weight but no count for %s, so there is no abundance for %d.\n"+
				"If you need one, fill in number, for example from a mean weight.", describeTows(tows), tows[0].year)
		}
	}
	for _, tows := range splitByYear(unweighed) {
		codes.NoEstimate.About(fmt.Sprint("biomass ", tows[0].year)).Warnf(env, "There is a count but no weight for %s, so there is no biomass for %d.\n"+
			"If you need one, fill in kg, for example from a mean weight.", describeTows(tows), tows[0].year)
	}
	if len(contrary) > 0 {
		weightWithoutAnimals.Warnf(env, "There is a weight but a number of 0 for tow %s.\nIf the catch was not counted, leave the number empty.", words.List(contrary, 5))
	}
	if s.Bins == nil && s.hasWeights {
		s.warnOfZeroWeights(env)
	}
	return nil
}

// warnOfZeroWeights warns if over 5% of the animals are in tows with a kg of 0.
// A few are expected, as small animals may weigh nothing on a deck scale.
func (s *survey) warnOfZeroWeights(env *pipeline.Env) {
	var animals, weightless float64
	for _, t := range s.used {
		if n := t.catch[number]; n > 0 {
			animals += n
			if t.catch[kg] == 0 {
				weightless += n
			}
		}
	}
	if weightless > 0.05*animals {
		zeroWeights.Warnf(env, "Tows with %.0f%% of the animals have a kg of 0, so the biomass may be too low.\nIf they were not weighed, leave their kg empty.", 100*weightless/animals)
	}
}

// noteUnused reports the arguments and columns that were given but have no effect.
func (s *survey) noteUnused(env *pipeline.Env) {
	s.expectTotals()
	if s.StationArea != nil && (s.Strata.Column("area_nm2") != nil || s.Strata.Column("area_km2") != nil) {
		env.Notef("The strata's areas are not used: station_area sets them.")
	}
	if s.FinitePopulation != "stations" && ifPresent(s.Strata, "stations") != nil {
		finding.UnusedColumn.About("stations").Warnf(env, "The strata's column stations is not used.\n"+
			"If it is the number that could be sampled, set finite_population = \"stations\". Otherwise rename it.")
	}
	if s.BorrowYears > 1 && s.Unsampled != "borrow" {
		env.Notef("borrow_years is not used, because unsampled is %q.", s.Unsampled)
	}
	if s.Resample == "naive" && s.Bootstrap == 0 {
		env.Notef("resample is not used, because there are no draws.")
	}
	if s.SingleTow != "collapse" && ifPresent(s.Strata, "neighbour") != nil {
		env.Notef("The strata's neighbours are not used, because single_tow is %q.", s.SingleTow)
	}
	if len(s.LeaveOut) > 0 {
		env.Notef("Strata left out on purpose: %s.", words.List(s.LeaveOut, 20))
	}
	if s.SweptArea == "" && s.TowLength == nil && s.TowArea != nil {
		for _, name := range s.Tows.Names() {
			if namesEffort(name) && varies(s.Tows.Column(name)) {
				finding.UnusedColumn.About(name).Warnf(env, "The tows' column %q is not used, so each tow is taken to sweep tow_area.\n"+
					"Set swept_area or tow_length. If the catches are already standardised, leave the column out with select.", name)
			}
		}
	}
	if c := ifPresent(s.Tows, "quadrats"); c != nil && s.QuadratArea == nil && s.SweptArea == "" && varies(c) {
		finding.UnusedColumn.About("quadrats").Warnf(env, "The tows' column quadrats is not used, so each station is taken to cover tow_area.\n"+
			"Give quadrat_area in its place. If the counts are already standardised, leave the column out with select.")
	}
	if slices.ContainsFunc(s.strata, func(h *stratum) bool { return h.weight != nil && h.weight.InterceptSE+h.weight.SlopeSE > 0 }) {
		env.Notef("The errors of the height-weight relation are not in the CV of the biomass.")
	}
}

// reviewAreas reports strata that are too large or too small for their areas to be in the right unit.
func (s *survey) reviewAreas(env *pipeline.Env) {
	const greatestShelf = 2e6 // nm2, more than any surveyed sea
	var crowded []string      // strata that are smaller than one tow
	area := 0.0
	for _, h := range s.strata {
		area += h.area
	}
	for _, y := range s.years {
		for _, c := range y.cells {
			if len(c.own) > 0 && c.own[0].swept > 1.001*c.area && !slices.Contains(crowded, c.label) {
				crowded = append(crowded, c.label)
			}
		}
	}
	if area > greatestShelf {
		codes.SuspectUnit.About("strata").Flagf(env, "The strata cover %s nm2, which is more than any shelf sea.\nCheck the unit of their areas.", words.Number(area))
	}
	if len(crowded) > 0 {
		codes.SuspectUnit.About("tow_area").Warnf(env, "One tow sweeps more than the whole of stratum %s.\nCheck the units of both areas.", words.List(crowded, 5))
	}
}

// namesEffort reports whether a column's name suggests the area or the length of a tow.
func namesEffort(column string) bool {
	return strings.Contains(column, "swept") || slices.Contains([]string{"tow_area", "tow_length", "tow_distance"}, column)
}

// varies reports whether a column has more than one value.
func varies(c *pipeline.Column) bool {
	for i := range c.Len() {
		if c.Text(i) != c.Text(0) {
			return true
		}
	}
	return false
}
