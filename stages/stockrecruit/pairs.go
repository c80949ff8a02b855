package stockrecruit

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

const fewestPairs = 5

// pair matches each year's recruits with the biomass that spawned them.
func pair(env *pipeline.Env, a Args) ([]Pair, error) {
	var problems []error
	byYear := make(map[int]Year, len(a.Years))
	for _, y := range a.Years {
		if earlier, repeated := byYear[y.Year]; repeated {
			return nil, finding.RepeatedRow.Invalidf("years",
				"%d is at %v and at %v.\nGive the years of one stock, or add up several units with sum_by.", y.Year, earlier.Place, y.Place)
		}
		byYear[y.Year] = y
	}
	years := slices.SortedFunc(slices.Values(a.Years), func(x, y Year) int { return cmp.Compare(x.Year, y.Year) })

	var pairs []Pair
	var unpaired []int
	for _, y := range years {
		tooEarly := y.Year-a.Lag < years[0].Year || (a.FirstYear != nil && y.Year < *a.FirstYear)
		tooLate := a.LastYear != nil && y.Year > *a.LastYear
		if tooEarly || tooLate {
			continue
		}
		parents := byYear[y.Year-a.Lag]
		switch {
		case y.Recruits == nil || parents.Biomass == nil:
			unpaired = append(unpaired, y.Year)
		case *y.Recruits == 0 && a.Errors == lognormal:
			problems = append(problems, finding.BadCell.Invalidf("years",
				"%d has no recruits (%v), which is impossible with lognormal errors.\nSet errors = \"square_root\".", y.Year, y.Place))
		default:
			pairs = append(pairs, Pair{Year: y.Year, SpawningYear: parents.Year, Biomass: *parents.Biomass, Recruits: *y.Recruits})
		}
	}
	if excluded := len(years) - len(pairs) - len(unpaired); excluded > 0 {
		env.Notef("Not fitted, for the lag or by first_year and last_year: the recruits of %s.", words.Count(excluded, "year"))
	}
	if len(unpaired) > 0 {
		finding.UnusedRows.About("years").Warnf(env, "Left out %s without recruits, or without the biomass that spawned them: %s.\n"+
			"Fill in those values, or exclude the years with first_year and last_year.", words.Count(len(unpaired), "year"), words.List(unpaired, 10))
	}
	switch {
	case len(problems) > 0:
		return nil, errors.Join(problems...)
	case len(pairs) < fewestPairs:
		return nil, codes.TooFew.Invalidf("years", "With a lag of %d there are %d pairs of biomass and recruits, and at least %d are needed.\n"+
			"Add years, or check lag, first_year and last_year.", a.Lag, len(pairs), fewestPairs)
	case !slices.ContainsFunc(pairs, func(p Pair) bool { return p.Recruits > 0 }):
		return nil, codes.Impossible.Invalidf("years", "Every year has zero recruits.\nCheck the column recruits.")
	case a.Form != Constant && !slices.ContainsFunc(pairs, func(p Pair) bool { return p.Biomass != pairs[0].Biomass }):
		return nil, codes.NotDetermined.Invalidf("years", "Every year has the same biomass, so no curve can be fitted.\nSet form = %q.", Constant)
	}
	return pairs, nil
}

// reviewPairs warns of years that may be missing values or in another unit, and
// of residuals that are autocorrelated. It returns their autocorrelation.
func reviewPairs(env *pipeline.Env, pairs []Pair) float64 {
	var biomass, recruits, residuals []float64
	for _, p := range pairs {
		biomass = append(biomass, p.Biomass)
		recruits = append(recruits, p.Recruits)
		residuals = append(residuals, p.Residual)
	}
	medianBiomass := stats.Quantiles(biomass, 0.5)[0]
	medianRecruits := stats.Quantiles(recruits, 0.5)[0]
	for _, p := range pairs {
		oddBiomass := max(p.Biomass/medianBiomass, medianBiomass/p.Biomass) > 200
		oddRecruits := medianRecruits > 0 && p.Recruits > 500*medianRecruits
		if oddBiomass || oddRecruits {
			codes.Outlier.InYear(p.Year).Warnf(env, "The recruits of %d, or the biomass that spawned them, differ from the median by a factor of hundreds.\n"+
				"Check that every year is in millions and t.", p.Year)
		}
	}
	if last := len(pairs) - 1; slices.Index(recruits, 0) == last {
		zeroInLastYear.InYear(pairs[last].Year).Warnf(env,
			"Only the last year, %d, has zero recruits, and that zero is fitted.\nIf the recruits are not yet known, leave the cell empty.", pairs[last].Year)
	}
	rho := stats.Autocorrelation(residuals)
	if rho > 2.58/math.Sqrt(float64(len(pairs))) { // independent residuals exceed this in about 0.5% of fits
		codes.NotIndependent.About("residuals").Warnf(env, "The residuals have an autocorrelation of %.2g, but the standard errors assume independent years.\n"+
			"Allow for standard errors that are about %.2g times as large.", rho, math.Sqrt((1+rho)/(1-rho)))
	}
	return rho
}
