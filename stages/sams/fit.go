package sams

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/stock"
)

// setFleets works out what each of the fit's fleets kills. The block's
// selectivity, incidental and dredge_efficiency have replaced the first's.
func (b *biology) setFleets() {
	g := b.given
	b.fleets = population.Fleets(&b.Biology)
	b.fishing = make([][]population.Fishing, len(b.fleets))
	for k := range b.fleets {
		fleet := &b.fleets[k]
		gear := population.Gear{Incidental: fleet.Incidental, Efficiency: fleet.DredgeEfficiency}
		override(&gear.DiscardMortality, g.DiscardMortality)
		if !g.IncidentalBySize {
			fleet.IncidentalPattern = nil
		}
		if !g.IncidentalBySize || fleet.IncidentalPattern != nil {
			gear.Efficiency = 0
		}
		for i, kept := range population.ShareAbove(b.Bins, g.CullSize) {
			b.fishing[k] = append(b.fishing[k], gear.FleetRates(fleet, i, fleet.Selectivity[i], kept))
		}
	}
}

// weighedAsFitted is the choice of catch_weighed that uses each fleet's date in the fit.
const weighedAsFitted = "fit"

// checkWeighing refuses to weigh the catch as in a fit unless the year runs as it does in a fit.
func (b *biology) checkWeighing() error {
	runsAsFitted := b.given.Fit != nil && !b.ratesByStep && !b.spreadRecruits
	if b.given.CatchWeighed == weighedAsFitted && !runsAsFitted {
		return b.invalid(finding.ConflictingArguments, "catch_weighed", "catch_weighed = \"fit\" needs a fit, and a year that runs as in the fit.\n"+
			"Set fit, rates_by = \"year\" and recruit_timing = \"start\", or remove catch_weighed.")
	}
	return nil
}

// nearMidSeason is in years. Weighing the catch this far from the middle of its
// season changes a scallop's landed weight by about 1%.
const nearMidSeason = 0.05

// remarkOnFit tells the user where the projection departs from the fit.
func (b *biology) remarkOnFit(env *pipeline.Env) {
	g := b.given
	population.Remark(env, g.Name+": ", &b.Biology, g.CullSize)
	weighsWhileGrowing := b.Moult == nil && g.CatchWeighed != weighedAsFitted
	for _, f := range b.fleets {
		midSeason := (f.From + f.To) / 2
		if weighsWhileGrowing && !f.Bycatch && math.Abs(f.Date-midSeason) > nearMidSeason {
			catchDate.About(g.Name+" "+f.Name).Warnf(env,
				"%s: the fit weighs the catch of %q at the date %g, but the projection weighs it when it is caught, so the same F gives other landings.\n"+
					"Set catch_weighed = \"fit\" to keep the fit's date.", g.Name, f.Name, f.Date)
		}
		if f.Bycatch {
			env.Notef("%s: what %q kills counts as discards, in closed areas too.", g.Name, f.Name)
		}
	}
	if len(b.fleets) > 1 && (g.Selectivity != nil || g.Incidental != nil || g.Efficiency != nil) {
		env.Notef("%s: selectivity, incidental and dredge_efficiency replace those of the fit's fishery. Its other fleets keep their own.", g.Name)
	}
	hasOwnWeights := func(f stock.Fleet) bool { return !f.Bycatch && !floats.EqualApprox(f.Weights, b.FisheryWeights, 1e-9) }
	if slices.ContainsFunc(b.fleets, hasOwnWeights) {
		env.Notef("%s: meat_counts weighs the landings of every fleet as the fishery's.", g.Name)
	}
	if b.Spawning == nil {
		return
	}
	if g.Fecundity != nil {
		codes.NotComparable.About(g.Name+" eggs").Warnf(env,
			"%s: eggs are counted at biomass_timing from min_size up, without the fit's spawning date and maturity.\nDo not compare them with the fit's eggs.", g.Name)
	} else {
		env.Notef("%s: the fit's spawners are not projected. Biomass is counted at biomass_timing, from min_size up.", g.Name)
	}
}
