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
// is binomial among the animals left. Counts are the effective sample size times
// the proportions, rounded cumulatively so that they keep their total.
func oneStepAhead(c fit.Composition, random *rand.Rand) []SizeResidual {
	n, total := wholeSampleSize(c), floats.Sum(c.Observed)
	var rows []SizeResidual
	share, counted := 0.0, 0.0
	for bin, p := range conditional(c.Predicted) {
		share += c.Observed[bin] / total
		count := math.Round(n*share) - counted
		left := n - counted
		counted += count
		if certain := left == 0 || (p == 0 && count == 0) || (p == 1 && count == left); !certain {
			rows = append(rows, SizeResidual{Series: c.Name, Year: c.Year, Lower: c.Lower[bin], Residual: quantileResidual(count, left, p, random.Float64())})
		}
	}
	return rows
}

// quantileResidual is Φ⁻¹(P(X < k) + u P(X = k)) for X binomial of size n and
// chance p, and u uniform. It works in the nearer tail, to keep its precision.
func quantileResidual(k, n, p, u float64) float64 {
	// atLeast is P(X ≥ k).
	atLeast := func(k, p float64) float64 {
		switch {
		case k <= 0:
			return 1
		case k > n:
			return 0
		}
		return mathext.RegIncBeta(k, n-k+1, p)
	}
	const least = 1e-300
	if above := u*atLeast(k+1, p) + (1-u)*atLeast(k, p); above < 0.5 {
		return -distuv.UnitNormal.Quantile(max(above, least))
	}
	below := (1-u)*atLeast(n-k+1, 1-p) + u*atLeast(n-k, 1-p)
	return distuv.UnitNormal.Quantile(max(below, least))
}
