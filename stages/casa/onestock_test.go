package casa

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/perrecruit"
	"github.com/pecten-engine/pecten/stages/sams"
	"github.com/pecten-engine/pecten/stages/stock"
	"github.com/pecten-engine/pecten/stages/stockrecruit"
	"github.com/pecten-engine/pecten/stages/sym"
)

const steadyYears, steadyRecruits = 120, 1000

// A stock that casa's own dynamics have brought to rest has, under any settings,
// the yield, biomass and spawners that per_recruit, sym and sams give.
func TestOneStockThroughout(t *testing.T) {
	stagetest.Property(t, func(r *rapid.T) {
		a, rates := randomStock(t, r)
		result := atRest(t, a, rates)
		last := result.Years[steadyYears-1]
		var directed, bycatch FleetYear
		for _, row := range result.Fleets {
			sum := &directed
			if row.Fleet == "bycatch" {
				sum = &bycatch
			}
			if row.Year == a.LastYear {
				sum.Landings += row.Landings
				sum.LandedNumber += row.LandedNumber
				sum.DeadDiscards += row.DeadDiscards
			}
		}
		same := func(what string, got, want, tolerance float64) {
			if !(math.Abs(got-want) <= tolerance*want+1e-9) {
				r.Fatalf("%s is %.10g, and %.10g in the fit", what, got, want)
			}
		}

		p := schema.Defaults[perrecruit.Args]()
		p.Biology, p.MaxF, p.FStep, p.SPR = result.Biology, last.F, last.F/5, nil
		row := stagetest.Run[perrecruit.Result](t, perrecruit.Kind, p).Curve[5]
		same("yield", steadyRecruits*row.Yield, directed.Landings, 1e-7)
		same("number landed", steadyRecruits*row.LandedNumber, directed.LandedNumber, 1e-7)
		same("dead discards", steadyRecruits*row.Discards, directed.DeadDiscards, 1e-7)
		same("bycatch", steadyRecruits*row.Bycatch, bycatch.Landings+bycatch.DeadDiscards, 1e-7)
		same("biomass", steadyRecruits*row.Biomass, last.Biomass, 1e-7)
		same("abundance", steadyRecruits*row.Abundance, *last.Abundance, 1e-7)
		same("spawning biomass", steadyRecruits*row.SpawningBiomass, *last.SpawningBiomass, 1e-7)
		same("eggs", steadyRecruits**row.Eggs, *last.Eggs, 1e-7)

		curve := stagetest.Run[sym.Result](t, sym.Kind, certainSYM(t, result.Biology, last.F)).Curves[5] // in single precision
		same("sym's yield", curve.Yield, directed.Landings, 1e-6)
		same("sym's biomass", curve.Biomass, last.Biomass, 1e-6)

		future := projection(result.Biology, a.LastYear+1, last.F, rapid.IntRange(1, 4).Draw(r, "steps"))
		projected := stagetest.Run[sams.Result](t, sams.Kind, future).Years
		if len(projected) != 2 {
			r.Fatalf("got %d projected years, want 2", len(projected))
		}
		for _, next := range projected {
			same("projected landings", next.Landings, directed.Landings, 1e-7)
			same("projected discards", next.Discards, last.Catch-directed.Landings, 1e-7)
			same("projected biomass", next.Biomass, last.Biomass, 1e-7)
		}
	})
}

// randomStock draws casa's settings, and the F of each fleet. Dates often coincide.
func randomStock(t *testing.T, r *rapid.T) (a Args, rates []float64) {
	between := func(low, high float64) float64 { return rapid.Float64Range(low, high).Draw(r, "number") }
	either := func(name string) bool { return rapid.Bool().Draw(r, name) }
	date := func() float64 {
		return rapid.OneOf(rapid.SampledFrom([]float64{0, 0.25, 0.5, 1}), rapid.Float64Range(0.01, 0.99)).Draw(r, "date")
	}
	a = schema.Defaults[Args]()
	a.FirstYear = firstYear
	a.LastYear = firstYear + steadyYears - 1
	a.Bins = binsTo(140, 20)
	a.Weight = trueWeight
	byBin := func(low, high float64) []float64 {
		return rapid.SliceOfN(rapid.Float64Range(low, high), a.Bins.Len(), a.Bins.Len()).Draw(r, "by bin")
	}
	a.Growth, a.Recruitment.Bins = []GrowthPeriod{growthFrom(t, firstYear, a.Bins, trueCurve)}, 3
	a.NaturalMortality = between(0.2, 0.5)
	a.PlusGroupMortality = between(1, 2)
	a.MortalityPattern = byBin(1, 2)
	a.BiomassDate = date()
	a.Spawning = &Spawning{Date: date(), L50: between(40, 100), Slope: 0.1, Fecundity: new(0.01), FecundityExponent: new(3.0)}
	if either("moult") {
		a.Moult = &Moult{Date: date()}
		if either("skips") {
			a.Moult.L50, a.Moult.Slope = new(between(80, 130)), new(0.05)
		}
	}
	if either("M block") {
		a.Mortality = []MortalityBlock{{Name: "small", From: new(firstYear + 5), SizesTo: new(60.0), NaturalMortality: between(0.2, 1)}}
	}
	for k := range rapid.IntRange(1, 3).Draw(r, "fleets") {
		f := schema.Defaults[Fleet]()
		f.Name = fmt.Sprint("fleet", k)
		f.Date = date()
		f.Selectivity = []SelectivityPeriod{{firstYear, logistic(between(50, 110), 0.1)}}
		f.Pulse = either("pulse")
		if !f.Pulse && either("season") {
			f.Season = []float64{f.Date / 2, (1 + f.Date) / 2}
		}
		if either("selectivity by bin") {
			f.Selectivity[0].Selectivity = Selectivity{Form: "by_bin", Values: append([]float64{0}, byBin(0.1, 1)[1:]...)}
		}
		if either("retention") {
			f.DiscardMortality, f.Retention = new(between(0, 1)), []RetentionPeriod{{From: firstYear, Form: "logistic", L50: new(between(60, 110)), Slope: new(0.2)}}
		}
		if either("own weights") {
			f.Weight = &stock.Weight{Intercept: -9, Slope: 2.6}
		}
		hasBycatch := slices.ContainsFunc(a.Fleets, func(f Fleet) bool { return f.Bycatch })
		f.Bycatch = k > 0 && !hasBycatch && either("bycatch")
		switch {
		case f.Bycatch:
			f.Name = "bycatch"
		case either("incidental pattern"):
			f.Incidental, f.IncidentalPattern = between(0, 0.3), byBin(0.1, 1)
		default:
			f.Incidental, f.DredgeEfficiency = between(0, 0.3), between(0, 1)
		}
		for year := a.FirstYear; year <= a.LastYear; year++ {
			f.Landings = append(f.Landings, Landing{Year: year, Landings: 1, LikelihoodWeight: 1})
		}
		rates = append(rates, between(0.05, 1))
		if k == 0 {
			a.Fishery = f.Fishery
		} else {
			a.Fleets = append(a.Fleets, f)
		}
	}
	a.Surveys = []Survey{newSurvey("dredge")}
	a.Surveys[0].Index = []SurveyRow{{LikelihoodWeight: 1, Index: stock.Index{Year: a.LastYear, Abundance: new(1.0), AbundanceCV: new(0.1)}}}
	return a, rates
}

// atRest is the result at constant recruitment and F, from a start far below it.
func atRest(t *testing.T, a Args, rates []float64) Result {
	m, err := layOut(a)
	if err != nil {
		t.Fatal(err)
	}
	m.buildMatrices()
	x, e := m.starts(), m.newEvaluator()
	floats.AddConst(math.Log(steadyRecruits), x[m.recruitment.logRecruits:][:steadyYears-1])
	for k, f := range m.fleets {
		floats.AddConst(math.Log(rates[k]), x[f.logF:][:steadyYears])
	}
	e.Objective(x, nil)
	r, err := fitted{e, &fit.Solved{Result: &minimize.Result{X: x}}}.result()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func certainSYM(t *testing.T, biology pipeline.Model, f float64) sym.Args {
	a, region := schema.Defaults[sym.Args](), schema.Defaults[sym.Region]()
	recruits, err := (&stockrecruit.Curve{Form: stockrecruit.Constant, S: steadyRecruits}).Encode()
	if err != nil {
		t.Fatal(err)
	}
	region.Name, region.Biology, region.StockRecruit = "A", biology, recruits
	region.DiscardMortalitySD, region.IncidentalCV, region.SeparationSD = 0, 0, 0
	a.Regions, a.Draws, a.MaxF, a.FStep = []sym.Region{region}, 1, f, f/5
	return a
}

func projection(biology pipeline.Model, year int, f float64, steps int) sams.Args {
	a, b := schema.Defaults[sams.Args](), schema.Defaults[sams.Biology]()
	b.Name, b.Fit, b.CatchWeighed = "A", &biology, "fit"
	a.FirstYear, a.LastYear, a.Runs, a.Steps, a.Biologies = year, year+1, 1, steps, []sams.Biology{b}
	a.Areas = []sams.Area{{Name: "A", Region: "A", Size: 1000, RecruitScale: 1}}
	a.Plan = []sams.Rule{{Area: "A", Rule: "f", Value: &f}}
	a.Recruitment.Covariance = []sams.RecruitCovariance{{Area: "A", OtherArea: "A", LogMean: math.Log(steadyRecruits), Covariance: 1e-12}}
	a.Recruitment.Random = false
	return a
}
