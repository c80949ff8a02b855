package growth

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Curve is von Bertalanffy growth in which L∞ and K are normal among
// individuals. In t years a shell of height H grows by
//
//	max(0, L∞ − H) × (1 − e^(−max(0, K) t))
type Curve struct {
	Linf        float64 `arg:"linf" unit:"mm" above:"0" doc:"Mean asymptotic height."`
	K           float64 `arg:"k" unit:"1/yr" above:"0" doc:"Mean growth coefficient."`
	LinfSD      float64 `arg:"linf_sd" unit:"mm" min:"0" doc:"SD of the asymptotic height among individuals; not its standard error."`
	KSD         float64 `arg:"k_sd" unit:"1/yr" min:"0" doc:"SD of the growth coefficient among individuals; not its standard error."`
	Correlation float64 `arg:"correlation" default:"0" min:"-1" max:"1" doc:"Correlation of the two among individuals."`
}

// Shares below this are dropped, which keeps the matrix banded.
const negligible = 1e-9

// individuals are the part of a population that has one value of K.
type individuals struct {
	share        float64
	closed       float64 // the part of the gap to L∞ that they close: 1 − e^−Kt
	linf, linfSD float64 // given K
}

// individuals divides the population by K for the trapezoid rule. The step is
// finer the more K matters beside L∞, whose spread smooths the integrand.
func (c Curve) individuals(years, smallest float64) []individuals {
	if c.KSD == 0 {
		return []individuals{{1, -math.Expm1(-c.K * years), c.Linf, c.LinfSD}}
	}
	const reach, mostSteps = 5.5, 200 // in SDs of K, and on each side
	linfSD := c.LinfSD * math.Sqrt(1-c.Correlation*c.Correlation)
	steps := mostSteps
	if linfSD > 0 {
		steepness := (math.Abs(c.Linf-smallest)*c.KSD/c.K + math.Abs(c.Correlation)*c.LinfSD) / linfSD
		steps = int(min(mostSteps, math.Ceil(1.25*reach*math.Hypot(1, steepness))))
	}
	all := make([]individuals, 0, 2*steps+1)
	for i := -steps; i <= steps; i++ {
		z := reach * float64(i) / float64(steps)
		all = append(all, individuals{
			share:  distuv.UnitNormal.Prob(z) * reach / float64(steps),
			closed: -math.Expm1(-max(0, c.K+z*c.KSD) * years),
			linf:   c.Linf + z*c.Correlation*c.LinfSD,
			linfSD: linfSD,
		})
	}
	return all
}

// integrateCurve fills in where the bin from edges[0] to edges[1] ends, with
// shares[0] for staying.
func integrateCurve(shares, edges []float64, population []individuals) {
	last := len(shares) - 1
	for _, some := range population {
		reached := 1.0
		for to := 0; to < last && some.share*reached > negligible/1000; to++ {
			beyond := some.passing(edges[0], edges[1], edges[to+1])
			shares[to] += some.share * (reached - beyond)
			reached = beyond
			if to+1 == last {
				shares[last] += some.share * beyond
			}
		}
	}
	for to, share := range shares {
		if share < negligible {
			shares[to] = 0
		}
	}
	floats.Scale(1/floats.Sum(shares), shares)
}

// passing is the share of heights spread evenly from lower to upper that grow
// past an edge. Height H does so if L∞ > H + (edge − H)/closed, which is linear
// in H, so the mean of that normal tail over the bin has a closed form.
func (in individuals) passing(lower, upper, edge float64) float64 {
	if in.closed == 0 {
		return 0
	}
	spare := func(height float64) float64 { return in.linf - height - (edge-height)/in.closed }
	low, high := spare(lower), spare(upper)
	if high-low < 1e-6 { // growth is complete, wherever it starts
		return (meanPositive(high+1e-6, in.linfSD) - meanPositive(high, in.linfSD)) / 1e-6
	}
	return (meanPositive(high, in.linfSD) - meanPositive(low, in.linfSD)) / (high - low)
}

// meanPositive is the mean of max(0, X) for normal X, whose derivative by the
// mean is P(X > 0).
func meanPositive(mean, sd float64) float64 {
	if math.Abs(mean) >= 7*sd {
		return max(0, mean)
	}
	standard, _, _ := stats.Normals().MeanPositive(mean / sd)
	return sd * standard
}
