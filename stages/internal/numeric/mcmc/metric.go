package mcmc

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// metric is a lower triangular L such that z = L⁻¹x is close to standard
// normal. Momenta live in the space of z, so their mass matrix is the identity.
type metric struct {
	n     int
	dense bool
	l     *mat.TriDense
}

// newMetric starts from a covariance, or from the identity if that is nil or not positive definite.
func newMetric(n int, dense bool, covariance *mat.SymDense) *metric {
	m := &metric{n: n, dense: dense, l: mat.NewTriDense(n, mat.Lower, nil)}
	var cholesky mat.Cholesky
	known := covariance != nil && cholesky.Factorize(covariance)
	if known && dense {
		cholesky.LTo(m.l)
		return m
	}
	for i := range n {
		sd := 1.0
		if known {
			sd = math.Sqrt(covariance.At(i, i))
		}
		m.l.SetTri(i, i, sd)
	}
	return m
}

// move adds step × L p to x.
func (m *metric) move(x []float64, step float64, p []float64) {
	l := m.l.RawTriangular().Data
	for i := range x {
		if m.dense {
			x[i] += step * floats.Dot(l[i*m.n:][:i+1], p[:i+1])
		} else {
			x[i] += step * l[i*m.n+i] * p[i]
		}
	}
}

// force sets f to Lᵀ grad, the gradient with respect to z.
func (m *metric) force(f, grad []float64) {
	l := m.l.RawTriangular().Data
	clear(f)
	for i, g := range grad {
		if m.dense {
			floats.AddScaled(f[:i+1], g, l[i*m.n:][:i+1])
		} else {
			f[i] = g * l[i*m.n+i]
		}
	}
}

// window contains draws and their forces, one after another.
type window struct{ x, force []float64 }

func (w *window) add(s *state) {
	w.x = append(w.x, s.x...)
	w.force = append(w.force, s.force...)
}

// adapt refines the metric from the covariance A of the window's z and the
// covariance B of their forces. For a normal posterior both A and B⁻¹ estimate
// its covariance, and their errors cancel in the geometric mean: the S that
// solves S B S = A. So far fewer draws are needed than with A alone. A window
// too short for a whole matrix refines only the diagonal.
func (m *metric) adapt(w window) {
	count := len(w.x) / m.n
	var z mat.Dense
	m.l.SolveTo(&z, false, mat.NewDense(count, m.n, w.x).T()) //nolint:errcheck // only warns of the condition number, which is the posterior's own
	var a, b mat.SymDense
	stat.CovarianceMatrix(&a, z.T(), nil)
	stat.CovarianceMatrix(&b, mat.NewDense(count, m.n, w.force), nil)

	change := mat.NewTriDense(m.n, mat.Lower, nil)
	for i := range m.n {
		// A little is added so that a chain which has not moved changes nothing.
		a.SetSym(i, i, a.At(i, i)+1e-8)
		b.SetSym(i, i, b.At(i, i)+1e-8)
		change.SetTri(i, i, math.Pow(a.At(i, i)/b.At(i, i), 0.25))
	}
	if m.dense && count > m.n+m.n/2 {
		var cholesky mat.Cholesky
		if s, ok := geometricMean(&a, &b); ok && cholesky.Factorize(s) {
			cholesky.LTo(change)
		}
	}
	m.l.MulTri(m.l, change)
}

// geometricMean solves S B S = A. With A = C Cᵀ, S = C (Cᵀ B C)^−½ Cᵀ.
func geometricMean(a, b *mat.SymDense) (*mat.SymDense, bool) {
	var cholesky mat.Cholesky
	if !cholesky.Factorize(a) {
		return nil, false
	}
	var c mat.TriDense
	cholesky.LTo(&c)
	var inner, half mat.Dense
	inner.Product(c.T(), b, &c)
	var root, s mat.SymDense
	if root.PowPSD(mat.NewSymDense(a.SymmetricDim(), inner.RawMatrix().Data), -0.25) != nil {
		return nil, false
	}
	half.Mul(&c, &root)
	s.SymOuterK(1, &half)
	return &s, true
}
