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
	name, station             string
	n                         float64
	spells                    []spell
	rule                      quadrature.Rule // over z
	posteriorLinf, posteriorK float64         // means, from the last evaluation
}

// spell sums up those of a shell's increments that took the same time.
type spell struct {
	years, n                   float64
	start, growth              float64 // means, in mm
	startSS, crossSS, growthSS float64 // sums of squares and products about those means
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
// in the gradient. Each increment, over t years, is
//
//	f (L∞ − start) + ε,  f = 1 − e^−Kt,  ε ~ N(0, σ²)
//
// That is linear in L∞, so w integrates out exactly. With r the residuals at
// w = 0, it leaves only the sums of f², f r and r², and their slopes in K.
func (s *shell) given(z float64, p *vector, variance float64, slopes *vector) (logLikelihood, expectedLinf float64) {
	rate, height, alone := p[k]+p[kSD]*z, p[linf]+p[linfWithK]*z, p[linfAlone]
	var ff, fr, rr, ffByK, frByK, rrByK float64
	for i := range s.spells {
		g := &s.spells[i]
		f := -math.Expm1(-rate * g.years)
		fByK, gap := g.years*(1-f), height-g.start
		miss := g.growth - f*gap
		ff, ffByK = ff+g.n*f*f, ffByK+2*g.n*f*fByK
		fr, frByK = fr+g.n*f*miss, frByK+g.n*(miss-f*gap)*fByK
		rr += g.growthSS + f*(2*g.crossSS+f*g.startSS) + g.n*miss*miss
		rrByK += 2 * (g.crossSS + f*g.startSS - g.n*miss*gap) * fByK
	}
	spread := variance + alone*alone*ff
	pull := fr / spread
	// The mean and the mean square of linfAlone × w, given the increments.
	shift := alone * alone * pull
	square := shift*shift + alone*alone*variance/spread
	byK := -(rrByK - 2*shift*frByK + square*ffByK) / (2 * variance)
	*slopes = vector{
		linf: pull, linfWithK: pull * z, linfAlone: alone * (pull*pull - ff/spread),
		k: byK, kSD: byK * z,
		logResidual: (rr-2*shift*fr+square*ff)/variance - s.n,
	}
	logLikelihood = -(s.n*math.Log(2*math.Pi)+math.Log(spread)+(rr-shift*fr)/variance)/2 - (s.n-1)*p[logResidual]
	return logLikelihood, height + shift
}
