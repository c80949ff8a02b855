package plausible

import (
	"math"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// HighestMortality is the highest natural mortality, per year, that is not suspect. At that rate 14% survive.
const HighestMortality = 2

// Mortality warns of a yearly rate of natural mortality that looks like a percentage. The rate
// may be nil. The subject names it, as in "natural_mortality" or "natural_mortality of MA".
func Mortality(env *pipeline.Env, subject string, rate *float64) {
	if rate == nil || *rate <= HighestMortality {
		return
	}
	f := codes.HighMortality.About(subject).Finding("%s is %.3g, so only %.2g%% would survive a year.\n"+
		"Check that it is an instantaneous rate per year, such as 0.2, and not a percentage.", subject, *rate, 100*math.Exp(-*rate))
	f.Alias = "usual_m" // the review's key for this check
	env.Report(f)
}
