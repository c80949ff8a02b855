package catchatage

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stockrecruit"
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
	SPR          float64         `arg:"spr" default:"0.4" above:"0" below:"1" doc:"The share of unfished SSB per recruit that f_spr leaves."`
	StockRecruit *pipeline.Model `arg:"stock_recruit,optional" doc:"The model of a stock_recruit stage. Without it, recruits are the mean of the fit's."`
	RecruitYears *int            `arg:"recruit_years,optional" min:"1" max:"2000" doc:"How many of the last years are in that mean. The default is all."`
}

// Check reports two sources of recruits.
func (a *PerRecruitArgs) Check() error {
	if a.StockRecruit != nil && a.RecruitYears != nil {
		return pipeline.Invalidf("recruit_years", "Recruits are given twice", "The curve gives the recruits. Remove recruit_years or stock_recruit.")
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

// cohort is a recruit's life under a constant F.
type cohort struct {
	biology
	plusGroup   bool
	selectivity []float64                      // F at an Fbar of 1
	recruits    func(spawners float64) float64 // millions, from kg per recruit
}

// life sums the years of a recruit. A plus group holds the survivors of every later year: N/(1 − e^−Z).
func (c *cohort) life(f float64) yield {
	n, alive := make([]float64, len(c.M)), 1.0
	for a := range n {
		z := c.M[a] + f*c.selectivity[a]
		if n[a], alive = alive, alive*math.Exp(-z); c.plusGroup && a == len(n)-1 {
			n[a] /= -math.Expm1(-z)
		}
	}
	return c.fish(n, c.selectivity, f)
}

func (c *cohort) equilibrium(f float64) Equilibrium {
	y := c.life(f)
	r := c.recruits(y.spawners)
	return Equilibrium{f, y.landed, y.spawners, y.spawners / c.life(0).spawners, r, 1000 * r * y.spawners, 1000 * r * y.landed, 1000 * r * y.discarded}
}

func (a *PerRecruitArgs) newCohort() (*cohort, error) {
	fit, err := a.open()
	if err != nil {
		return nil, err
	}
	c := &cohort{biology: fit.usual, plusGroup: fit.PlusGroup, selectivity: make([]float64, fit.ages())}
	if c.plusGroup && c.M[fit.ages()-1] == 0 {
		return nil, pipeline.Invalidf("model", "Plus group never dies", "Its natural mortality is 0, so the unfished stock has no equilibrium.")
	}
	for _, s := range fit.stocks[fit.lastCatch()+1-a.AverageYears : fit.lastCatch()+1] {
		for age, f := range s.f {
			c.selectivity[age] += fit.solver.Value(f)
		}
	}
	floats.Scale(1/fit.fbar(c.selectivity), c.selectivity)
	if a.StockRecruit != nil {
		curve, err := stockrecruit.Open(*a.StockRecruit)
		c.recruits = func(spawners float64) float64 { return curve.Equilibrium(1000 * spawners) }
		return c, pipeline.At("stock_recruit", err)
	}
	years := fit.years()
	if a.RecruitYears != nil {
		if years = *a.RecruitYears; years > fit.years() {
			return nil, pipeline.Invalidf("recruit_years", "Too many years of recruits", "The model has %d years.", fit.years())
		}
	}
	mean := fit.millions() * stat.Mean(fit.recruits(years), nil)
	c.recruits = func(float64) float64 { return mean }
	return c, nil
}

// slope is a function's derivative.
func slope(of func(float64) float64, f float64) float64 { return (of(f+1e-6) - of(f-1e-6)) / 2e-6 }

// peak is where a function of F is greatest, up to mostF.
func peak(of func(float64) float64) float64 {
	const step = mostF / 1000
	best := 0.0
	for i := 1.0; i <= 1000; i++ {
		if of(i*step) > of(best) {
			best = i * step
		}
	}
	return crossing(max(best-step, 0), min(best+step, mostF), func(f float64) float64 { return -slope(of, f) })
}

func perRecruit(env *pipeline.Env, a PerRecruitArgs) (r PerRecruitResult, err error) {
	c, err := a.newCohort()
	if err != nil {
		return r, err
	}
	widest := 0.0
	add := func(name string, f float64) Points {
		e := c.equilibrium(f)
		if f < mostF {
			r.References, widest = append(r.References, Reference{name, e}), max(widest, f)
		} else {
			env.Notef("There is no %s below an Fbar of %g.", name, mostF)
		}
		return Points{name, f, e.Biomass, e.Landings, f == mostF}
	}
	landed := func(f float64) float64 { return c.life(f).landed }
	fMax := peak(landed)
	add("f_01", crossing(0, fMax, func(f float64) float64 { return 0.1*landed(1e-9)/1e-9 - slope(landed, f) }))
	add("f_max", fMax)
	points := add("f_spr", crossing(0, mostF, func(f float64) float64 { return a.SPR - c.equilibrium(f).SPR }))
	if a.StockRecruit != nil {
		if c.equilibrium(0).Recruits == 0 {
			return r, pipeline.Failf("Stock cannot replace itself", "With this curve and the recent biology the stock dies out without fishing, so there is no MSY. Remove stock_recruit to use the proxy.")
		}
		points = add("f_msy", peak(func(f float64) float64 { return c.equilibrium(f).Landings }))
	}
	if r.Points = []Points{points}; points.AtEdge {
		env.Flagf("There is no %s below an Fbar of %g, so f_msy is only a lower limit.", points.Basis, mostF)
	}
	for i := range 101 {
		r.Curve = append(r.Curve, c.equilibrium(float64(i)/100*min(max(1, math.Ceil(1.2*widest)), mostF)))
	}
	return r, nil
}
