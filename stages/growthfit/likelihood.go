package growthfit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/quadrature"
)

// The parameters. With z and w standard normal, a shell has
//
//	K = k + kSD z        L∞ = linf + linfWithK z + linfAlone w
//
// so a variance of zero is an ordinary point and not a bound.
const (
	linf = iota
	k
	kSD
	linfWithK
	linfAlone
	logResidual // the log of σ
	parameterCount
)

type vector [parameterCount]float64

// shell holds the sufficient statistics of one shell's increments.
type shell struct {
	name, station              string
	n                          float64
	start, growth              float64         // means, in mm
	startSS, crossSS, growthSS float64         // sums of squares and products about those means
	rule                       quadrature.Rule // over z
	posteriorLinf, posteriorK  float64         // means, from the last evaluation
}

// objective returns the negative log-likelihood of the shells.
func objective(shells []shell) func(x, grad []float64) float64 {
	var shares, linfs [quadrature.MaxNodes]float64
	var slopes [quadrature.MaxNodes]vector
	for i := range shells {
		shells[i].rule.Place(0, 1)
	}
	// integrate sums a shell's likelihood over z, once its nodes fit the integrand.
	integrate := func(s *shell, p *vector, variance float64) float64 {
		for range quadrature.MaxMoves {
			for j, z := range s.rule.Nodes {
				shares[j], linfs[j] = s.given(z, p, variance, &slopes[j])
				shares[j] += s.rule.LogWeights[j] - (z*z+math.Log(2*math.Pi))/2
			}
			n := len(s.rule.Nodes)
			if logSum := quadrature.Normalize(shares[:n]); math.IsNaN(logSum) || !s.rule.Follow(shares[:n]) {
				return logSum
			}
		}
		return math.NaN()
	}
	return func(x, grad []float64) (total float64) {
		p := (*vector)(x)
		variance := math.Exp(2 * p[logResidual])
		for i := range shells {
			s := &shells[i]
			if total -= integrate(s, p, variance); math.IsNaN(total) {
				s.rule.Place(0, 1)
				return total
			}
			s.posteriorLinf, s.posteriorK = 0, 0
			for j, z := range s.rule.Nodes {
				if shares[j] > 0 {
					floats.AddScaled(grad, -shares[j], slopes[j][:])
					s.posteriorLinf += shares[j] * linfs[j]
					s.posteriorK += shares[j] * (p[k] + p[kSD]*z)
				}
			}
		}
		return total
	}
}

// given returns a shell's log-likelihood and its expected L∞ at one z, and fills
// in the gradient. Each increment is
//
//	f (L∞ − start) + ε,  f = 1 − e^−K,  ε ~ N(0, σ²)
//
// That is linear in L∞, so w integrates out exactly. What is left is the scatter
// of the increments about a line of slope −f, and their mean, which is normal
// with variance σ²/n + (f linfAlone)².
func (s *shell) given(z float64, p *vector, variance float64, slopes *vector) (logLikelihood, expectedLinf float64) {
	f := -math.Expm1(-p[k] - p[kSD]*z)
	gap, alone := p[linf]+p[linfWithK]*z-s.start, p[linfAlone]
	scatter := s.growthSS + f*(2*s.crossSS+f*s.startSS)
	miss, spread := s.growth-f*gap, variance/s.n+f*f*alone*alone

	pull := miss / spread
	bySpread := (pull*pull - 1/spread) / 2
	byK := (1 - f) * (pull*gap + 2*bySpread*f*alone*alone - (s.crossSS+f*s.startSS)/variance)
	*slopes = vector{
		linf: pull * f, linfWithK: pull * f * z, linfAlone: 2 * bySpread * f * f * alone,
		k: byK, kSD: byK * z,
		logResidual: scatter/variance - (s.n - 1) + 2*bySpread*variance/s.n,
	}
	logLikelihood = -(s.n*math.Log(2*math.Pi)+math.Log(s.n*spread)+scatter/variance+miss*pull)/2 - (s.n-1)*p[logResidual]
	return logLikelihood, s.start + gap + pull*f*alone*alone
}
