package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

const (
	// fewestForPattern is the fewest years in which a pattern can be beyond chance.
	fewestForPattern = 7
	// faintest is the residual, in SDs, under which a whole series is too close to its fit for signs to matter.
	faintest = 0.25
	// leastLeft is the least share of a series' variance that the fit must leave in it for a runs test.
	// What remains of a series that the fit follows closely is shared error, which comes in runs.
	leastLeft = 1.0 / 3
)

// yearly averages the residuals of each year.
func (r Residuals) yearly() (z []float64) {
	n := 0.0
	for i, p := range r.Points {
		if i == 0 || p.Year != r.Points[i-1].Year {
			z, n = append(z, 0), 0
		}
		n++
		z[len(z)-1] += (p.Z - z[len(z)-1]) / n
	}
	return z
}

// patterns judges the signs of the residuals: too few runs (Carvalho and others
// 2021), and too many on one side. The two tests share the check's chances.
func (e Evidence) patterns() (findings []Finding) {
	all := slices.DeleteFunc(e.residuals(OfIndex, OfProcess, ofMeanSize), func(r Residuals) bool {
		return len(r.yearly()) < fewestForPattern
	})
	count := 2 * float64(len(all))
	for _, r := range all {
		signs := stats.CountRuns(r.yearly())
		years := signs.Positive + signs.Negative
		chanceOfRuns := signs.Chance()
		chanceOfSide := min(1, 2*distuv.Binomial{N: float64(years), P: 0.5}.CDF(float64(min(signs.Positive, signs.Negative))))
		if !slices.ContainsFunc(r.Points, func(p Residual) bool {
			return math.Abs(p.Z) > faintest && (p.SD == 0 || math.Abs(p.Z*p.SD) > slightest)
		}) {
			chanceOfRuns, chanceOfSide = 1, 1
		}
		fail, advice := failChance/count, "Check its unit, and any catchability that is given."
		switch r.Role {
		case ofMeanSize:
			fail, advice = -NoLimit, "Check the selectivity, the growth and natural mortality."
		case OfProcess:
			advice = "The dynamics need the same correction every year. " + r.Advice
		}
		findings = append(findings, Below(Pattern, subject("side", r.Name), chanceOfSide, doubtChance/count, fail).Saying(advice,
			"The residuals of %s are positive in %d of %d years (p = %.2g).", r.what(), signs.Positive, years, chanceOfSide))
		if _, freedom := r.sums(); r.Role != OfProcess && freedom >= leastLeft*float64(len(r.Points)) {
			findings = append(findings, Below(Pattern, subject("runs", r.Name), chanceOfRuns, doubtChance/count, -NoLimit).Saying(
				"The model misses a trend. Look for a change in catchability, selectivity or mortality, or for series that disagree.",
				"The residuals of %s change sign %d times in %d years (p = %.2g).", r.what(), max(signs.Runs-1, 0), years, chanceOfRuns))
		}
	}
	return findings
}
