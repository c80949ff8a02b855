package minimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/number"
)

// Limits on the least eigenvalue of the Hessian, scaled to a unit diagonal.
const (
	smallEigenvalue    = 1e-4 // below this, forward differences are too coarse
	singularEigenvalue = 1e-8 // below this, some parameters cannot be told apart
)

// flatCurvature is a curvature so slight that the standard error would be thousands of
// times the parameter's scale.
const flatCurvature = 1e-7

// curvature is the Hessian at one point.
type curvature struct {
	hessian        *mat.SymDense
	inverse        *mat.SymDense // made positive definite, if the Hessian is not
	jacobian       *mat.Dense    // of the derived quantities
	definite       bool          // whether the Hessian is positive definite
	illConditioned bool          // whether its least eigenvalue is small
	weak           []float64     // each parameter's share in the directions without curvature
}

// finish converges in the last phase, and returns the curvature at the end.
// Newton steps reuse one Hessian, which is measured again only if they go far.
func (s *search) finish() *curvature {
	if len(s.free) == 0 {
		return nil
	}
	s.quasiNewton(fineFall)
	if s.SkipErrors {
		s.polish()
		if s.current.maxGradient() <= s.tolerance {
			return nil
		}
	}
	var c *curvature
	central := false // whether to use central differences
	for round := 0; round < 8 && s.ctx.Err() == nil; round++ {
		c = s.measureCurvature(central)
		if s.stopped() {
			break
		}
		before := slices.Clone(s.current.u)
		fBefore := s.current.f
		s.useCurvature(c)
		s.polish()
		barelyMoved := floats.Distance(before, s.current.u, math.Inf(1)) < 1e-3 && fBefore-s.current.f < 1e-6
		accurate := central || !c.illConditioned
		if barelyMoved && accurate {
			break
		}
		central = c.illConditioned
	}
	if c != nil && c.illConditioned && s.current.maxGradient() > s.tolerance && !s.stopped() {
		s.descendValley(c)
		c = s.measureCurvature(true)
	}
	return c
}

// descendValley goes down to the floor of a curved, nearly flat valley. Newton steps
// run along it and end a little up its side, so that rounding would decide the
// verdict. Damped ones leave the flat direction alone (Levenberg 1944).
func (s *search) descendValley(c *curvature) {
	const damping, steps = 0.1, 5
	damped := mat.NewSymDense(len(s.free), nil)
	damped.CopySym(c.hessian)
	for k := range s.free {
		damped.SetSym(k, k, damped.At(k, k)+damping)
	}
	c = newCurvature(damped)
	for step := 0; step < steps && s.current.maxGradient() > s.tolerance/100; step++ {
		s.useCurvature(c)
		s.takeSteps(1)
	}
}

// takeSteps takes up to n quasi-Newton steps, however small the expected fall.
func (s *search) takeSteps(n int) {
	limit := s.maxIterations
	s.maxIterations = min(limit, s.iterations+n)
	s.quasiNewton(0)
	s.maxIterations = limit
}

// polish continues until the gradient is far below the tolerance, or stops falling.
func (s *search) polish() {
	for range 50 {
		fBefore, gradientBefore := s.current.f, s.current.maxGradient()
		s.takeSteps(5)
		gradient := s.current.maxGradient()
		stalled := gradient > gradientBefore/2 && fBefore-s.current.f < fineFall
		if gradient < s.tolerance/100 || stalled {
			return
		}
	}
}

// useCurvature replaces the search's estimate of the inverse Hessian.
func (s *search) useCurvature(c *curvature) {
	n := len(s.free)
	s.inverse = make([]float64, n*n)
	mat.NewDense(n, n, s.inverse).Copy(c.inverse)
}

// measureCurvature takes differences of the exact gradient, and of the derived
// quantities in the same evaluations.
func (s *search) measureCurvature(central bool) *curvature {
	n := len(s.free)
	// probe returns the gradient and then the derived quantities, with u[k] moved by h.
	probe := func(into []float64, k int, h float64) []float64 {
		copy(s.trial.u, s.current.u)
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
		h := 1e-7 * max(math.Abs(s.current.u[k]), 1)
		width := h
		if central {
			width = 100 * h
			h *= 50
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
	scale := make([]float64, n) // zero for a parameter without curvature
	scaled := mat.NewSymDense(n, nil)
	for k := range n {
		if d := math.Abs(hessian.At(k, k)); d > flatCurvature {
			scale[k] = 1 / math.Sqrt(d)
		}
		for l := range k + 1 {
			if h := hessian.At(k, l) * scale[k] * scale[l]; number.IsFinite(h) {
				scaled.SetSym(k, l, h)
			}
		}
	}
	// The trace of the inverse is at least the reciprocal of the least eigenvalue.
	var cholesky mat.Cholesky
	c.definite = cholesky.Factorize(scaled) && cholesky.InverseTo(c.inverse) == nil && c.inverse.Trace() < 1/smallEigenvalue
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
	if !eigen.Factorize(scaled, true) {
		c.illConditioned = true
		return
	}
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	c.definite = values[0] > singularEigenvalue
	c.illConditioned = values[0] < smallEigenvalue
	for j, value := range values {
		if value <= singularEigenvalue {
			for k := range c.weak {
				c.weak[k] += vectors.At(k, j) * vectors.At(k, j)
			}
			value = max(-value, smallEigenvalue)
		}
		c.inverse.SymRankOne(c.inverse, 1/value, vectors.ColView(j))
	}
}
