package catchatage

import (
	"math"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/refpoint"
)

// PerRecruitKind is the age_per_recruit stage.
var PerRecruitKind = pipeline.Define(pipeline.Spec{
	Name: "age_per_recruit",
	Doc: "Gives yield and spawners per recruit at age, and reference points, from a catch_at_age fit. " +
		"With a stock-recruit curve F_MSY maximises the equilibrium landings; without one, its proxy leaves a given share of the spawners per recruit.",
	Tables: pointListings,
	Figures: []pipeline.Figure{{
		Name: "age_yield_per_recruit", Title: "Yield per recruit", Section: "Reference points", Rank: 52, XLabel: "Fbar (1/yr)",
		Caption: "Landings per recruit in equilibrium against Fbar. The vertical lines are the reference points.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "curve", X: "f", Y: "yield_per_recruit"}, {Mark: pipeline.VLine, Table: "references", X: "f", Group: "reference"}},
	}, {
		Name: "age_spawners_per_recruit", Title: "Spawners per recruit", Section: "Reference points", Rank: 53, XLabel: "Fbar (1/yr)", YLabel: "Share of the unfished",
		Caption: "SSB per recruit in equilibrium against Fbar, as a share of that without fishing.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "curve", X: "f", Y: "spr"}, {Mark: pipeline.VLine, Table: "references", X: "f", Group: "reference"}},
	}},
}, perRecruit)

// PerRecruitArgs are the arguments of an age_per_recruit stage.
type PerRecruitArgs struct {
	Outlook
	SPR             float64         `arg:"spr" default:"0.4" above:"0" below:"1" doc:"The share of unfished SSB per recruit that f_spr leaves."`
	StockRecruit    *pipeline.Model `arg:"stock_recruit,optional" model:"stock_recruit" doc:"The model of a stock_recruit stage. Without it, recruits are the mean of the fit's."`
	RecruitYears    *int            `arg:"recruit_years,optional" min:"1" max:"2000" doc:"How many of the last years are in that mean. The default is all."`
	RecruitYearList []int           `arg:"recruit_years,optional" max:"9999" doc:"A list names the years that are in the mean."`
}

// Check reports two sources of recruits.
func (a *PerRecruitArgs) Check() error {
	if a.StockRecruit != nil && (a.RecruitYears != nil || a.RecruitYearList != nil) {
		return finding.ConflictingArguments.Invalidf("recruit_years", "The curve gives the recruits.\nRemove recruit_years or stock_recruit.")
	}
	return nil
}

// PerRecruitResult is what an age_per_recruit stage gives.
type PerRecruitResult struct {
	Points     []Points      `out:"points" doc:"F_MSY and B_MSY or their proxies, in one row, for status."`
	References []Reference   `out:"references" doc:"The equilibrium at each of f_01, f_max, f_spr and f_msy that exists below an Fbar of 5."`
	Curve      []Equilibrium `out:"curve" doc:"The equilibrium at 101 values of Fbar."`
}

// Points are the reference points of the stock's status.
type Points struct {
	Basis  string  `col:"basis" doc:"f_msy, or f_spr for the proxy."`
	FMSY   float64 `col:"f_msy" unit:"1/yr" doc:"Fbar at MSY, or its proxy."`
	BMSY   float64 `col:"b_msy" unit:"t" doc:"Equilibrium SSB at that F."`
	MSY    float64 `col:"msy" unit:"t" doc:"Equilibrium landings at that F."`
	AtEdge bool    `col:"at_edge" doc:"Whether f_msy is only a lower limit: the greatest F considered."`
}

// Reference is the equilibrium at a reference point.
type Reference struct {
	Name string `col:"reference" doc:"f_01, f_max, f_spr or f_msy."`
	Equilibrium
}

// Equilibrium is the stock under a constant F.
type Equilibrium struct {
	F        float64 `col:"f" unit:"1/yr" doc:"Fbar."`
	Yield    float64 `col:"yield_per_recruit" unit:"kg" doc:"Landings per recruit."`
	Spawners float64 `col:"ssb_per_recruit" unit:"kg" doc:"SSB per recruit."`
	SPR      float64 `col:"spr" doc:"That over its unfished value."`
	Recruits float64 `col:"recruits" unit:"millions" doc:"Recruits."`
	Biomass  float64 `col:"biomass" unit:"t" doc:"SSB."`
	Landings float64 `col:"landings" unit:"t" doc:"Landings."`
	Discards float64 `col:"discards" unit:"t" doc:"Discards."`
}

// solver finds the reference points. The catch is zero below F = 0, so the slope at the origin is one-sided.
var solver = refpoint.Solver{SlopeStep: 1e-6, OriginStep: 1e-9, Halvings: 50}

// peak is the Fbar, up to maxFbar, at which a yield is greatest. The search starts
// around the best of 1,000 steps, in case the curve has more than one peak.
func peak(yield refpoint.Curve) float64 {
	const step = maxFbar / 1000
	best := 0.0
	for i := 1.0; i <= 1000; i++ {
		if yield(i*step) > yield(best) {
			best = i * step
		}
	}
	f, _ := solver.FMax(yield, []float64{max(best-step, 0), min(best+step, maxFbar)})
	return f
}

// references returns the equilibrium at F0.1, Fmax and the F that leaves the share
// spr of the spawners. A point that is not reached has an Fbar of maxFbar.
func (c *cohort) references(spr float64) []Reference {
	landed := func(f float64) float64 { return c.life(f).landed }
	ratio := func(f float64) float64 { return c.equilibrium(f).SPR }
	fMax := peak(landed)
	f01, _ := solver.F01(landed, []float64{0, fMax})
	fSPR, _ := solver.FSPR(ratio, spr, []float64{0, maxFbar})
	return []Reference{{"f_01", c.equilibrium(f01)}, {"f_max", c.equilibrium(fMax)}, {"f_spr", c.equilibrium(fSPR)}}
}

func perRecruit(env *pipeline.Env, a PerRecruitArgs) (r PerRecruitResult, err error) {
	c, err := a.newCohort()
	if err != nil {
		return r, err
	}
	references := c.references(a.SPR)
	if a.StockRecruit != nil {
		if c.equilibrium(0).Recruits == 0 {
			return r, noReplacement.Failf("With this curve and the recent biology the stock dies out without fishing, so there is no MSY.\nRemove stock_recruit to use the proxy.")
		}
		fMSY := peak(func(f float64) float64 { return c.equilibrium(f).Landings })
		references = append(references, Reference{"f_msy", c.equilibrium(fMSY)})
	}

	highestF := 0.0
	for _, reference := range references {
		if reference.F >= maxFbar {
			env.Notef("There is no %s below an Fbar of %g.", reference.Name, maxFbar)
			continue
		}
		r.References = append(r.References, reference)
		highestF = max(highestF, reference.F)
	}

	basis := references[len(references)-1] // f_msy if there is a curve, and otherwise f_spr
	atEdge := basis.F == maxFbar
	r.Points = []Points{{Basis: basis.Name, FMSY: basis.F, BMSY: basis.Biomass, MSY: basis.Landings, AtEdge: atEdge}}
	if atEdge {
		noReferencePoint.Flagf(env, "There is no %s below an Fbar of %g, so f_msy is only a lower limit.\nCheck the selectivity and the maturity. For the proxy, give a higher spr.", basis.Name, maxFbar)
	}

	// The curve ends at a whole number a little beyond the reference points.
	curveEnd := min(max(1, math.Ceil(1.2*highestF)), maxFbar)
	for i := range 101 {
		r.Curve = append(r.Curve, c.equilibrium(float64(i)/100*curveEnd))
	}
	return r, nil
}
