package catchsurvey

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// doubtfulCatch is a million million animals, in millions.
const doubtfulCatch = 1e6

// warnOfUnits warns of what looks like a mistake in units. The catch alone
// sets the scale, so the fit itself cannot show that its unit is wrong.
func (m *model) warnOfUnits(env *pipeline.Env, a *Args) {
	if t := floats.MaxIdx(m.Catch); m.Catch[t] > doubtfulCatch {
		codes.SuspectUnit.About("catch").Warnf(env,
			"The catch of %d is %s million animals.\nCheck that it is in millions, since it sets the scale of every estimate.", m.FirstYear+t, words.Number(m.Catch[t]))
	}
	plausible.Mortality(env, "natural_mortality", a.NaturalMortality)
	if a.NaturalMortality == nil {
		for t, rate := range m.Mortality {
			plausible.Mortality(env, fmt.Sprint("M in ", m.FirstYear+t), &rate)
		}
	}
}
