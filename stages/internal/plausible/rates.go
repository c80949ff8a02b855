package plausible

import (
	"math"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// The mean of values that cannot be negative has an estimated CV of at most 1. So if
// a series' CVs are mostly above doubtfulCV, they are probably not CVs.
const doubtfulCV = 3

// CVs warns of a series whose CVs look like percentages or standard errors.
func CVs(env *pipeline.Env, series string, cvs []float64) {
	if len(cvs) == 0 {
		return
	}
	if median := stats.Quantiles(cvs, 0.5)[0]; median > doubtfulCV {
		env.Warnf("The CVs of %s are typically %.3g, which leaves it almost no weight. A CV is the standard error over the value: 0.2 for 20%%.", series, median)
	}
}

// At doubtfulMortality, under 1% survive a year.
const doubtfulMortality = 5

// Mortality warns of a yearly rate that looks like a percentage. The rate may be nil.
func Mortality(env *pipeline.Env, what string, rate *float64) {
	if rate != nil && *rate >= doubtfulMortality {
		env.Warnf("%s is %.3g, so %.2g%% would survive a year. It is an instantaneous rate, such as 0.2.", what, *rate, 100*math.Exp(-*rate))
	}
}
