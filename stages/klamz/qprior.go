package klamz

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// holdingSD is the log-scale SD of the penalty that keeps a closed-form Q at a given value.
const holdingSD = 0.002

func (e *evaluator) penaliseCatchability() {
	for i := range e.indices {
		ix, logQ := &e.indices[i], e.predictions[i].q
		if ix.QPrior != nil && !ix.withheld {
			e.addPenalty(ix.terms.prior, logQ.Map(ix.QPrior.kernel))
		}
		if ix.Q != nil && !ix.fixedQ {
			e.addPenalty(ix.terms.held, halfSquares(logQ.Shift(-math.Log(*ix.Q)), holdingSD))
		}
	}
	for i, r := range e.args.QRatios {
		numerator, denominator := e.surveyNamed(r.Numerator), e.surveyNamed(r.Denominator)
		if e.indices[numerator].withheld || e.indices[denominator].withheld {
			continue
		}
		logRatio := e.predictions[numerator].q.Sub(e.predictions[denominator].q)
		e.addPenalty(e.ratioNames[i], halfSquares(logRatio.Shift(-math.Log(r.Ratio)), stats.LognormalSD(r.CV)))
	}
}

// surveyNamed returns a survey's position among the indices.
func (m *model) surveyNamed(name string) int {
	return slices.IndexFunc(m.args.Surveys, func(s Survey) bool { return s.Name == name })
}

// outside is how far q is above the upper bound, or below the lower as a negative number.
func (p *QPrior) outside(q float64) float64 {
	if p.Upper != nil && q > *p.Upper {
		return q - *p.Upper
	}
	return min(q-p.Lower, 0)
}

// kernel is the prior's negative log density and its slope in ln Q, with
// 10000 × (the distance outside the bounds)² added.
func (p *QPrior) kernel(logQ float64) (y, slope float64) {
	q := math.Exp(logQ)
	if p.Distribution == "beta" {
		a, b := p.betaShapes()
		width := *p.Upper - p.Lower
		x := (q - p.Lower) / width
		low, lowSlope := extendedLog(x)
		high, highSlope := extendedLog(1 - x)
		y = -(a-1)*low - (b-1)*high
		slope = ((b-1)*highSlope - (a-1)*lowSlope) * q / width
	} else {
		sd := stats.LognormalSD(p.CV)
		z := (logQ - math.Log(p.Mean) + sd*sd/2) / sd
		y, slope = z*z/2, z/sd
	}
	outside := p.outside(q)
	return y + 10000*outside*outside, slope + 20000*outside*q
}

// betaShapes match the mean and variance, on the scale where the bounds are 0 and 1.
func (p *QPrior) betaShapes() (a, b float64) {
	width := *p.Upper - p.Lower
	mean, sd := (p.Mean-p.Lower)/width, p.Mean*p.CV/width
	size := mean*(1-mean)/(sd*sd) - 1
	return mean * size, (1 - mean) * size
}

// extendedLog is ln x, continued as a straight line below 10⁻⁴, so that a search
// that steps over a bound is led back.
func extendedLog(x float64) (y, slope float64) {
	const edge = 1e-4
	if x < edge {
		return math.Log(edge) + (x-edge)/edge, 1 / edge
	}
	return math.Log(x), 1 / x
}
