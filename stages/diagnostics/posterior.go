package diagnostics

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/mcmc"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// coordinate maps the whole line onto one estimated parameter's range. Unlike
// the minimiser's transform it is one to one, as a change of variables must be.
type coordinate struct {
	position     int // among the parameters
	lower, upper float64
	transforms   transforms // for a parameter without bounds
}

// natural returns x, dx/du, the log Jacobian ln|dx/du| up to a constant, and its derivative.
func (c coordinate) natural(u float64) (x, slope, logJacobian, jacobianSlope float64) {
	switch noLower, noUpper := math.IsInf(c.lower, 0), math.IsInf(c.upper, 0); {
	case noLower && noUpper:
		return c.transforms.natural(u)
	case noUpper:
		e := math.Exp(u)
		return c.lower + e, e, u, 1
	case noLower:
		e := math.Exp(u)
		return c.upper - e, -e, u, 1
	}
	width := c.upper - c.lower
	p := 1 / (1 + math.Exp(-u))
	return c.lower + width*p, width * p * (1 - p), math.Log(p * (1 - p)), 1 - 2*p
}

// unbounded is the inverse of natural, kept finite at a bound.
func (c coordinate) unbounded(x float64) float64 {
	above, below := max(x-c.lower, 1e-6), max(c.upper-x, 1e-6)
	switch noLower, noUpper := math.IsInf(c.lower, 0), math.IsInf(c.upper, 0); {
	case noLower && noUpper:
		return c.transforms.inverse(x)
	case noLower || noUpper:
		return math.Log(min(above, below))
	}
	return math.Log(above / below)
}

// density is e^−objective in the coordinates, with their Jacobian.
func density(s *study, coordinates []coordinate) mcmc.Density {
	evaluator := s.model.Evaluator()
	x := slices.Clone(s.result.X)
	grad, slopes := make([]float64, len(x)), make([]float64, len(coordinates))
	return mcmc.Density{
		Log: func(u, gradU []float64) (log float64) {
			for k, c := range coordinates {
				var logJacobian float64
				x[c.position], slopes[k], logJacobian, gradU[k] = c.natural(u[k])
				log += logJacobian
			}
			clear(grad)
			log -= evaluator.Objective(x, grad)
			for k, c := range coordinates {
				gradU[k] -= grad[c.position] * slopes[k]
			}
			return log
		},
		Report: func([]float64) []float64 { return s.values(x, evaluator.Report()) },
	}
}

// coordinatesOf gives each estimated parameter a coordinate. It also returns the
// coordinates as parameters for the minimiser, which start at the fit's estimates.
func coordinatesOf(base *fitted) (coordinates []coordinate, starts []minimize.Parameter) {
	sds := conditionalSDs(base.result)
	for i, p := range base.model.Parameters() {
		if p.Fixed {
			continue
		}
		estimate := base.result.X[i]
		lower, upper := p.Bounds()
		c := coordinate{position: i, lower: lower, upper: upper, transforms: straighten(p.Shape, estimate, sds[i])}
		coordinates = append(coordinates, c)
		starts = append(starts, minimize.Parameter{Name: p.Name, Start: c.unbounded(estimate)})
	}
	return coordinates, starts
}

// newPosterior finds the mode in the sampler's coordinates. The normal
// approximation there is the first metric, and chains start from it at twice its spread.
func newPosterior(ctx context.Context, s *study) (mcmc.Posterior, error) {
	coordinates, starts := coordinatesOf(s.fitted)
	p := mcmc.Posterior{NewDensity: func() mcmc.Density { return density(s, coordinates) }}
	if coordinates == nil {
		return p, unsupported.Invalidf("model", "Every parameter of the model is fixed, so there is nothing to sample.\nEstimate at least one parameter in the fit.")
	}
	for _, e := range s.entries {
		p.Names = append(p.Names, e.String())
	}
	logDensity := p.NewDensity().Log
	negated := func(u, grad []float64) float64 {
		value := logDensity(u, grad)
		floats.Scale(-1, grad)
		return -value
	}
	mode, err := minimize.Args{}.Minimize(ctx, minimize.Problem{Parameters: starts, Objective: negated})
	if err != nil {
		return p, err
	}
	var cholesky mat.Cholesky
	if mode.Covariance == nil || !cholesky.Factorize(mode.Covariance) {
		return p, codes.NotDetermined.Failf("The posterior has no mode, and may be improper. %s\nGive those parameters bounds or priors, or fix them.", mode.Verdict)
	}
	var root mat.TriDense
	cholesky.LTo(&root)
	p.Covariance = mode.Covariance
	p.Start = func(random *rand.Rand) []float64 {
		u := mat.NewVecDense(len(starts), nil)
		for k := range starts {
			u.SetVec(k, 2*random.NormFloat64())
		}
		u.MulVec(&root, u)
		return floats.AddTo(make([]float64, len(starts)), mode.X, u.RawVector().Data)
	}
	return p, nil
}
