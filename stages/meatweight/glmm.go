package meatweight

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/number"
)

// glmm is the likelihood of a generalised linear mixed model with a log link:
//
//	η = xᵀβ + zᵀΛu,  z = (1, size)
//
// η is the linear predictor of a shell's meat weight y, x is its row of the design
// matrix, and β is the fixed effects. φ and the kernel are those of the [family].
//
// Each station has its own u, two standard normals, so ΛΛᵀ is the covariance
// of the stations' intercepts and slopes. A variance of zero is then an ordinary
// point and not a bound. The parameters are β, ln φ, Λ₁₁, Λ₂₁ and Λ₂₂.
type glmm struct {
	family    family
	columns   [][]float64 // of the design matrix
	logWeight []float64
	size      []float64 // standardised log height
	stations  []station

	// For each shell, from the last evaluation.
	residual         []float64 // ln y − xᵀβ
	score, curvature []float64 // of the kernel, at the station's mode
}

// station is the shells from index from up to to, which share their random effects.
type station struct {
	from, to int
	u        vector2 // the mode at the last evaluation, where the next search starts
}

// variances are the parameters besides β.
type variances struct {
	precision float64 // φ
	factor    matrix2 // Λ
}

// sums are a station's kernel and its derivatives with respect to the station's intercept and slope.
type sums struct {
	kernel    float64
	score     vector2 // G = Σ score z
	curvature matrix2 // W = Σ curvature z zᵀ
}

// unpack splits the parameter vector into β and the rest.
func (m *glmm) unpack(x []float64) (beta []float64, theta variances) {
	beta, rest := x[:len(m.columns)], x[len(m.columns):]
	theta.precision = math.Exp(rest[0])
	theta.factor = matrix2{{rest[1], 0}, {rest[2], rest[3]}}
	return beta, theta
}

// objective is the negative log-likelihood, with each station's u integrated
// out by Laplace's method at its mode û:
//
//	ln L = Σ constants + Σ [φ kernel(û) − ûᵀû/2 − ln|H|/2],  H = I + φ ΛᵀWΛ
func (m *glmm) objective(x, grad []float64) float64 {
	beta, theta := m.unpack(x)
	copy(m.residual, m.logWeight)
	for j, column := range m.columns {
		floats.AddScaled(m.residual, -beta[j], column)
	}
	n := float64(len(m.residual))
	constant, slope := m.family.constant(theta.precision)
	logLikelihood := 0.0
	byPrecision := n * slope // the derivatives of the log-likelihood
	var byFactor matrix2
	for i := range m.stations {
		s := &m.stations[i]
		at, ok := m.findMode(s, theta)
		if !ok {
			s.u = vector2{}
			return math.Inf(1)
		}
		logLikelihood += theta.joint(at, s.u) - math.Log(theta.hessian(at).determinant())/2
		stationByPrecision, stationByFactor := m.differentiate(s, theta, at)
		byPrecision += stationByPrecision
		byFactor = byFactor.addScaled(1, stationByFactor)
	}
	for j, column := range m.columns {
		grad[j] = -floats.Dot(column, m.score)
	}
	copy(grad[len(beta):], []float64{-byPrecision * theta.precision, -byFactor[0][0], -byFactor[1][0], -byFactor[1][1]})
	return -(logLikelihood + n*constant - floats.Sum(m.logWeight))
}

// joint is the log density of a station's weights and its u, without constants.
func (theta variances) joint(at sums, u vector2) float64 {
	return theta.precision*at.kernel - u.dot(u)/2
}

// hessian is H = I + φ ΛᵀWΛ.
func (theta variances) hessian(at sums) matrix2 {
	return identity.addScaled(theta.precision, theta.factor.transpose().times(at.curvature).times(theta.factor))
}

// findMode moves s.u to the mode by Newton's method. The joint density is
// log-concave, so it is enough to halve a step that does not increase it. It
// returns the sums at the mode, and reports whether it was found.
func (m *glmm) findMode(s *station, theta variances) (sums, bool) {
	at := m.sum(s, theta.factor.apply(s.u))
	for range 100 {
		gradient := theta.factor.transpose().apply(at.score).scale(theta.precision).addScaled(-1, s.u)
		step := theta.hessian(at).inverse().apply(gradient)
		length := math.Sqrt(step.dot(step))
		if !number.IsFinite(length) {
			return at, false
		}
		if length <= 1e-12 {
			return at, true
		}
		from := s.u
		before := theta.joint(at, s.u)
		for share := 1.0; ; share /= 2 {
			s.u = from.addScaled(share, step)
			at = m.sum(s, theta.factor.apply(s.u))
			// A very short step is always taken, since rounding would hide the increase.
			if share*length < 1e-4 || theta.joint(at, s.u) > before {
				break
			}
		}
		if length < 1e-8 { // each step squares the error
			return at, true
		}
	}
	return at, false
}

// sum adds up a station's shells, with b added to the intercept and slope. It also
// stores each shell's score and curvature.
func (m *glmm) sum(s *station, b vector2) sums {
	var kernel, g0, g1, w00, w01, w11 float64
	for i := s.from; i < s.to; i++ {
		z := m.size[i]
		value, score, curvature := m.family.kernel(m.residual[i] - b[0] - b[1]*z)
		m.score[i], m.curvature[i] = score, curvature
		kernel += value
		g0 += score
		g1 += score * z
		w00 += curvature
		w01 += curvature * z
		w11 += curvature * z * z
	}
	return sums{kernel, vector2{g0, g1}, matrix2{{w00, w01}, {w01, w11}}}
}

// differentiate returns the derivatives of a station's log-likelihood with respect
// to φ and Λ, and replaces each shell's score with the derivative for its η.
//
// The mode moves with the parameters. That does not change the joint density, which
// is at its maximum. But it changes −ln|H|/2 through W, by v for each unit of Λû.
// The implicit function theorem turns this into the terms in shift = Mv, where
// M = ΛH⁻¹Λᵀ is the posterior covariance of the station's intercept and slope.
func (m *glmm) differentiate(s *station, theta variances, at sums) (byPrecision float64, byFactor matrix2) {
	phi := theta.precision
	factorOverH := theta.factor.times(theta.hessian(at).inverse()) // ΛH⁻¹
	posterior := factorOverH.times(theta.factor.transpose())       // M
	scale := -phi * m.family.curvatureSlope() / 2
	var v vector2
	for i := s.from; i < s.to; i++ {
		z := m.size[i]
		varianceOfEta := posterior[0][0] + z*(2*posterior[0][1]+z*posterior[1][1])
		throughW := scale * m.curvature[i] * varianceOfEta
		m.score[i] = phi*m.score[i] + throughW
		v[0] += throughW
		v[1] += throughW * z
	}
	shift := posterior.apply(v)
	for i := s.from; i < s.to; i++ {
		m.score[i] -= phi * m.curvature[i] * (shift[0] + shift[1]*m.size[i])
	}

	// Λ acts in three ways: through the effects Λû, directly in H, and by moving û.
	byEffects := v.addScaled(phi, at.score).addScaled(-phi, at.curvature.apply(shift))
	byFactor = byEffects.outer(s.u)
	byFactor = byFactor.addScaled(-phi, at.curvature.times(factorOverH))
	byFactor = byFactor.addScaled(phi, at.score.outer(factorOverH.transpose().apply(v)))

	byPrecision = at.kernel - posterior.times(at.curvature).trace()/2 + shift.dot(at.score)
	return byPrecision, byFactor
}
