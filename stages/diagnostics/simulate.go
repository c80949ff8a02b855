package diagnostics

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// errorOf is observed minus predicted, on the scale of an index's errors.
func errorOf(index fit.Index, observed, predicted float64) float64 {
	if index.Normal {
		return observed - predicted
	}
	return math.Log(observed / predicted)
}

// standardised is an observation's error divided by its SD.
func standardised(index fit.Index, o fit.Observation) float64 {
	return errorOf(index, o.Observed, o.Predicted) / o.SD
}

// observe replaces each observation of an index by its prediction with a new standardised error.
func observe(index fit.Index, draw func() float64) {
	for i := range index.Observations {
		switch o := &index.Observations[i]; {
		case o.Withheld:
		case index.Normal:
			o.Observed = o.Predicted + o.SD*draw()
		default:
			o.Observed = o.Predicted * math.Exp(o.SD*draw())
		}
	}
}

// simulate draws new data from the distributions that the likelihood assumes.
func simulate(fitted fit.Data, random *rand.Rand) fit.Data {
	data := fitted.Clone()
	for _, index := range data.Indices {
		if index.DF > 0 {
			observe(index, distuv.StudentsT{Sigma: 1, Nu: index.DF, Src: random}.Rand)
		} else {
			observe(index, random.NormFloat64)
		}
	}
	drawCompositions(data.Compositions, random)
	return data
}

// resample gives each index errors drawn with replacement from the fit's
// standardised residuals: those of all indices if pooled, else its own (NEFSC
// 2013, appendix A4). Catches stay as observed.
func resample(fitted fit.Data, pooled bool, random *rand.Rand) fit.Data {
	data := fitted.Clone()
	pool := residualsOf(fitted.Indices)
	for i, index := range data.Indices {
		if !pooled {
			pool = residualsOf(fitted.Indices[i : i+1])
		}
		if !index.Catch {
			observe(index, func() float64 { return pool[random.IntN(len(pool))] })
		}
	}
	drawCompositions(data.Compositions, random)
	return data
}

// residualsOf lists the standardised residuals, without catches and withheld observations.
func residualsOf(indices []fit.Index) []float64 {
	var residuals []float64
	for _, index := range indices {
		for _, o := range index.Observations {
			if !index.Catch && !o.Withheld {
				residuals = append(residuals, standardised(index, o))
			}
		}
	}
	return residuals
}

// drawCompositions makes each composition a multinomial sample of its prediction, bin by bin.
func drawCompositions(compositions []fit.Composition, random *rand.Rand) {
	for _, c := range compositions {
		if c.Withheld {
			continue
		}
		n := wholeSampleSize(c)
		left := n
		for bin, p := range conditionalChances(c.Predicted) {
			count := left * math.Floor(p) // none if p is 0, and all that are left if it is 1
			if left > 0 && p > 0 && p < 1 {
				count = distuv.Binomial{N: left, P: p, Src: random}.Rand()
			}
			c.Observed[bin] = count / n
			left -= count
		}
	}
}

// wholeSampleSize rounds the effective sample size to a count of animals.
func wholeSampleSize(c fit.Composition) float64 { return max(math.Round(c.SampleSize), 1) }

// conditionalChances is the chance of each bin, given that an animal is in no earlier one.
func conditionalChances(proportions []float64) []float64 {
	chances := make([]float64, len(proportions))
	rest := 0.0
	for bin := len(proportions) - 1; bin >= 0; bin-- {
		rest += proportions[bin]
		if rest > 0 {
			chances[bin] = proportions[bin] / rest
		}
	}
	return chances
}
