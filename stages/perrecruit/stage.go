// Package perrecruit gives yield, biomass and eggs per recruit by fishing
// mortality, and the reference points that follow from them.
package perrecruit

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium"
	"github.com/pecten-engine/pecten/stages/internal/refpoint"
)

// Kind is the per_recruit stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "per_recruit",
	Doc: "Computes yield, biomass and eggs per recruit by F, with F_max, F_0.1 and F_%SPR. " +
		"Growth, selectivity, weights and mortality come from a fit. Landings, dead discards and incidental loss are kept apart.",
	Tables: listings,
	Figures: []pipeline.Figure{{
		Name: "yield_per_recruit", Title: "Yield per recruit", Section: "Reference points", Rank: 55,
		Caption: "Meat weight landed per recruit against fishing mortality, with the weight lost as dead discards and to incidental mortality. Points mark the reference points.",
		YLabel:  "Weight per recruit (g)",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "curve", X: "f", Y: "yield", Label: "Landings"},
			{Mark: pipeline.Line, Table: "curve", X: "f", Y: "discards", Label: "Dead discards"},
			{Mark: pipeline.Line, Table: "curve", X: "f", Y: "incidental", Label: "Incidental loss"},
			{Mark: pipeline.Points, Table: "points", Where: map[string]string{"at_edge": "false"}, X: "f", Y: "yield", Group: "point"},
		},
	}, {
		Name: "spawning_potential", Title: "Spawning potential ratio", Section: "Reference points", Rank: 56,
		Caption: "Spawning output per recruit against fishing mortality, as a share of its value without fishing.",
		YLabel:  "Spawning potential ratio",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "curve", X: "f", Y: "spr"}},
	}},
}, run)

// Args are the arguments of a per_recruit stage.
type Args struct {
	Biology          pipeline.Model `arg:"biology" model:"biology" doc:"The biology result of a fit."`
	CullSize         float64        `arg:"cull_size" default:"0" unit:"mm" min:"0" doc:"Animals caught below this size are discarded."`
	DiscardMortality float64        `arg:"discard_mortality" default:"0.2" min:"0" max:"1" doc:"The share of those that die. What a fit's retention discards dies as the fit says."`
	Maturity         *Maturity      `arg:"maturity,optional" doc:"Logistic maturity at size. Without it, the fit's; if that has no spawning block, all that count in its biomass are mature."`
	Fecundity        *Fecundity     `arg:"fecundity,optional" doc:"Eggs at size. With it the spawning potential ratio is of eggs; without it, of spawning biomass."`
	SPR              []float64      `arg:"spr" default:"[40]" above:"0" below:"100" doc:"Percentages of the unfished spawning potential at which to find F."`
	MaxF             float64        `arg:"max_f" default:"2" unit:"1/yr" above:"0" max:"20" doc:"The last F of the grid. A point beyond it is reported as at the edge."`
	FStep            float64        `arg:"f_step" default:"0.01" unit:"1/yr" min:"0.0001" doc:"The step of the grid. Reference points are solved between its values."`
}

// Maturity is the share mature at height H: 1/(1 + exp(−slope (H − l50))).
type Maturity struct {
	L50   float64 `arg:"l50" unit:"mm" above:"0" doc:"Height at which half are mature."`
	Slope float64 `arg:"slope" unit:"1/mm" above:"0" doc:"Slope on the logit scale."`
}

// Fecundity is the eggs of a mature animal of height H in mm: coefficient × H^exponent.
type Fecundity struct {
	Coefficient float64 `arg:"coefficient" above:"0" doc:"Eggs at a height of 1 mm; the results have its unit."`
	Exponent    float64 `arg:"exponent" min:"0" doc:"Power of height."`
}

func (a *Args) grid() equilibrium.Grid { return equilibrium.Grid{Max: a.MaxF, Step: a.FStep} }

// Check reports a bad grid, and percentages that are repeated or look like fractions.
func (a *Args) Check() error {
	if err := capacity.Count("spr", len(a.SPR), 1000, "percentages"); err != nil {
		return err
	}
	for i, percent := range a.SPR {
		if percent < 1 {
			return finding.OutOfRange.Invalidf("spr", "spr contains %g, but its values are percentages.\nFor %g%%, write %[2]g.", percent, 100*percent)
		}
		if slices.Contains(a.SPR[:i], percent) {
			return finding.RepeatedName.Invalidf("spr", "spr contains %g twice.\nRemove one of them.", percent)
		}
	}
	return a.grid().Check()
}

// Result is what a per_recruit stage gives.
type Result struct {
	Curve  []Row   `out:"curve" doc:"The equilibrium per recruit at each F of the grid."`
	Points []Point `out:"points" doc:"The reference points, and the equilibrium at each."`
}

// Row is the equilibrium of one recruit a year at one F.
type Row struct {
	F               float64  `col:"f" unit:"1/yr" doc:"Fully recruited fishing mortality."`
	Yield           float64  `col:"yield" unit:"g" doc:"Landings per recruit."`
	Discards        float64  `col:"discards" unit:"g" doc:"Dead discards per recruit."`
	Incidental      float64  `col:"incidental" unit:"g" doc:"Incidental loss per recruit."`
	LandedNumber    float64  `col:"landed_number" doc:"The share of recruits that is landed."`
	Abundance       float64  `col:"abundance" doc:"Number per recruit, at the date and sizes of the fit's abundance."`
	Biomass         float64  `col:"biomass" unit:"g" doc:"Biomass per recruit, at the date and sizes of the fit's biomass."`
	SpawningBiomass float64  `col:"spawning_biomass" unit:"g" doc:"Mature biomass per recruit, at the fit's spawning date, or else at its biomass date."`
	Eggs            *float64 `col:"eggs" doc:"Eggs per recruit; null without a fecundity here or in the fit."`
	SPR             float64  `col:"spr" doc:"Spawning potential as a share of its value without fishing."`
	Bycatch         float64  `col:"bycatch" unit:"g" doc:"Killed per recruit by the fit's bycatch fleets, which stay at their own F."`
}

// Point is a reference point.
type Point struct {
	Point  string `col:"point" labels:"f_01=f_0.1" doc:"f_max, f_0.1, or a percentage of spawning potential such as f_40%."`
	AtEdge bool   `col:"at_edge" doc:"Whether the grid ends before the point is reached. The row is then for max_f, which is only a lower limit."`
	Row
}

func run(env *pipeline.Env, a Args) (Result, error) {
	s, err := equilibrium.Open(a.Biology, a.CullSize, a.DiscardMortality)
	if err != nil {
		return Result{}, pipeline.At("biology", err)
	}
	remark(env, a, s)
	m, err := newModel(s, a.Maturity, a.Fecundity)
	if err != nil {
		return Result{}, err
	}
	curve := make([]Row, a.grid().Len())
	for i := range curve {
		curve[i] = m.at(a.grid().F(i))
	}
	points, err := m.points(&a, curve)
	if err != nil {
		return Result{}, err
	}
	for _, p := range points {
		if p.AtEdge {
			refpoint.AtEdge.About(p.Point).Warnf(env, "%s is not reached by F = %g, so its row is for that F, which is only a lower limit.\nRaise max_f, or use another reference point.", p.Point, a.MaxF)
		}
	}
	return Result{Curve: curve, Points: points}, nil
}
