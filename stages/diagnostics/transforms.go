package diagnostics

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// transform is an increasing map of the whole line onto itself, from the sampler's
// coordinate u to a parameter x. It returns its value, its slope, and the derivative of
// the slope's logarithm.
type transform func(u float64) (x, slope, dLogSlope float64)

// transforms are applied in order. With their Jacobian they leave a posterior as it
// is, but its ridges are straighter, so that the sampler takes longer steps.
type transforms []transform

// straighten chooses the transforms for a parameter, from its estimate and its SD given all the others.
func straighten(shape minimize.Shape, estimate, sd float64) (ts transforms) {
	// Both were chosen on the scallop example.
	const (
		knee  = 2    // in those SDs
		width = 0.15 // in the parameter's own units
	)
	if shape.LogAmount && sd > 0 {
		ts = append(ts, amountTransform(knee*sd*math.Exp(estimate)))
	}
	if shape.CeilingSD > 0 && shape.CeilingSD < width/4 {
		ts = append(ts, ceilingTransform(shape.Ceiling+2*shape.CeilingSD, width, shape.CeilingSD/width))
	}
	return ts
}

// softplus is ln(1 + e^u) and its slope.
func softplus(u float64) (y, slope float64) {
	e := math.Exp(-math.Abs(u))
	if u < 0 {
		return math.Log1p(e), e / (1 + e)
	}
	return u + math.Log1p(e), 1 / (1 + e)
}

// amountTransform is for x, the logarithm of an amount. Well below the knee, where a lognormal prior
// dominates, u follows that logarithm. Above it, where the data observe sums, u follows the amount itself.
//
//	x = ln(knee × ln(1 + e^u))
//
// The knee is an amount, in the unit of e^x.
func amountTransform(knee float64) transform {
	return func(u float64) (x, slope, dLogSlope float64) {
		amount, share := softplus(u)
		return math.Log(knee * amount), share / amount, 1 - share - share/amount
	}
}

// ceilingTransform has a slope that falls from 1 to least as x nears a ceiling, over
// about the given width, so that a steep penalty there does not set the size of every step.
func ceilingTransform(ceiling, width, least float64) transform {
	return func(u float64) (x, slope, dLogSlope float64) {
		over, share := softplus((u - ceiling) / width)
		slope = 1 - (1-least)*share
		return u - (1-least)*width*over, slope, -(1 - least) * share * (1 - share) / width / slope
	}
}

// natural applies the transforms. Its results are those of [coordinate.natural].
func (ts transforms) natural(u float64) (x, slope, logJacobian, jacobianSlope float64) {
	if ts == nil {
		return u, 1, 0, 0
	}
	x, slope = u, 1
	for _, next := range ts {
		var nextSlope, dLogSlope float64
		x, nextSlope, dLogSlope = next(x)
		jacobianSlope += dLogSlope * slope
		slope *= nextSlope
	}
	return x, slope, math.Log(slope), jacobianSlope
}

// inverse finds u by bisection.
func (ts transforms) inverse(x float64) float64 {
	if ts == nil {
		return x
	}
	low, _ := stats.Bisect(-700, 1e12, 100, func(u float64) bool {
		trial, _, _, _ := ts.natural(u)
		return trial < x
	})
	return low
}

// conditionalSDs returns the SD of each parameter when all the others are fixed, or zero where that is unknown.
func conditionalSDs(r *minimize.Result) []float64 {
	sds := make([]float64, len(r.X))
	var free []int
	for i, se := range r.SE {
		if se > 0 {
			free = append(free, i)
		}
	}
	if free == nil {
		return sds
	}
	var covariance, hessian mat.SymDense
	var cholesky mat.Cholesky
	covariance.SubsetSym(r.Covariance, free)
	if cholesky.Factorize(&covariance) && cholesky.InverseTo(&hessian) == nil {
		for k, i := range free {
			sds[i] = 1 / math.Sqrt(hessian.At(k, k))
		}
	}
	return sds
}
