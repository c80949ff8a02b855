package selectivity

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// noRise says why the counts show no selection, if a curve with this objective
// is no better than one share at all sizes. Otherwise it is empty.
func (all counts) noRise(objective float64) string {
	level := all.level()
	var flat, score, information float64
	var sizes, weights []float64
	for _, c := range all {
		p := paired.Logistic(level + c.Offset())
		sizes, weights = append(sizes, c.Size), append(weights, (c.Test+c.Control)*p*(1-p))
	}
	mean := stat.Mean(sizes, weights)
	for i, c := range all {
		logit := level + c.Offset()
		flat -= c.Test*paired.LogLogistic(logit) + c.Control*paired.LogLogistic(-logit)
		score += (c.Size - mean) * (c.Test - (c.Test+c.Control)*paired.Logistic(logit))
		information += (c.Size - mean) * (c.Size - mean) * weights[i]
	}
	// The score test of a trend in size. A fixed split can fit badly for all that the share rises.
	const advice = "A calibration stage takes the same counts, and gives the factor between the gears."
	switch trend := score / math.Sqrt(information); {
	case trend > 2 || flat-objective > 3: // χ² of 6 on two degrees of freedom: p = 0.05
		return ""
	case trend < -3:
		return "The test gear's share falls with size. The control is the gear that keeps all sizes: check that the two columns are not swapped. " + advice
	}
	return fmt.Sprintf("The test gear's share of the catch does not rise with size: it is about %.2f at all of them, so there is no selection curve to find. %s", paired.Logistic(level), advice)
}

// level is the logit of the one split that fits all rows best, by bisection.
func (all counts) level() float64 {
	low, high := -50.0, 50.0
	for range 50 {
		middle, excess := (low+high)/2, 0.0
		for _, c := range all {
			excess += (c.Test+c.Control)*paired.Logistic(middle+c.Offset()) - c.Test
		}
		if excess > 0 {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}
