// Package selectivity is the SELECT method (Millar 1992): the size selectivity
// of a test gear, from its share of the catch beside a control that keeps all sizes.
package selectivity

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// The parameters' places.
const (
	l50 = iota
	logRange
	logitSplit
)

// rangeLogits is the rise of the logit from 25% to 75% retention: 2 ln 3.
var rangeLogits = 2 * math.Log(3)

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// logLogistic is ln logistic(x), without overflow.
func logLogistic(x float64) float64 { return min(x, 0) - math.Log1p(math.Exp(-math.Abs(x))) }

// retentionLogit is a + b size, in terms of L50 and the selection range.
func retentionLogit(x []float64, size float64) float64 {
	return rangeLogits * (size - x[l50]) / math.Exp(x[logRange])
}

// shareLogit is the logit of the test gear's share of the animals measured at a
// size (Smith and Lundy 2002, equation 6), with split p and retention r:
//
//	φ = p r / (p r + 1 − p)
func shareLogit(x []float64, c Count) float64 {
	return x[logitSplit] + logLogistic(retentionLogit(x, c.Size)) + c.samplingOffset()
}

// samplingOffset is the log of the ratio of the shares measured.
func (c Count) samplingOffset() (offset float64) {
	if c.TestFraction != nil {
		offset += math.Log(*c.TestFraction)
	}
	if c.ControlFraction != nil {
		offset -= math.Log(*c.ControlFraction)
	}
	return offset
}

// counts are the rows in which something was caught.
type counts []Count

// meanSizes are those of the animals measured from each gear.
func (all counts) meanSizes() (test, control float64) {
	var sizes, inTest, inControl []float64
	for _, c := range all {
		sizes, inTest, inControl = append(sizes, c.Size), append(inTest, c.Test), append(inControl, c.Control)
	}
	return stat.Mean(sizes, inTest), stat.Mean(sizes, inControl)
}

// objective is the binomial negative log-likelihood, without its constant.
func (all counts) objective(x, grad []float64) (sum float64) {
	for _, c := range all {
		logit := shareLogit(x, c)
		sum -= c.Test*logLogistic(logit) + c.Control*logLogistic(-logit)
		if grad != nil {
			retention, excess := retentionLogit(x, c.Size), (c.Test+c.Control)*logistic(logit)-c.Test
			grad[l50] -= excess * logistic(-retention) * rangeLogits / math.Exp(x[logRange])
			grad[logRange] -= excess * logistic(-retention) * retention
			grad[logitSplit] += excess
		}
	}
	return sum
}

// parameters start at the best of a few curves across the sizes caught, since
// the likelihood is flat wherever a curve retains everything.
func (all counts) parameters(split *float64) []minimize.Parameter {
	var sizes, numbers []float64
	for _, c := range all {
		sizes, numbers = append(sizes, c.Size), append(numbers, c.Test+c.Control)
	}
	mean, sd := stat.PopMeanStdDev(sizes, numbers)
	splits := []float64{-1, 0, 1}
	if split != nil {
		splits = []float64{math.Log(*split / (1 - *split))}
	}
	best, least := []float64{mean, math.Log(sd), splits[0]}, math.Inf(1)
	for z := -3.0; z <= 3; z += 0.5 {
		for _, logit := range splits {
			x := []float64{mean + z*sd, math.Log(sd), logit}
			if value := all.objective(x, nil); value < least {
				best, least = x, value
			}
		}
	}
	return []minimize.Parameter{
		l50:        {Name: "l50", Start: best[l50], Scale: sd},
		logRange:   {Name: "log_selection_range", Start: best[logRange]},
		logitSplit: {Name: "logit_split", Start: best[logitSplit], Fixed: split != nil},
	}
}

// fitted compares a row with the curve.
func (c Count) fitted(x []float64) Fitted {
	n, logit := c.Test+c.Control, shareLogit(x, c)
	deviance := 0.0
	if c.Test > 0 {
		deviance += 2 * c.Test * (math.Log(c.Test/n) - logLogistic(logit))
	}
	if c.Control > 0 {
		deviance += 2 * c.Control * (math.Log(c.Control/n) - logLogistic(-logit))
	}
	f := Fitted{Haul: c.Haul, Size: c.Size, Number: n, Observed: c.Test / n, Predicted: logistic(logit)}
	f.Residual = math.Copysign(math.Sqrt(max(0, deviance)), f.Observed-f.Predicted)
	return f
}

// pearson is the χ² of the rows that expect enough animals in both gears for it
// to hold, and the number of those rows.
func pearson(rows []Fitted, minExpected float64) (chiSquare float64, used int) {
	for _, f := range rows {
		if f.Number*min(f.Predicted, 1-f.Predicted) >= minExpected {
			miss := f.Observed - f.Predicted
			chiSquare, used = chiSquare+f.Number*miss*miss/(f.Predicted*(1-f.Predicted)), used+1
		}
	}
	return chiSquare, used
}
