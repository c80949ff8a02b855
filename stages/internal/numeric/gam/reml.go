package gam

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// criterion is minus the log restricted quasi-likelihood in Laplace's
// approximation, with the dispersion profiled out, at the state that solve left:
//
//	(n − M)/2 ln(penalised deviance) + ½ ln|H| − ½ Σ rank × ρ
//
// n counts the observations that have weight, and M the unpenalised coefficients.
// H is the penalised information matrix of the coefficients β. The sum is over the
// splines: each has a smoothing parameter λ, with ρ = ln λ, and its rank is the
// number of its penalised coefficients.
func (p *problem) criterion(rho []float64) float64 {
	value := p.freedom()/2*math.Log(p.penalised) + p.factor.LogDet()/2
	for j, curve := range p.design.curves {
		value -= float64(curve.to-curve.from) * rho[j] / 2
	}
	return value
}

// freedom is the residual degrees of freedom, n − M.
func (p *problem) freedom() float64 {
	n := p.rows - float64(len(p.coefficients))
	for _, curve := range p.design.curves {
		n += float64(curve.to - curve.from)
	}
	return n
}

// derivatives returns the criterion's exact gradient in ρ, and a Hessian that
// leaves out how the working weights move.
func (p *problem) derivatives() ([]float64, *mat.SymDense, error) {
	var inverse mat.SymDense
	if p.factor.InverseTo(&inverse) != nil {
		return nil, nil, errSeparated
	}
	logDetGradient := p.logDetGradient()
	curves, beta := p.design.curves, p.coefficients
	n := p.freedom()
	gradient := make([]float64, len(curves))
	hessian := mat.NewSymDense(len(curves), nil)
	penalty := make([]float64, len(curves)) // λ βᵀβ over the penalised deviance
	for j, curve := range curves {
		// ln|H| depends on ρ directly, and through the coefficients.
		var trace, throughBeta float64
		for a := curve.from; a < curve.to; a++ {
			penalty[j] += p.ridge[a] * beta[a] * beta[a] / p.penalised
			trace += p.ridge[a] * inverse.At(a, a)
			for c := range beta {
				throughBeta -= logDetGradient[c] * inverse.At(c, a) * p.ridge[a] * beta[a] // dβ/dρ = −H⁻¹ λβ
			}
		}
		gradient[j] = (n*penalty[j] + trace + throughBeta - float64(curve.to-curve.from)) / 2

		for k, other := range curves[:j+1] {
			second := -n * penalty[j] * penalty[k]
			if k == j {
				second += n*penalty[j] + trace
			}
			for a := curve.from; a < curve.to; a++ {
				for b := other.from; b < other.to; b++ {
					h := inverse.At(a, b)
					second -= p.ridge[a] * p.ridge[b] * h * (h + 2*n*beta[a]*beta[b]/p.penalised)
				}
			}
			hessian.SetSym(k, j, second/2)
		}
	}
	return gradient, hessian, nil
}

// logDetGradient is the derivative of ln|H| with respect to each coefficient.
func (p *problem) logDetGradient() []float64 {
	rows := p.predictorVariances()
	for i, mean := range p.means {
		rows[i] *= p.working[i] * p.family.varianceSlope(mean)
	}
	gradient := make([]float64, len(p.coefficients))
	for c, column := range p.design.Columns {
		gradient[c] = floats.Dot(column, rows)
	}
	return gradient
}

// The search for ρ stops at a gradient below remlTolerance. It needs no upper
// bound, as the gradient fades when a spline has become a straight line.
const (
	remlTolerance = 1e-4
	longestStep   = 3
)

var errSmoothness = errors.New("the search for its smoothness did not converge, as when a spline can separate the zeros from the rest")

// smooth minimises the criterion by Newton's method from rho, which it updates.
func (p *problem) smooth(rho []float64) error {
	if err := p.solve(rho); err != nil || len(rho) == 0 {
		return err
	}
	for range 100 {
		gradient, hessian, err := p.derivatives()
		if err != nil || floats.Norm(gradient, math.Inf(1)) < remlTolerance {
			return err
		}
		step := newtonStep(gradient, hessian)
		before := p.criterion(rho)
		from := slices.Clone(rho)
		coefficients := slices.Clone(p.coefficients)
		for halvings := 0; ; halvings++ {
			floats.AddTo(rho, from, step)
			err := p.solve(rho)
			if err == nil && p.criterion(rho) <= before+1e-5 {
				break
			}
			if halvings == 12 {
				return errSmoothness
			}
			floats.Scale(0.5, step)
			copy(p.coefficients, coefficients)
		}
	}
	return errSmoothness
}

// newtonStep goes downhill along each of the Hessian's axes, whatever the
// sign of the curvature there, and no further than longestStep.
func newtonStep(gradient []float64, hessian *mat.SymDense) []float64 {
	step := make([]float64, len(gradient))
	curvatures, axes, _ := leadingEigen(hessian, len(gradient)) // on failure there are none, and the search gives up
	for j, curvature := range curvatures {
		axis := mat.Col(nil, j, axes)
		length := -floats.Dot(axis, gradient) / (math.Abs(curvature) + 1e-9)
		floats.AddScaled(step, max(-longestStep, min(length, longestStep)), axis)
	}
	return step
}
