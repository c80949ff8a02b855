package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// moments are the mean and the sample variance of the tows' catches. The
// variance of one tow is left at zero.
func moments(tows []*tow) (mean, variance catch) {
	n := float64(len(tows))
	mean, variance = make(catch, len(tows[0].catch)), make(catch, len(tows[0].catch))
	for _, t := range tows {
		floats.Add(mean, t.catch)
	}
	for j := range mean {
		mean[j] /= n
	}
	for _, t := range tows {
		for j, x := range t.catch {
			variance[j] += square(x-mean[j]) / max(n-1, 1)
		}
	}
	return mean, variance
}

// weighting returns the weight by which a stratum's mean catch per tow is multiplied.
type weighting func(*cell) float64

// areaShare weights the strata for the stratified mean per tow.
func (y *year) areaShare() weighting {
	area := 0.0
	for _, c := range y.cells {
		area += c.area
	}
	return func(c *cell) float64 { return c.area / area }
}

// expansion weights the strata for the whole stock:
//
//	(1 + outside allowance) × area / (swept area × efficiency)
func (s *survey) expansion(c *cell) float64 {
	return (1 + s.OutsideAllowance) * c.area / (s.standardArea * c.efficiency)
}

// estimate is a weighted sum over the strata.
type estimate struct {
	total, variance catch
	sampled         float64 // the part of the primary quantity that comes from strata with tows
}

// estimate sums a year's strata, of which the fractions f were sampled.
//
//	total = Σ w mean        variance = Σ w² (1 − f) s²/n + Σ (CV of a factor × the total it multiplies)²
//
// w is a stratum's weighting, and its n tows have that mean catch and the sample
// variance s². The last sum is over the adjustments, each of which multiplied
// the catches of some tows by an uncertain factor.
func (s *survey) estimate(y *year, w weighting) estimate {
	width := firstClass + len(s.classes)
	e := estimate{total: make(catch, width), variance: make(catch, width)}
	for _, c := range y.cells {
		if len(c.tows) > 0 {
			floats.AddScaled(e.total, w(c), c.mean)
			floats.AddScaled(e.variance, square(w(c))*(1-c.fraction)/float64(len(c.tows)), c.variance)
		}
	}
	for i, a := range s.Adjustments {
		adjusted := make(catch, width) // the part of the total that this adjustment multiplied
		cv := a.CV
		if a.BySize != nil {
			cv = 1 // addWeighted applies each size's own CV
		}
		for _, c := range y.cells {
			for _, t := range c.tows {
				if slices.Contains(t.adjustments, i) {
					t.addWeighted(adjusted, w(c)/float64(len(c.tows)), s.factors[i].cv)
				}
			}
		}
		for j, x := range adjusted {
			e.variance[j] += square(cv * x)
		}
	}
	e.addPredicted(y, w, s.primary)
	return e
}

// addPredicted adds the strata that have only a prediction. They take
// the sizes and mean weight of the sampled strata, and share their error, to
// which each adds its own error of prediction.
func (e *estimate) addPredicted(y *year, w weighting, primary int) {
	e.sampled = e.total[primary]
	if e.sampled == 0 || math.IsNaN(e.sampled) {
		return
	}
	raise, raiseVariance := 1.0, 0.0
	for _, c := range y.cells {
		share := w(c) * c.predicted / e.sampled
		raise += share
		raiseVariance += square(share * c.predictedCV)
	}
	for j, x := range e.total {
		e.total[j] = raise * x
		e.variance[j] = square(raise)*e.variance[j] + raiseVariance*square(x)
	}
}

// cv is the CV of quantity j with a further independent error, or nil if the total is zero or unknown.
func (e *estimate) cv(j int, further float64) *float64 {
	if math.IsNaN(e.total[j] + e.variance[j]) {
		return nil
	}
	return stats.Sum{Total: e.total[j], Variance: e.variance[j]}.CV(further)
}

func square(x float64) float64 { return x * x }
