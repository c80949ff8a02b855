package growthfit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/quadrature"
)

// The indices of the parameters. With z and w standard normal, a shell has
//
//	K = k + kSD z        L∞ = linf + linfWithK z + linfAlone w
//
// so a variance of zero is an ordinary point and not a bound. K (per year) and L∞ (mm)
// are the shell's von Bertalanffy growth coefficient and asymptotic height. σ is the
// SD of an increment about the shell's own curve, in mm.
const (
	linf = iota
	k
	kSD
	linfWithK
	linfAlone
	logResidual // the log of σ
	parameterCount
)

// vector has a value for each parameter.
type vector [parameterCount]float64

// shell contains the sufficient statistics of one shell's increments.
type shell struct {
	name, station             string
	n                         float64 // increments
	durations                 []duration
	rule                      quadrature.Rule // over z
	posteriorLinf, posteriorK float64         // means, from the last evaluation
}

// duration summarises those of a shell's increments that took the same time.
type duration struct {
	years                      float64
	n                          float64 // increments
	start, growth              float64 // means, in mm
	startSS, crossSS, growthSS float64 // sums of squares and products about those means
}

// objective returns the negative log-likelihood of the shells.
func objective(shells []shell) func(x, grad []float64) float64 {
	// These are by quadrature node, for the shell that was integrated last: the
	// posterior probability, the expected L∞ and the log-likelihood's gradient.
	var shares, linfs [quadrature.MaxNodes]float64
	var gradients [quadrature.MaxNodes]vector
	for i := range shells {
		shells[i].rule.Place(0, 1)
	}
	// integrate returns a shell's log-likelihood, integrated over z. It moves the
	// nodes until they fit the integrand, and returns NaN if they never do.
	integrate := func(s *shell, p *vector, variance float64) float64 {
		for range quadrature.MaxMoves {
			for j, z := range s.rule.Nodes {
				shares[j], linfs[j] = s.given(z, p, variance, &gradients[j])
				shares[j] += s.rule.LogWeights[j] - (z*z+math.Log(2*math.Pi))/2
			}
			n := len(s.rule.Nodes)
			logSum := quadrature.Normalize(shares[:n])
			if math.IsNaN(logSum) {
				return logSum
			}
			moved := s.rule.Follow(shares[:n])
			if !moved {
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
			total -= integrate(s, p, variance)
			if math.IsNaN(total) {
				s.rule.Place(0, 1)
				return total
			}
			s.posteriorLinf, s.posteriorK = 0, 0
			for j, z := range s.rule.Nodes {
				if shares[j] > 0 {
					floats.AddScaled(grad, -shares[j], gradients[j][:])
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
// w = 0, only the sums of f², f r and r² remain. They are ff, fr and rr, and
// ffByK and the like are their derivatives with respect to K.
func (s *shell) given(z float64, p *vector, variance float64, gradient *vector) (logLikelihood, expectedLinf float64) {
	rate := p[k] + p[kSD]*z
	asymptote := p[linf] + p[linfWithK]*z // L∞ at w = 0
	sd := p[linfAlone]                    // of L∞, given z

	var ff, fr, rr, ffByK, frByK, rrByK float64
	for i := range s.durations {
		d := &s.durations[i]
		f := -math.Expm1(-rate * d.years)
		fByK := d.years * (1 - f)
		remaining := asymptote - d.start
		meanResidual := d.growth - f*remaining

		ff += d.n * f * f
		fr += d.n * f * meanResidual
		rr += d.growthSS + f*(2*d.crossSS+f*d.startSS) + d.n*meanResidual*meanResidual
		ffByK += 2 * d.n * f * fByK
		frByK += d.n * (meanResidual - f*remaining) * fByK
		rrByK += 2 * (d.crossSS + f*d.startSS - d.n*meanResidual*remaining) * fByK
	}

	// The residuals have the covariance σ² I + sd² f fᵀ. Their variance along f is
	// varianceAlongF, and it is σ² in the other n − 1 directions.
	varianceAlongF := variance + sd*sd*ff
	byLinf := fr / varianceAlongF
	// These are the mean and the mean square of sd × w, given the increments.
	shift := sd * sd * byLinf
	meanSquare := shift*shift + sd*sd*variance/varianceAlongF
	byK := -(rrByK - 2*shift*frByK + meanSquare*ffByK) / (2 * variance)
	*gradient = vector{
		linf:        byLinf,
		k:           byK,
		kSD:         byK * z,
		linfWithK:   byLinf * z,
		linfAlone:   sd * (byLinf*byLinf - ff/varianceAlongF),
		logResidual: (rr-2*shift*fr+meanSquare*ff)/variance - s.n,
	}
	standardisedSquares := (rr - shift*fr) / variance
	logLikelihood = -(s.n*math.Log(2*math.Pi)+math.Log(varianceAlongF)+standardisedSquares)/2 - (s.n-1)*p[logResidual]
	return logLikelihood, asymptote + shift
}
