package laplace

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// invert finds H⁻¹ within the band, once for a mode.
func (s *Solver) invert() {
	if !s.done.inverse {
		s.hessian.invert(s.inverse)
		s.done.inverse = true
	}
}

// Variance is that of a state, or of a result of [Graph.Keep] or [Graph.Apply],
// if the parameters are known: gᵀH⁻¹g for its gradient g. The whole variance
// adds that of its value at the mode as θ varies, by the delta method (Kass and
// Steffey 1989), which the minimiser gives for a derived quantity.
func (s *Solver) Variance(e Expr) float64 {
	if len(e.terms) != 1 {
		panic("laplace: the variance of a sum that was not kept")
	}
	if s.invert(); !s.done.slopes {
		s.Value(e)
		s.differentiate(s.reported)
		s.done.slopes = true
	}
	t := e.terms[0]
	scale := t.weight * s.cells[t.factor].y * s.cells[t.of].d1
	return scale * scale * s.inverse.quadratic(s.g.supportOf(t.of), s.slopesOf(t.of), s.before)
}

// Joint gives the mode of some states at θ, and their covariance, with that of
// the parameters: H⁻¹ + D V Dᵀ, where D = dû/dθ. V may be nil. The mode is nil
// if there is none.
func (s *Solver) Joint(states []Expr, theta []float64, v *mat.SymDense) ([]float64, *mat.SymDense) {
	if math.IsNaN(s.Objective(theta, nil)) {
		return nil, nil
	}
	n := len(states)
	mode, at, covariance := make([]float64, n), make([]int32, n), mat.NewSymDense(n, nil)
	for k, e := range states {
		mode[k], at[k] = s.Value(e), s.g.supportOf(e.terms[0].of)[0]
	}
	for k := range at {
		clear(s.step)
		s.step[at[k]] = 1
		s.hessian.solve(s.step)
		for l := range k + 1 {
			covariance.SetSym(k, l, s.step[at[l]])
		}
	}
	if v == nil {
		return mode, covariance
	}
	// A column of D is the difference of the Newton steps on either side of θ.
	const h = 1e-5
	d, moved := mat.NewDense(n, len(theta), nil), make([]float64, len(theta))
	for p := range theta {
		for _, side := range []float64{h, -h} {
			copy(moved, theta)
			moved[p] += side
			s.setParameters(moved)
			s.evaluate()
			s.newtonStep()
			for k := range at {
				d.Set(k, p, d.At(k, p)+s.step[at[k]]/(2*side))
			}
		}
	}
	s.Objective(theta, nil)
	for k := range n {
		for l := range k + 1 {
			covariance.SetSym(k, l, covariance.At(k, l)+mat.Inner(d.RowView(k), v, d.RowView(l)))
		}
	}
	return mode, covariance
}

// Innovation is a residual's error of prediction from those added before it.
type Innovation struct {
	// Z is in standard deviations. It is NaN if the earlier residuals cannot
	// predict this one: a state's own process, or a first look at a flat prior.
	Z float64
	// Spread is that standard deviation, over the residual's own.
	Spread float64
}

// OneStepAhead gives each residual's innovation, with the model made linear at
// the mode (Thygesen and others 2017). They are independent and standard normal
// if it is right.
//
// They are the recursive residuals of least squares: each row in turn is rotated
// into a triangular factor, and what is left of it is its error.
func (s *Solver) OneStepAhead() []Innovation {
	n := len(s.u)
	factor, right, row := s.hessian.blank(), make([]float64, n), make([]float64, n)
	errors, newest := make([]Innovation, len(s.g.residuals)), 0
	for r, i := range s.g.residuals {
		at, left := s.g.supportOf(i), s.cells[i].d1
		if errors[r] = (Innovation{left, 1}); len(at) == 0 {
			continue
		}
		for p, j := range at {
			row[j] = s.slopesOf(i)[p]
		}
		newest = max(newest, int(at[len(at)-1]))
		negligible := 1e-9 * floats.Norm(s.slopesOf(i), 2)
		for j := int(at[0]); j <= newest && !math.IsNaN(left); j++ {
			pivot := factor.row(j)
			if pivot[0] == 0 && math.Abs(row[j]) <= negligible {
				continue
			}
			radius := math.Hypot(pivot[0], row[j])
			cos, sin := pivot[0]/radius, row[j]/radius
			errors[r].Spread /= cos
			for k, x := range pivot {
				pivot[k], row[j+k] = cos*x+sin*row[j+k], cos*row[j+k]-sin*x
			}
			if right[j], left = cos*right[j]+sin*left, cos*left-sin*right[j]; cos == 0 {
				left = math.NaN()
			}
		}
		errors[r].Z = left
		clear(row[at[0] : newest+1])
	}
	return errors
}
