package diagnostics

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// oneStepAhead gives the residuals of a multinomial sample, from the smallest
// size up (Trijoulet and others 2023). Given the smaller sizes, a bin's count
// is binomial among the remaining animals. Counts are the effective sample size times
// the proportions, rounded cumulatively so that they keep their total. A bin whose
// count is certain, such as the last one, has no residual.
func oneStepAhead(c fit.Composition, random *rand.Rand) []SizeResidual {
	n := wholeSampleSize(c)
	total := floats.Sum(c.Observed)
	var rows []SizeResidual
	var cumulativeShare, counted float64
	for bin, p := range conditionalChances(c.Predicted) {
		cumulativeShare += c.Observed[bin] / total
		count := math.Round(n*cumulativeShare) - counted
		remaining := n - counted
		counted += count
		isCertain := remaining == 0 || (p == 0 && count == 0) || (p == 1 && count == remaining)
		if isCertain {
			continue
		}
		residual := quantileResidual(count, remaining, p, random.Float64())
		rows = append(rows, SizeResidual{Series: c.Name, Year: c.Year, Lower: c.Lower[bin], Residual: residual})
	}
	return rows
}

// quantileResidual is Φ⁻¹(P(X < k) + u P(X = k)) for X binomial of size n and
// chance p, and u uniform. It works in the nearer tail, to keep its precision.
func quantileResidual(k, n, p, u float64) float64 {
	// atLeast is the probability of count or more successes in n trials with the given chance.
	atLeast := func(count, chance float64) float64 {
		switch {
		case count <= 0:
			return 1
		case count > n:
			return 0
		}
		return mathext.RegIncBeta(count, n-count+1, chance)
	}
	const least = 1e-300 // keeps the quantile finite
	above := u*atLeast(k+1, p) + (1-u)*atLeast(k, p)
	if above < 0.5 {
		return -distuv.UnitNormal.Quantile(max(above, least))
	}
	// The lower tail of the successes is the upper tail of the failures.
	below := (1-u)*atLeast(n-k+1, 1-p) + u*atLeast(n-k, 1-p)
	return distuv.UnitNormal.Quantile(max(below, least))
}
