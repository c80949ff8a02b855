package meatweight

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// family is the distribution of a weight y about its linear predictor η. With
// r = ln y − η and a precision φ, both families have the log density
//
//	φ kernel(r) + constant(φ) − ln y
//
// which is a density of y itself, so their AICs can be compared.
type family string

const (
	gamma     family = "gamma"     // mean e^η and shape φ
	lognormal family = "lognormal" // ln y has mean η and variance 1/φ
)

// kernel returns the kernel, its derivative with respect to η, and minus its second derivative.
func (f family) kernel(r float64) (value, score, curvature float64) {
	if f == gamma {
		e := math.Exp(r)
		return r - e + 1, e - 1, e
	}
	return -r * r / 2, r, 1
}

// curvatureSlope is the derivative of the log of the kernel's curvature with respect to η.
func (f family) curvatureSlope() float64 {
	if f == gamma {
		return -1
	}
	return 0
}

// constant returns the constant and its derivative with respect to φ.
func (f family) constant(precision float64) (value, slope float64) {
	if f == gamma {
		lgamma, _ := math.Lgamma(precision)
		return precision*(math.Log(precision)-1) - lgamma, math.Log(precision) - mathext.Digamma(precision)
	}
	return math.Log(precision/(2*math.Pi)) / 2, 1 / (2 * precision)
}

// logMean is ln E(y) − η.
func (f family) logMean(precision float64) float64 {
	if f == gamma {
		return 0
	}
	return 1 / (2 * precision)
}

// cv is the CV of a weight at a station.
func (f family) cv(precision float64) float64 {
	if f == gamma {
		return 1 / math.Sqrt(precision)
	}
	return stats.LognormalCV(1 / math.Sqrt(precision))
}
