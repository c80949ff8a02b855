package stockrecruit

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

const fewestPairs = 5

// pair matches each year's recruits with the biomass that spawned them.
func pair(env *pipeline.Env, a Args) ([]Pair, error) {
	var problems []error
	byYear := make(map[int]Year, len(a.Years))
	for _, y := range a.Years {
		if earlier, repeated := byYear[y.Year]; repeated {
			return nil, pipeline.Invalidf("years", "Repeated year",
				"%d is at %v and at %v. Give one stock's years; sum_by adds up several units.", y.Year, earlier.Place, y.Place)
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
			problems = append(problems, pipeline.Invalidf("years", "Zero recruits with lognormal errors",
				"%d has no recruits (%v), and zero has no logarithm. Set errors = \"square_root\".", y.Year, y.Place))
		default:
			pairs = append(pairs, Pair{Year: y.Year, SpawningYear: parents.Year, Biomass: *parents.Biomass, Recruits: *y.Recruits})
		}
	}
	if excluded := len(years) - len(pairs) - len(unpaired); excluded > 0 {
		env.Notef("Not fitted, for the lag or by first_year and last_year: the recruits of %s.", words.Count(excluded, "year"))
	}
	if len(unpaired) > 0 {
		env.Warnf("Left out %s that lack recruits, or the biomass that spawned them: %s.", words.Count(len(unpaired), "year"), words.List(unpaired, 10))
	}
	switch {
	case len(problems) > 0:
		return nil, errors.Join(problems...)
	case len(pairs) < fewestPairs:
		return nil, pipeline.Invalidf("years", "Too few years",
			"With a lag of %d there are %d pairs of biomass and recruits, and at least %d are needed.", a.Lag, len(pairs), fewestPairs)
	case !slices.ContainsFunc(pairs, func(p Pair) bool { return p.Recruits > 0 }):
		return nil, pipeline.Invalidf("years", "No recruits", "Every year has zero recruits.")
	case a.Form != Constant && !slices.ContainsFunc(pairs, func(p Pair) bool { return p.Biomass != pairs[0].Biomass }):
		return nil, pipeline.Invalidf("years", "Biomass never changes", "A curve cannot be fitted at one biomass. Set form = %q.", Constant)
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
	var odd []int
	for _, p := range pairs {
		oddBiomass := max(p.Biomass/medianBiomass, medianBiomass/p.Biomass) > 200
		oddRecruits := medianRecruits > 0 && p.Recruits > 500*medianRecruits
		if oddBiomass || oddRecruits {
			odd = append(odd, p.Year)
		}
	}
	if odd != nil {
		env.Warnf("The recruits of %s, or their parents' biomass, are hundreds of times from the median. Check that every year is in millions and t.", words.List(odd, 10))
	}
	if last := len(pairs) - 1; slices.Index(recruits, 0) == last {
		env.Warnf("Only the last year, %d, has zero recruits, and it is fitted. If they are not yet known, leave the cell empty.", pairs[last].Year)
	}
	rho := stats.Autocorrelation(residuals)
	if rho > 2.58/math.Sqrt(float64(len(pairs))) { // independent residuals exceed this in about 0.5% of fits
		env.Warnf("The residuals run in spells (autocorrelation %.2g), but the standard errors take the years as independent. They may be too small by a factor of %.2g.", rho, math.Sqrt((1+rho)/(1-rho)))
	}
	return rho
}
