package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

const (
	// fewestForPattern is the fewest years in which a pattern can be significant.
	fewestForPattern = 7
	// smallestPattern is a size of residual, in SDs. If a whole series is within it, the signs do not matter.
	smallestPattern = 0.25
	// leastVarianceLeft is the least share of a series' variance that the fit must leave in it for a runs test.
	// What remains of a series that the fit follows closely is shared error, which comes in runs.
	leastVarianceLeft = 1.0 / 3
)

// yearly averages the residuals of each year.
func (r Residuals) yearly() (z []float64) {
	n := 0.0 // the residuals so far in this year
	for i, p := range r.Points {
		if i == 0 || p.Year != r.Points[i-1].Year {
			z = append(z, 0)
			n = 0
		}
		n++
		z[len(z)-1] += (p.Z - z[len(z)-1]) / n
	}
	return z
}

// isNoticeable reports whether a residual is large enough for its sign to matter.
func (p Residual) isNoticeable() bool {
	isLargeError := p.SD == 0 || math.Abs(p.Z*p.SD) > smallestError
	return math.Abs(p.Z) > smallestPattern && isLargeError
}

// signTest is the two-sided probability of so uneven a split of signs.
func signTest(signs stats.Signs) float64 {
	binomial := distuv.Binomial{N: float64(signs.Positive + signs.Negative), P: 0.5}
	return min(1, 2*binomial.CDF(float64(min(signs.Positive, signs.Negative))))
}

// patterns judges the signs of the residuals: too few runs (Carvalho and others
// 2021), and too many on one side. The two tests share the check's chances.
func (e Evidence) patterns() (findings []Outcome) {
	all := slices.DeleteFunc(e.residuals(OfIndex, OfProcess, ofMeanSize), func(r Residuals) bool {
		return len(r.yearly()) < fewestForPattern
	})
	count := 2 * float64(len(all))
	for _, r := range all {
		signs := stats.CountRuns(r.yearly())
		years := signs.Positive + signs.Negative
		chanceOfRuns, chanceOfSide := 1.0, 1.0
		if slices.ContainsFunc(r.Points, Residual.isNoticeable) {
			chanceOfRuns = signs.Chance()
			chanceOfSide = signTest(signs)
		}
		fail := failChance / count
		advice := "Check its unit, and any catchability that is given."
		switch r.Role {
		case ofMeanSize:
			fail = -NoLimit
			advice = "Check the selectivity, the growth and natural mortality."
		case OfProcess:
			advice = "The dynamics need the same correction every year. " + r.Advice
		}
		findings = append(findings, Below(sideCheck.Of(r.Name), chanceOfSide, doubtChance/count, fail).Saying(advice,
			"The residuals of %s are positive in %d of %d years (p = %.2g).", r.inWords(), signs.Positive, years, chanceOfSide))
		_, df := r.sumOfSquares()
		if r.Role != OfProcess && df >= leastVarianceLeft*float64(len(r.Points)) {
			findings = append(findings, Below(runsCheck.Of(r.Name), chanceOfRuns, doubtChance/count, -NoLimit).Saying(
				"The model misses a trend. Look for a change in catchability, selectivity or mortality, or for series that disagree.",
				"The residuals of %s change sign %d times in %d years (p = %.2g).", r.inWords(), max(signs.Runs-1, 0), years, chanceOfRuns))
		}
	}
	return findings
}
