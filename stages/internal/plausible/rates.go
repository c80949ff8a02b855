package plausible

import (
	"math"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// A sample of values that cannot be negative has a CV of its mean of at most 1,
// so a series whose CVs are mostly above doubtfulCV holds something else.
const doubtfulCV = 3

// CVs warns of a series whose CVs look like percentages or standard errors.
func CVs(env *pipeline.Env, series string, cvs []float64) {
	if len(cvs) == 0 {
		return
	}
	if usual := stats.Quantiles(cvs, 0.5)[0]; usual > doubtfulCV {
		env.Warnf("The CVs of %s are typically %.3g, which leaves it almost no weight. A CV is the standard error over the value: 0.2 for 20%%.", series, usual)
	}
}

// At doubtfulMortality, under 1% survive a year.
const doubtfulMortality = 5

// Mortality warns of a yearly rate that looks like a percentage. It may be absent.
func Mortality(env *pipeline.Env, what string, rate *float64) {
	if rate != nil && *rate >= doubtfulMortality {
		env.Warnf("%s is %.3g, so %.2g%% would survive a year. It is an instantaneous rate, such as 0.2.", what, *rate, 100*math.Exp(-*rate))
	}
}
