package diagnostics

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// bend is a rising map of the whole line onto itself. It returns its value, its
// slope, and the derivative of the slope's logarithm.
type bend func(u float64) (x, slope, logSlopeSlope float64)

// bends are applied in order. With their Jacobian they leave a posterior as it
// is, but its ridges are straighter, so that the sampler takes longer steps.
type bends []bend

// straighten chooses the bends for a parameter, from its estimate and its SD given all the others.
func straighten(shape minimize.Shape, estimate, sd float64) (b bends) {
	const knee, width = 2, 0.15 // in those SDs, and in the parameter; chosen on the scallop example
	if shape.LogAmount && sd > 0 {
		b = append(b, amountBend(knee*sd*math.Exp(estimate)))
	}
	if shape.CeilingSD > 0 && shape.CeilingSD < width/4 {
		b = append(b, ceilingBend(shape.Ceiling+2*shape.CeilingSD, width, shape.CeilingSD/width))
	}
	return b
}

// softplus is ln(1 + e^u) and its slope.
func softplus(u float64) (y, slope float64) {
	e := math.Exp(-math.Abs(u))
	if u < 0 {
		return math.Log1p(e), e / (1 + e)
	}
	return u + math.Log1p(e), 1 / (1 + e)
}

// amountBend moves the logarithm of an amount well below the knee, where a
// lognormal prior rules, and the amount itself above it, where sums are observed.
//
//	x = ln(knee × ln(1 + e^u))
func amountBend(knee float64) bend {
	return func(u float64) (x, slope, logSlopeSlope float64) {
		amount, share := softplus(u)
		return math.Log(knee * amount), share / amount, 1 - share - share/amount
	}
}

// ceilingBend slows from a slope of 1 to the least as it nears a ceiling, over
// about a width, so that a steep penalty there does not set the size of every step.
func ceilingBend(ceiling, width, least float64) bend {
	return func(u float64) (x, slope, logSlopeSlope float64) {
		over, share := softplus((u - ceiling) / width)
		slope = 1 - (1-least)*share
		return u - (1-least)*width*over, slope, -(1 - least) * share * (1 - share) / width / slope
	}
}

// natural is as [coordinate.natural].
func (b bends) natural(u float64) (x, slope, logJacobian, jacobianSlope float64) {
	if b == nil {
		return u, 1, 0, 0
	}
	x, slope = u, 1
	for _, next := range b {
		var own, logSlopeSlope float64
		x, own, logSlopeSlope = next(x)
		jacobianSlope += logSlopeSlope * slope
		slope *= own
	}
	return x, slope, math.Log(slope), jacobianSlope
}

// inverse finds u by bisection.
func (b bends) inverse(x float64) float64 {
	if b == nil {
		return x
	}
	low, _ := stats.Bisect(-700, 1e12, 100, func(u float64) bool {
		at, _, _, _ := b.natural(u)
		return at < x
	})
	return low
}

// conditionalSDs are those of each parameter with all the others held, or zero where that is unknown.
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
	if covariance.SubsetSym(r.Covariance, free); cholesky.Factorize(&covariance) && cholesky.InverseTo(&hessian) == nil {
		for k, i := range free {
			sds[i] = 1 / math.Sqrt(hessian.At(k, k))
		}
	}
	return sds
}
