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
	s.invert()
	if !s.done.slopes {
		s.Value(e) // computes the reported nodes
		s.differentiate(s.reported)
		s.done.slopes = true
	}
	t := e.terms[0]
	scale := t.weight * s.cells[t.factor].y * s.cells[t.node].d1
	scratch := s.before
	return scale * scale * s.inverse.quadratic(s.g.supportOf(t.node), s.slopesOf(t.node), scratch)
}

// Joint gives the mode of some states at θ, and their covariance, with that of
// the parameters: H⁻¹ + D V Dᵀ, where D = dû/dθ. V may be nil. The mode is nil
// if there is none.
func (s *Solver) Joint(states []Expr, theta []float64, v *mat.SymDense) ([]float64, *mat.SymDense) {
	if math.IsNaN(s.Objective(theta, nil)) {
		return nil, nil
	}
	n := len(states)
	mode := make([]float64, n)
	at := make([]int32, n) // the positions among all the states
	for k, e := range states {
		mode[k] = s.Value(e)
		at[k] = s.g.supportOf(e.terms[0].node)[0]
	}
	covariance := mat.NewSymDense(n, nil)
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
	d := s.modeSlopes(at, theta)
	for k := range n {
		for l := range k + 1 {
			covariance.SetSym(k, l, covariance.At(k, l)+mat.Inner(d.RowView(k), v, d.RowView(l)))
		}
	}
	return mode, covariance
}

// modeSlopes is dû/dθ for the states at the given positions. Each column is the
// difference of the Newton steps on either side of θ. It leaves the solver at θ.
func (s *Solver) modeSlopes(at []int32, theta []float64) *mat.Dense {
	const h = 1e-5
	d := mat.NewDense(len(at), len(theta), nil)
	moved := make([]float64, len(theta))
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
	return d
}

// Innovation is a residual's error of prediction from those added before it.
type Innovation struct {
	// Z is in standard deviations. It is NaN if the earlier residuals cannot
	// predict this one: a state's own process, or the first observation of a state with a flat prior.
	Z float64
	// Spread is that standard deviation, divided by the residual's own.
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
	fit := recursiveFit{factor: s.hessian.zeroed(), right: make([]float64, n), row: make([]float64, n)}
	innovations := make([]Innovation, len(s.g.residuals))
	for r, i := range s.g.residuals {
		innovations[r] = fit.add(s.g.supportOf(i), s.slopesOf(i), s.Standardised(Residual(r)))
	}
	return innovations
}

// recursiveFit is a least-squares fit of the states to the rows so far, kept as a QR factorisation.
type recursiveFit struct {
	factor band      // the upper triangular R
	right  []float64 // the rotated right-hand side
	row    []float64 // scratch space, which is zero between calls
	newest int       // the last state that any row has reached
}

// add takes a residual z, with its slopes at some states, and eliminates each state from it by a Givens rotation.
func (f *recursiveFit) add(states []int32, slopes []float64, z float64) Innovation {
	if len(states) == 0 {
		return Innovation{Z: z, Spread: 1}
	}
	for p, j := range states {
		f.row[j] = slopes[p]
	}
	first := int(states[0])
	f.newest = max(f.newest, int(states[len(states)-1]))
	negligible := 1e-9 * floats.Norm(slopes, 2)
	spread := 1.0
	for j := first; j <= f.newest && !math.IsNaN(z); j++ {
		pivot := f.factor.row(j)
		if pivot[0] == 0 && math.Abs(f.row[j]) <= negligible {
			continue
		}
		radius := math.Hypot(pivot[0], f.row[j])
		cos, sin := pivot[0]/radius, f.row[j]/radius
		spread /= cos
		for k, x := range pivot {
			y := f.row[j+k]
			pivot[k] = cos*x + sin*y
			f.row[j+k] = cos*y - sin*x
		}
		right := f.right[j]
		f.right[j] = cos*right + sin*z
		z = cos*z - sin*right
		if cos == 0 { // this is the first row to inform state j, so nothing predicts it
			z = math.NaN()
		}
	}
	clear(f.row[first : f.newest+1])
	return Innovation{Z: z, Spread: spread}
}
