package minimize

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
)

// A quasi-Newton search stops when it expects the objective to fall by less
// than one of these. A fall of d is a distance of √(2d) standard errors.
const (
	roughly = 1e-2 // in an early phase
	closely = 1e-9
)

// point is a place on the search scale, with the objective and its gradient.
type point struct {
	u, g []float64
	f    float64
}

func newPoint(n int) point { return point{u: make([]float64, n), g: make([]float64, n)} }

// steepest is the largest absolute gradient.
func (p *point) steepest() float64 { return floats.Norm(p.g, math.Inf(1)) }

// search is the state of one fit.
type search struct {
	Problem
	ctx       context.Context
	tolerance float64
	limit     int

	x, grad   []float64 // of every parameter, at the last evaluation
	free      []int     // the parameters that this phase estimates
	at, trial point
	inverse   []float64 // the estimate of the inverse Hessian, by rows; nil if there is none yet

	iterations, evaluations int
}

// begin sets free the parameters of a phase, and reports whether it can start.
func (s *search) begin(phase int) bool {
	s.place(s.at.u)
	s.free, s.inverse = nil, nil
	for i, p := range s.Parameters {
		if !p.Fixed && p.Phase <= phase {
			s.free = append(s.free, i)
		}
	}
	s.at, s.trial = newPoint(len(s.free)), newPoint(len(s.free))
	for k, i := range s.free {
		s.at.u[k] = s.Parameters[i].unbounded(s.x[i])
	}
	if s.From != nil && s.From.hessian != nil && len(s.free) > 0 {
		s.borrowCurvature()
	}
	return s.evaluate(&s.at)
}

// borrowCurvature starts from the Hessian of the earlier fit.
func (s *search) borrowCurvature() {
	n := len(s.free)
	earlier, h := make([]int, n), mat.NewSymDense(n, nil)
	for k, i := range s.free {
		earlier[k] = slices.Index(s.From.free, slices.Index(s.From.Names, s.Parameters[i].Name))
		h.SetSym(k, k, 1)
		for l := range k + 1 {
			if earlier[k] >= 0 && earlier[l] >= 0 {
				h.SetSym(k, l, s.From.hessian.At(earlier[k], earlier[l]))
			}
		}
	}
	s.adopt(newCurvature(h))
}

// place sets x from u.
func (s *search) place(u []float64) {
	for k, i := range s.free {
		s.x[i], _ = s.Parameters[i].natural(u[k])
	}
}

// evaluate fills in the objective and gradient at p.u, and reports whether they are finite.
func (s *search) evaluate(p *point) bool {
	s.evaluations++
	for k, i := range s.free {
		s.x[i], p.g[k] = s.Parameters[i].natural(p.u[k])
	}
	clear(s.grad)
	p.f = s.Objective(s.x, s.grad)
	for k, i := range s.free {
		p.g[k] *= s.grad[i]
	}
	total := p.f + floats.Sum(p.g)
	return !math.IsNaN(total) && !math.IsInf(total, 0)
}

func (s *search) stopped() bool { return s.iterations >= s.limit || s.ctx.Err() != nil }

// quasiNewton takes BFGS steps until the expected fall is below enough and
// stays there, or no step helps (Nocedal and Wright 2006, algorithm 6.1).
// gonum's BFGS cannot start from a given Hessian or step back from a NaN.
func (s *search) quasiNewton(enough float64) {
	n := len(s.free)
	direction, step, change, work := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for fell := math.Inf(1); !s.stopped() && s.at.steepest() > s.tolerance*1e-4; {
		if s.inverse == nil {
			floats.ScaleTo(direction, -1/max(floats.Norm(s.at.g, 2), 1), s.at.g)
		} else {
			multiply(direction, s.inverse, s.at.g)
			floats.Scale(-1, direction)
			if expected := -floats.Dot(direction, s.at.g) / 2; max(expected, fell/10) < enough {
				return
			}
		}
		if !s.lineSearch(direction) {
			return
		}
		floats.SubTo(step, s.trial.u, s.at.u)
		floats.SubTo(change, s.trial.g, s.at.g)
		fell = s.at.f - s.trial.f
		s.at, s.trial = s.trial, s.at
		s.iterations++
		s.update(step, change, work)
	}
}

// update makes the inverse Hessian H agree with a step s and the change y in the gradient.
//
//	H += (1 + yᵀHy/sᵀy) ssᵀ/sᵀy − (Hy sᵀ + s yᵀH)/sᵀy
func (s *search) update(step, change, hy []float64) {
	n, sy := len(step), floats.Dot(step, change)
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
	// BFGS soon mends an H that is too large, but is slow with one too small.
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

func multiply(product, matrix, v []float64) {
	for k := range product {
		product[k] = floats.Dot(matrix[k*len(v):][:len(v)], v)
	}
}
