package perrecruit

import (
	"math"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// remark reports arguments that have no effect, or that disagree with the fit.
func remark(env *pipeline.Env, a Args, s *equilibrium.Stock) {
	population.Remark(env, "", &s.Biology, a.CullSize)
	if !s.Discards() {
		env.Notef("No size is below cull_size (%g mm), so discard_mortality has no effect.", a.CullSize)
	}
	if a.Maturity != nil {
		if doubt := population.OddSize("The l50 of maturity", a.Maturity.L50, s.Bins); doubt != "" {
			codes.SuspectUnit.About("maturity").Warnf(env, "%s", doubt)
		}
	}
	if s.Spawning == nil {
		return
	}
	env.Notef("Spawners are counted as in the fit, at %g of the year.", s.Spawning.Date)
	if s.Spawning.Fecundity != nil && a.Fecundity == nil {
		env.Notef("Eggs follow the fit's fecundity, but the spawning potential ratio is of biomass. Set fecundity for that of eggs.")
	}
	for i, fitted := range s.Spawning.Maturity {
		if a.Maturity != nil && math.Abs(a.Maturity.at(s.Heights[i])-fitted) > 0.01 {
			codes.NotComparable.About("maturity").Warnf(env, "maturity differs from the fit's, so the spawning biomass here cannot be compared with the fit's.\n"+
				"Remove maturity to use the fit's.")
			return
		}
	}
}
