package efficiency

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// logGamma is the distribution of the log of a gamma variable.
type logGamma struct {
	logMean, shape            float64
	logShape, lgamma, digamma float64 // ln, ln Γ and ψ of the shape
}

// gammaGradient contains derivatives with respect to the logs of a gamma's mean and shape.
type gammaGradient struct{ mean, shape float64 }

func (s *gammaGradient) add(weight float64, t gammaGradient) {
	s.mean += weight * t.mean
	s.shape += weight * t.shape
}

func newLogGamma(logMean, logShape float64) logGamma {
	shape := math.Exp(logShape)
	lgamma, _ := math.Lgamma(shape)
	return logGamma{logMean: logMean, shape: shape, logShape: logShape, lgamma: lgamma, digamma: mathext.Digamma(shape)}
}

// logDensity at x is σ ln z − z − ln Γ(σ), with z = σ eˣ/mean.
func (g *logGamma) logDensity(x float64) (float64, gammaGradient) {
	t := x - g.logMean + g.logShape
	z := math.Exp(t)
	return g.shape*t - z - g.lgamma, gammaGradient{mean: z - g.shape, shape: g.shape*(t+1-g.digamma) - z}
}

// score is the standard normal deviate with the same cumulative probability as
// x, at which the log density is given. Its derivative for the shape has no
// closed form, and is a central difference.
func (g *logGamma) score(x, logDensity float64) (float64, gammaGradient) {
	const h = 1e-4
	relative := math.Exp(x - g.logMean)
	below := normalScore(g.shape*(1-h), relative)
	above := normalScore(g.shape*(1+h), relative)
	y := (below + above) / 2
	// This is minus the density at x, over the standard normal density at y.
	byMean := -math.Exp(logDensity+y*y/2) * math.Sqrt(2*math.Pi)
	return y, gammaGradient{mean: byMean, shape: (above - below) / (2 * h)}
}

// normalScore is Φ⁻¹(F(x)) for a gamma with mean 1. It works from the nearer
// tail, and stops where the probability would underflow.
func normalScore(shape, x float64) float64 {
	const minProbability = 1e-300
	switch z := shape * x; {
	case x < 1 || z < 1.1: // gonum's upper tail is slow below 1.1
		return mathext.NormalQuantile(max(mathext.GammaIncReg(shape, z), minProbability))
	case z < 1e6:
		return -mathext.NormalQuantile(max(mathext.GammaIncRegComp(shape, z), minProbability))
	}
	return -mathext.NormalQuantile(minProbability)
}

// fromScore is the gamma variable, not its log, whose score is y.
func (g *logGamma) fromScore(y float64) float64 {
	probability := math.Erfc(-y/math.Sqrt2) / 2 // Φ(y)
	return math.Exp(g.logMean) / g.shape * mathext.GammaIncRegInv(g.shape, probability)
}
