// Package selectivity is the SELECT method (Millar 1992): the size selectivity
// of a test gear, from its share of the catch beside a control that keeps all sizes.
package selectivity

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// The indices of the parameters.
const (
	l50 = iota
	logRange
	logitSplit
	// With random hauls, their SDs follow.
	l50SD
	logRangeSD
	logitSplitSD

	// curveParameters is the number of parameters before the SDs.
	curveParameters = l50SD
)

// rangeLogits is the rise of the logit from 25% to 75% retention: 2 ln 3.
var rangeLogits = 2 * math.Log(3)

// retentionLogit is a + b size, in terms of L50 and the selection range.
func retentionLogit(x []float64, size float64) float64 {
	return rangeLogits * (size - x[l50]) / math.Exp(x[logRange])
}

// shareLogit is the logit of the test gear's share φ of the animals measured at a
// size (Smith and Lundy 2002, equation 6):
//
//	φ = p r / (p r + 1 − p)
//
// The split p is the share of animals that enter the test gear, and r is the share of
// those that it retains at that size. The row's offset is then added to the logit, to
// allow for gears that differ in area swept or in the share of their catch measured.
func shareLogit(x []float64, c paired.Row) float64 {
	return x[logitSplit] + paired.LogLogistic(retentionLogit(x, c.Size)) + c.Offset()
}

// shareGradient is the gradient of that logit.
func shareGradient(x []float64, size float64) [curveParameters]float64 {
	logit := retentionLogit(x, size)
	escape := paired.Logistic(-logit) // 1 − r
	return [...]float64{
		l50:        -escape * rangeLogits / math.Exp(x[logRange]),
		logRange:   -escape * logit,
		logitSplit: 1,
	}
}

// counts are the rows in which something was caught.
type counts []paired.Row

// objective is the binomial negative log-likelihood, without its constant.
func (all counts) objective(x, grad []float64) (sum float64) {
	for _, c := range all {
		logit := shareLogit(x, c)
		sum -= c.Test*paired.LogLogistic(logit) + c.Control*paired.LogLogistic(-logit)
		if grad != nil {
			gradient := shareGradient(x, c.Size)
			floats.AddScaled(grad, (c.Test+c.Control)*paired.Logistic(logit)-c.Test, gradient[:])
		}
	}
	return sum
}

// parameters start at the best of a few curves across the sizes caught, since
// the likelihood is flat wherever a curve retains everything.
func (all counts) parameters(split *float64) []minimize.Parameter {
	var sizes, numbers []float64
	for _, c := range all {
		sizes = append(sizes, c.Size)
		numbers = append(numbers, c.Test+c.Control)
	}
	mean, sd := stat.PopMeanStdDev(sizes, numbers)
	splitLogits := []float64{-1, 0, 1}
	if split != nil {
		splitLogits = []float64{math.Log(*split / (1 - *split))}
	}
	best := []float64{mean, math.Log(sd), splitLogits[0]}
	leastObjective := math.Inf(1)
	for z := -3.0; z <= 3; z += 0.5 {
		for _, logit := range splitLogits {
			x := []float64{mean + z*sd, math.Log(sd), logit}
			if value := all.objective(x, nil); value < leastObjective {
				best = x
				leastObjective = value
			}
		}
	}
	return []minimize.Parameter{
		l50:        {Name: "l50", Start: best[l50], Scale: sd},
		logRange:   {Name: "log_selection_range", Start: best[logRange]},
		logitSplit: {Name: "logit_split", Start: best[logitSplit], Fixed: split != nil},
	}
}
