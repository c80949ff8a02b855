package minimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Limits on the least eigenvalue of the Hessian, scaled to a unit diagonal.
const (
	doubtful = 1e-4 // below this, forward differences are too coarse
	singular = 1e-8 // below this, some parameters cannot be told apart
)

// flat is a curvature so slight that the standard error would be thousands of
// times the parameter's scale.
const flat = 1e-7

// curvature is the Hessian at one point.
type curvature struct {
	hessian  *mat.SymDense
	inverse  *mat.SymDense // made positive definite, if the Hessian is not
	jacobian *mat.Dense    // of the derived quantities
	definite bool
	doubtful bool
	weak     []float64 // each parameter's share in the directions without curvature
}

// finish converges in the last phase, and returns the curvature at the end.
// Newton steps reuse one Hessian, which is measured again only if they go far.
func (s *search) finish() *curvature {
	if len(s.free) == 0 {
		return nil
	}
	s.quasiNewton(closely)
	if s.SkipErrors {
		if s.polish(); s.at.steepest() <= s.tolerance {
			return nil
		}
	}
	var c *curvature
	for round, central := 0, false; round < 8 && s.ctx.Err() == nil; round++ {
		c = s.measure(central)
		if s.stopped() {
			break
		}
		before, fBefore := slices.Clone(s.at.u), s.at.f
		s.adopt(c)
		s.polish()
		near := floats.Distance(before, s.at.u, math.Inf(1)) < 1e-3 && fBefore-s.at.f < 1e-6
		if near && (central || !c.doubtful) {
			break
		}
		central = c.doubtful
	}
	if c != nil && c.doubtful && s.at.steepest() > s.tolerance && !s.stopped() {
		s.settle(c)
		c = s.measure(true)
	}
	return c
}

// settle goes down to the floor of a curved, all but flat valley. Newton steps
// run along it and end a little up its side, so that rounding would decide the
// verdict. Damped ones leave the flat direction alone (Levenberg 1944).
func (s *search) settle(c *curvature) {
	const damping, steps = 0.1, 5
	damped := mat.NewSymDense(len(s.free), nil)
	damped.CopySym(c.hessian)
	for k := range s.free {
		damped.SetSym(k, k, damped.At(k, k)+damping)
	}
	limit, c := s.limit, newCurvature(damped)
	defer func() { s.limit = limit }()
	for step := 0; step < steps && s.at.steepest() > s.tolerance/100; step++ {
		s.limit = min(limit, s.iterations+1)
		s.adopt(c)
		s.quasiNewton(0)
	}
}

// polish goes on until the gradient is far below the tolerance, or stops falling.
func (s *search) polish() {
	limit := s.limit
	defer func() { s.limit = limit }()
	for range 50 {
		f, steepest := s.at.f, s.at.steepest()
		s.limit = min(limit, s.iterations+5)
		s.quasiNewton(0)
		if s.at.steepest() < s.tolerance/100 || (s.at.steepest() > steepest/2 && f-s.at.f < closely) {
			return
		}
	}
}

func (s *search) adopt(c *curvature) {
	n := len(s.free)
	s.inverse = make([]float64, n*n)
	mat.NewDense(n, n, s.inverse).Copy(c.inverse)
}

// measure takes differences of the exact gradient, and of the derived
// quantities in the same evaluations.
func (s *search) measure(central bool) *curvature {
	n := len(s.free)
	// probe returns the gradient and then the derived quantities, with u[k] moved by h.
	probe := func(into []float64, k int, h float64) []float64 {
		copy(s.trial.u, s.at.u)
		s.trial.u[k] += h
		s.evaluate(&s.trial)
		into = append(into[:0], s.trial.g...)
		if s.Derived != nil {
			into = append(into, s.Derived(s.x)...)
		}
		return into
	}
	var above []float64
	below := probe(nil, 0, 0)
	slopes := mat.NewDense(n, len(below), nil)
	for k := 0; k < n && s.ctx.Err() == nil; k++ {
		h := 1e-7 * max(math.Abs(s.at.u[k]), 1)
		width := h
		if central {
			h, width = 50*h, 100*h
			below = probe(below, k, -h)
		}
		above = probe(above, k, h)
		floats.Scale(1/width, floats.SubTo(slopes.RawRowView(k), above, below))
	}
	hessian := mat.NewSymDense(n, nil)
	for k := range n {
		for l := range k + 1 {
			hessian.SetSym(k, l, (slopes.At(k, l)+slopes.At(l, k))/2)
		}
	}
	c := newCurvature(hessian)
	if len(below) > n {
		c.jacobian = mat.DenseCopyOf(slopes.Slice(0, n, n, len(below)).T())
	}
	return c
}

// newCurvature inverts a Hessian, after scaling it to a unit diagonal so that
// the parameters' units do not matter.
func newCurvature(hessian *mat.SymDense) *curvature {
	n := hessian.SymmetricDim()
	c := &curvature{hessian: hessian, inverse: mat.NewSymDense(n, nil), weak: make([]float64, n)}
	scale, scaled := make([]float64, n), mat.NewSymDense(n, nil)
	for k := range n {
		if d := math.Abs(hessian.At(k, k)); d > flat {
			scale[k] = 1 / math.Sqrt(d)
		}
		for l := range k + 1 {
			if h := hessian.At(k, l) * scale[k] * scale[l]; !math.IsNaN(h) && !math.IsInf(h, 0) {
				scaled.SetSym(k, l, h)
			}
		}
	}
	// The trace of the inverse is at least the reciprocal of the least eigenvalue.
	var cholesky mat.Cholesky
	c.definite = cholesky.Factorize(scaled) && cholesky.InverseTo(c.inverse) == nil && c.inverse.Trace() < 1/doubtful
	if !c.definite {
		c.invertByEigenvalues(scaled)
	}
	for k := range n {
		if scale[k] == 0 {
			scale[k] = 1
		}
		for l := range k + 1 {
			c.inverse.SetSym(k, l, c.inverse.At(k, l)*scale[k]*scale[l])
		}
	}
	return c
}

// invertByEigenvalues finds the directions without curvature, and gives them
// enough that a Newton step still leads downhill.
func (c *curvature) invertByEigenvalues(scaled *mat.SymDense) {
	var eigen mat.EigenSym
	var vectors mat.Dense
	c.inverse.Zero()
	if c.doubtful = true; !eigen.Factorize(scaled, true) {
		return
	}
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	c.definite, c.doubtful = values[0] > singular, values[0] < doubtful
	for j, value := range values {
		if value <= singular {
			for k := range c.weak {
				c.weak[k] += vectors.At(k, j) * vectors.At(k, j)
			}
			value = max(-value, doubtful)
		}
		c.inverse.SymRankOne(c.inverse, 1/value, vectors.ColView(j))
	}
}
