package sams

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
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

const weighedAsFitted = "fit"

func (b *biology) checkWeighing() error {
	if g := b.given; g.CatchWeighed == weighedAsFitted && (g.Fit == nil || b.ratesAsGrown || b.spreadRecruits) {
		return b.invalid("catch_weighed", "Catch cannot be weighed as in a fit", "that needs a fit, with rates_by = \"year\" and recruit_timing = \"start\".")
	}
	return nil
}

// Within this of mid-season, a fit's date changes a scallop's landed weight by about 1%.
const nearMidSeason = 0.05

// remarkOnFit says what of a fit does not reach the projection.
func (b *biology) remarkOnFit(env *pipeline.Env) {
	g := b.given
	population.Remark(env, g.Name+": ", &b.Biology, g.CullSize)
	for _, f := range b.fleets {
		if b.Moult == nil && g.CatchWeighed != weighedAsFitted && !f.Bycatch && math.Abs(f.Date-(f.From+f.To)/2) > nearMidSeason {
			env.Warnf("%s: the fit weighs the catch of %q at the date %g, but the projection weighs it as it is caught, so the same F lands another weight. Set catch_weighed = \"fit\" to keep the fit's date.", g.Name, f.Name, f.Date)
		}
		if f.Bycatch {
			env.Notef("%s: what %q kills counts as discards, in closed areas too.", g.Name, f.Name)
		}
	}
	if len(b.fleets) > 1 && (g.Selectivity != nil || g.Incidental != nil || g.Efficiency != nil) {
		env.Notef("%s: selectivity, incidental and dredge_efficiency replace those of the fit's fishery. Its other fleets keep their own.", g.Name)
	}
	if slices.ContainsFunc(b.fleets, func(f stock.Fleet) bool { return !f.Bycatch && !floats.EqualApprox(f.Weights, b.FisheryWeights, 1e-9) }) {
		env.Notef("%s: meat_counts weighs the landings of every fleet as the fishery's.", g.Name)
	}
	switch {
	case b.Spawning == nil:
	case g.Fecundity != nil:
		env.Warnf("%s: eggs are counted at biomass_date from minimum_size up, without the fit's spawning date and maturity, so they cannot be compared with the fit's.", g.Name)
	default:
		env.Notef("%s: the fit's spawners are not projected. Biomass is counted at biomass_date, from minimum_size up.", g.Name)
	}
}
