package minimize

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
)

// A quasi-Newton search stops when it expects the objective to fall by less
// than one of these. A fall of d is a distance of √(2d) standard errors.
const (
	roughFall = 1e-2 // in an early phase
	fineFall  = 1e-9 // in the last
)

// point is a place on the search scale, with the objective and its gradient.
type point struct {
	u, g []float64 // the coordinates, and the gradient with respect to them
	f    float64   // the objective
}

func newPoint(n int) point { return point{u: make([]float64, n), g: make([]float64, n)} }

// maxGradient is the largest absolute gradient.
func (p *point) maxGradient() float64 { return floats.Norm(p.g, math.Inf(1)) }

// search is the state of one fit.
type search struct {
	Problem
	ctx           context.Context
	tolerance     float64
	maxIterations int

	x, grad        []float64 // of every parameter, at the last evaluation
	free           []int     // the parameters that this phase estimates
	current, trial point
	inverse        []float64 // the estimate of the inverse Hessian, by rows; nil if there is none yet

	iterations, evaluations int
}

// begin starts to estimate the parameters of a phase, and reports whether the objective is finite there.
func (s *search) begin(phase int) bool {
	s.setX(s.current.u)
	s.free, s.inverse = nil, nil
	for i, p := range s.Parameters {
		if !p.Fixed && p.Phase <= phase {
			s.free = append(s.free, i)
		}
	}
	s.current, s.trial = newPoint(len(s.free)), newPoint(len(s.free))
	for k, i := range s.free {
		s.current.u[k] = s.Parameters[i].unbounded(s.x[i])
	}
	if s.From != nil && s.From.hessian != nil && len(s.free) > 0 {
		s.borrowCurvature()
	}
	return s.evaluate(&s.current)
}

// borrowCurvature starts from the Hessian of the earlier fit. A new parameter gets a curvature of 1.
func (s *search) borrowCurvature() {
	n := len(s.free)
	earlier := make([]int, n) // each parameter's row in the earlier Hessian, or −1
	h := mat.NewSymDense(n, nil)
	for k, i := range s.free {
		earlier[k] = slices.Index(s.From.free, slices.Index(s.From.Names, s.Parameters[i].Name))
		h.SetSym(k, k, 1)
		for l := range k + 1 {
			if earlier[k] >= 0 && earlier[l] >= 0 {
				h.SetSym(k, l, s.From.hessian.At(earlier[k], earlier[l]))
			}
		}
	}
	s.useCurvature(newCurvature(h))
}

// setX sets the estimated parameters from their coordinates.
func (s *search) setX(u []float64) {
	for k, i := range s.free {
		s.x[i], _ = s.Parameters[i].natural(u[k])
	}
}

// evaluate fills in the objective and gradient at p.u, and reports whether they are finite.
func (s *search) evaluate(p *point) bool {
	s.evaluations++
	for k, i := range s.free {
		s.x[i], p.g[k] = s.Parameters[i].natural(p.u[k]) // p.g is dx/du until the chain rule below
	}
	clear(s.grad)
	p.f = s.Objective(s.x, s.grad)
	for k, i := range s.free {
		p.g[k] *= s.grad[i]
	}
	return number.IsFinite(p.f + floats.Sum(p.g))
}

// stopped reports whether the iterations have run out, or the fit was interrupted.
func (s *search) stopped() bool { return s.iterations >= s.maxIterations || s.ctx.Err() != nil }

// quasiNewton takes BFGS steps until the expected fall, and a tenth of the last one,
// are below leastFall, or no step helps (Nocedal and Wright 2006, algorithm 6.1).
// gonum's BFGS cannot start from a given Hessian or step back from a NaN.
func (s *search) quasiNewton(leastFall float64) {
	n := len(s.free)
	direction, step := make([]float64, n), make([]float64, n)
	change, work := make([]float64, n), make([]float64, n)
	lastFall := math.Inf(1)
	for !s.stopped() && s.current.maxGradient() > s.tolerance*1e-4 {
		if s.inverse == nil {
			floats.ScaleTo(direction, -1/max(floats.Norm(s.current.g, 2), 1), s.current.g)
		} else {
			multiply(direction, s.inverse, s.current.g)
			floats.Scale(-1, direction)
			expectedFall := -floats.Dot(direction, s.current.g) / 2
			if max(expectedFall, lastFall/10) < leastFall {
				return
			}
		}
		if !s.lineSearch(direction) {
			return
		}
		floats.SubTo(step, s.trial.u, s.current.u)
		floats.SubTo(change, s.trial.g, s.current.g)
		lastFall = s.current.f - s.trial.f
		s.current, s.trial = s.trial, s.current
		s.iterations++
		s.update(step, change, work)
	}
}

// update makes the inverse Hessian H agree with a step s and the change y in the gradient. hy is scratch space for Hy.
//
//	H += (1 + yᵀHy/sᵀy) ssᵀ/sᵀy − (Hy sᵀ + s yᵀH)/sᵀy
func (s *search) update(step, change, hy []float64) {
	n := len(step)
	sy := floats.Dot(step, change)
	if sy <= 0 {
		return
	}
	if s.inverse == nil {
		s.inverse = make([]float64, n*n)
		for k := range n {
			s.inverse[k*n+k] = floats.Dot(step, step) / sy
		}
	}
	multiply(hy, s.inverse, change)
	// BFGS soon corrects an H that is too large, but is slow with one too small.
	// Scaling it up first (Al-Baali 1998) saves up to three quarters of CASA's steps.
	if growth := min(sy/floats.Dot(change, hy), 100); growth > 1 {
		vector.Scale(s.inverse, s.inverse, growth)
		floats.Scale(growth, hy)
	}
	weight := (1 + floats.Dot(change, hy)/sy) / sy
	for k := range n {
		vector.AddTwoScaled(s.inverse[k*n:][:n], step, hy, weight*step[k]-hy[k]/sy, -step[k]/sy)
	}
}

// multiply sets product to matrix × v, for a square matrix that is stored by rows.
func multiply(product, matrix, v []float64) {
	for k := range product {
		product[k] = floats.Dot(matrix[k*len(v):][:len(v)], v)
	}
}
