package selectivity

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// whyNoSelection explains why the counts show no selection, if a curve with this
// objective is no better than one share at all sizes. Otherwise it returns "".
func (all counts) whyNoSelection(objective float64) string {
	constantLogit := all.constantLogit()
	constantObjective := 0.0
	for _, c := range all {
		logit := constantLogit + c.Offset()
		constantObjective -= c.Test*paired.LogLogistic(logit) + c.Control*paired.LogLogistic(-logit)
	}
	// A gain of 3 is a χ² of 6 on two degrees of freedom, for which p = 0.05.
	curveFitsBetter := constantObjective-objective > 3
	// With a fixed split the curve can fit badly although the share rises, so the trend counts too.
	trend := all.trendInSize(constantLogit)

	const advice = "A calibration stage takes the same counts, and gives the factor between the gears."
	switch {
	case trend > 2 || curveFitsBetter:
		return ""
	case trend < -3:
		return "The test gear's share falls with size.\nCheck that the two columns are not swapped: the control must keep all sizes. " + advice
	}
	return fmt.Sprintf("The test gear's share of the catch does not rise with size: it is about %.2f at all sizes.\n%s", paired.Logistic(constantLogit), advice)
}

// trendInSize is the score test of a linear trend in the logit of the test gear's
// share. It is standard normal if the share is the same at all sizes.
func (all counts) trendInSize(constantLogit float64) float64 {
	var sizes, variances, residuals []float64
	for _, c := range all {
		n := c.Test + c.Control
		p := paired.Logistic(constantLogit + c.Offset())
		sizes = append(sizes, c.Size)
		variances = append(variances, n*p*(1-p))
		residuals = append(residuals, c.Test-n*p)
	}
	mean := stat.Mean(sizes, variances)
	var score, information float64
	for i, size := range sizes {
		score += (size - mean) * residuals[i]
		information += (size - mean) * (size - mean) * variances[i]
	}
	return score / math.Sqrt(information)
}

// constantLogit is the logit of the one share that fits all rows best. At that
// share, the test gear's expected catch equals its observed catch.
func (all counts) constantLogit() float64 {
	logit, _ := stats.Bisect(-50, 50, 50, func(logit float64) bool {
		excess := 0.0
		for _, c := range all {
			excess += (c.Test+c.Control)*paired.Logistic(logit+c.Offset()) - c.Test
		}
		return excess <= 0
	})
	return logit
}
