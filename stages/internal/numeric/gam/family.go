package gam

import "math"

// Family is a link and a variance function. The dispersion is always estimated.
type Family int

// The families. Both links are canonical, so dμ/dη is the variance function.
const (
	QuasiBinomial Family = iota // responses of 0 or 1, with a logit link
	QuasiPoisson                // responses from 0 up, with a log link
)

// maxPredictor bounds the linear predictor. It keeps a mean from overflowing, and a probability from reaching 0 or 1.
const maxPredictor = 30

func (f Family) link(mean float64) float64 {
	if f == QuasiBinomial {
		return math.Log(mean / (1 - mean))
	}
	return math.Log(mean)
}

func (f Family) mean(predictor float64) float64 {
	e := math.Exp(max(-maxPredictor, min(predictor, maxPredictor)))
	if f == QuasiBinomial {
		return e / (1 + e)
	}
	return e
}

// Variance is the variance function, which is also the slope of the mean in the predictor.
func (f Family) Variance(mean float64) float64 {
	if f == QuasiBinomial {
		return mean * (1 - mean)
	}
	return mean
}

// varianceSlope is the derivative of the variance function in the mean.
func (f Family) varianceSlope(mean float64) float64 {
	if f == QuasiBinomial {
		return 1 - 2*mean
	}
	return 1
}

func (f Family) deviance(y, mean float64) float64 {
	switch {
	case f == QuasiPoisson && y == 0:
		return 2 * mean
	case f == QuasiPoisson:
		return 2 * (y*math.Log(y/mean) - y + mean)
	case y == 0:
		return -2 * math.Log(1-mean)
	}
	return -2 * math.Log(mean)
}
