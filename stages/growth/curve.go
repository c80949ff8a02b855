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

// growthGroup is the part of a population that has one value of K.
type growthGroup struct {
	share        float64 // of the population
	gapClosed    float64 // the part of the gap to L∞ that its shells close: 1 − e^−Kt
	linf, linfSD float64 // the mean and SD of L∞, given K
}

// groups divides the population by K, at the nodes of the trapezoid rule. The
// spread of L∞ smooths the integrand, so the nodes are closer the more K matters
// relative to L∞. K matters most at the smallest height.
func (c Curve) groups(years, smallest float64) []growthGroup {
	if c.KSD == 0 {
		return []growthGroup{{share: 1, gapClosed: -math.Expm1(-c.K * years), linf: c.Linf, linfSD: c.LinfSD}}
	}
	const (
		reach     = 5.5 // SDs of K on each side of its mean
		mostSteps = 200 // on each side
	)
	linfSD := c.LinfSD * math.Sqrt(1-c.Correlation*c.Correlation)
	steps := mostSteps
	if linfSD > 0 {
		steepness := (math.Abs(c.Linf-smallest)*c.KSD/c.K + math.Abs(c.Correlation)*c.LinfSD) / linfSD
		steps = int(min(mostSteps, math.Ceil(1.25*reach*math.Hypot(1, steepness))))
	}
	groups := make([]growthGroup, 0, 2*steps+1)
	for i := -steps; i <= steps; i++ {
		z := reach * float64(i) / float64(steps)
		groups = append(groups, growthGroup{
			share:     distuv.UnitNormal.Prob(z) * reach / float64(steps),
			gapClosed: -math.Expm1(-max(0, c.K+z*c.KSD) * years),
			linf:      c.Linf + z*c.Correlation*c.LinfSD,
			linfSD:    linfSD,
		})
	}
	return groups
}

// integrateCurve sets the shares of the bin from edges[0] to edges[1] that end in
// each bin from there up. The first share is the one that stays.
func integrateCurve(shares, edges []float64, groups []growthGroup) {
	last := len(shares) - 1
	for _, group := range groups {
		reached := 1.0 // the share of the group that grows at least into the bin
		for to := 0; to < last && group.share*reached > negligible/1000; to++ {
			beyond := group.shareBeyond(edges[0], edges[1], edges[to+1])
			shares[to] += group.share * (reached - beyond)
			reached = beyond
			if to+1 == last {
				shares[last] += group.share * beyond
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

// shareBeyond is the share of heights, spread evenly from lower to upper, that grow
// beyond an edge. Height H does so if L∞ > H + (edge − H)/gapClosed. That limit is
// linear in H, so the mean of the normal tail over the bin has a closed form.
func (g growthGroup) shareBeyond(lower, upper, edge float64) float64 {
	if g.gapClosed == 0 {
		return 0
	}
	// margin is how far the mean L∞ is above that limit.
	margin := func(height float64) float64 { return g.linf - height - (edge-height)/g.gapClosed }
	low, high := margin(lower), margin(upper)
	if high-low < 1e-6 { // every shell reaches its L∞, whatever its starting height
		return (meanPositive(high+1e-6, g.linfSD) - meanPositive(high, g.linfSD)) / 1e-6
	}
	return (meanPositive(high, g.linfSD) - meanPositive(low, g.linfSD)) / (high - low)
}

// meanPositive is the mean of max(0, X) for normal X, whose derivative by the
// mean is P(X > 0).
func meanPositive(mean, sd float64) float64 {
	if math.Abs(mean) >= 7*sd {
		return max(0, mean)
	}
	standard, _, _ := stats.SharedNormalTable().MeanPositive(mean / sd)
	return sd * standard
}
