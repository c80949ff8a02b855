package sams

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/perrecruit"
	"github.com/pecten-engine/pecten/stages/stock"
)

func TestTags(t *testing.T) {
	args, result := Kind.Types()
	if err := errors.Join(schema.CheckTags(args), schema.CheckTags(result)); err != nil {
		t.Error(err)
	}
}

// Sizes, categories, areas and regions are each summed by their own route.
func TestTablesAgree(t *testing.T) {
	r := project(t, fourAreas(rule("", daysLimit, 9000)))
	sums := map[string]float64{}
	for _, row := range r.Sizes {
		if row.Year == 2003 {
			sums["number"] += row.Number
			sums["landed"] += row.Landed
		}
	}
	for _, row := range r.MeatCounts {
		if row.Year == 2003 {
			sums[row.Scope] += row.Landings
		}
	}
	y := r.Years[2]
	near(t, "numbers at size", sums["number"], *y.Abundance, 1e-12)
	near(t, "landings at size", sums["landed"], y.LandedNumber, 1e-12)
	for _, scope := range []string{"area", "region", wholeStock} {
		near(t, "categories by "+scope, sums[scope], y.Landings, 1e-12)
	}
	near(t, "regions", r.Regions[2].Biomass+r.Regions[7].Biomass, y.Biomass, 1e-12)
	near(t, "open days", *y.OpenDays, 9000, tolerance)
	near(t, "open F of a region with one open area", *r.Regions[2].OpenF, areaYear(r, "A", 2003).F, 1e-12)
}

// A region of one area has that area's spread, and its open areas' is the area's while it is open.
func TestPercentilesCoverEveryScope(t *testing.T) {
	a := fourAreas(rule("", openFLimit, 0.3))
	a.Areas[0].Region, a.Areas[0].Biology, a.Areas[2].Region, a.Areas[2].Biology = "north", "GB", "south", "MA"
	a.FMSY = new(0.4)
	for i := range a.Biologies {
		a.Biologies[i].Fecundity = &Fecundity{0.3, 4}
	}
	spread := map[string]float64{}
	for _, p := range project(t, a).Percentiles {
		if p.Year == 2003 {
			spread[p.Name+" "+p.Quantity] = p.P90 - p.P10
		}
	}
	for _, name := range columnNames {
		own := strings.TrimPrefix(name, "open_")
		if spread["A "+own] <= 0 {
			t.Errorf("the area has no spread of %s", own)
		}
		near(t, name, spread["north "+name], spread["A "+own], 1e-9)
	}
	if _, ok := spread["south open_f"]; ok {
		t.Error("a region without open areas has percentiles of their F")
	}
}

// With one step a year SAMS is the annual model, so it must settle on per_recruit's
// equilibrium. With ten, only the dates at which the landings are weighed differ.
func TestSettlesOnThePerRecruitEquilibrium(t *testing.T) {
	a := oneArea(150, 0.4)
	a.Steps = 1
	a.Biologies[0] = testFit()
	a.Biologies[0].Fecundity = &Fecundity{0.3, 4}
	reference := schema.Defaults[perrecruit.Args]()
	reference.Biology, reference.CullSize, reference.Fecundity = *a.Biologies[0].Fit, 90, &perrecruit.Fecundity{Coefficient: 0.3, Exponent: 4}
	want := stagetest.Run[perrecruit.Result](t, perrecruit.Kind, reference).Curve[40]

	got := project(t, a).Years[149]
	near(t, "landings", got.Landings, 1000*want.Yield, 1e-10)
	near(t, "landed number", got.LandedNumber, 1000*want.LandedNumber, 1e-10)
	near(t, "discards", got.Discards, 1000*want.Discards, 1e-10)
	near(t, "incidental deaths", got.Incidental, 1000*want.Incidental, 1e-10)
	near(t, "biomass", got.Biomass, 1000*want.Biomass, 1e-10)
	near(t, "abundance", *got.Abundance, 1000*want.Abundance, 1e-10)
	near(t, "eggs", *got.Eggs, 1000**want.Eggs, 1e-10)

	a.Steps = 10
	ten := project(t, a).Years[149]
	near(t, "biomass with ten steps", ten.Biomass, got.Biomass, 1e-10)
	near(t, "landed number with ten steps", ten.LandedNumber, got.LandedNumber, 1e-10)
	near(t, "landings with ten steps, over the annual model's", ten.Landings/got.Landings, 0.990, 0.0005) // as the manual states

	a.Biologies[0].RatesBy = "step"
	byStep := project(t, a).Years[149]
	near(t, "biomass with rates by step, over the annual model's", byStep.Biomass/got.Biomass, 0.905, 0.0006) // as the manual states
}

// testFit is testBiology as a fit would hand it over, with meats 10% heavier in the landings.
func testFit() Biology {
	given := testBiology("GB")
	given.BiomassDate = new(0.5)
	given.MinimumSize = new(50.0)
	given.RecruitSizes = []float64{0.5, 0.3, 0.2}
	fit := must(newBiology(&given, 2001)).Biology
	fit.Year, fit.Numbers = 2000, slices.Repeat([]float64{100}, fit.Bins.Len())
	for i := range fit.FisheryWeights {
		fit.FisheryWeights[i] *= 1.1
	}
	b := schema.Defaults[Biology]()
	b.Name = "GB"
	b.Fit = new(must(pipeline.NewModel(stock.BiologyKind, fit)))
	b.CullSize, b.DiscardMortality = 90, new(0.2)
	return b
}

func TestFitSuppliesWhatIsNotSet(t *testing.T) {
	byHand := oneArea(3, 0.4)
	fitted := oneArea(3, 0.4)
	b := &byHand.Biologies[0]
	b.BiomassDate = new(0.5)
	b.MinimumSize = new(50.0)
	b.RecruitSizes = []float64{0.5, 0.3, 0.2}
	b.RecruitTiming = "start"
	b.RatesBy = "year"
	fitted.Biologies[0] = testFit()
	compare := func() {
		want := project(t, byHand).Years[2]
		got := project(t, fitted).Years[2]
		near(t, "biomass", got.Biomass, want.Biomass, 1e-12)
		near(t, "landings", got.Landings, 1.1*want.Landings, 1e-12)
	}
	compare()
	for _, b := range []*Biology{&byHand.Biologies[0], &fitted.Biologies[0]} {
		b.NaturalMortality = new(0.3)
		b.Weight = &stock.Weight{Intercept: -9.33, Slope: 2.66}
		b.PlusGroupHeight = new(150.0)
		b.MinimumSize = new(60.0)
		b.Selectivity, b.RatesBy = &Selectivity{20, 0.2}, ""
	}
	compare()
}

func TestErrors(t *testing.T) {
	history := func(a *Args, years int) {
		a.Recruitment.Covariance = nil
		for i, area := range a.Areas {
			for year := range years {
				a.Recruitment.History = append(a.Recruitment.History, Recruits{Year: 1990 + year, Area: area.Name, Number: float64(1 + (year*year+i)%(5+i))})
			}
		}
	}
	for want, change := range map[string]func(a *Args){
		"data.wrong-years: must cover 1 to 1000 years":             func(a *Args) { a.LastYear = 2000 },
		`table.repeated-row: both have the area "A"`:               func(a *Args) { a.Areas[1].Name = "A" },
		`argument.no-match: needs a block biology "GB-open"`:       func(a *Args) { a.Areas[1].Biology = "GB-open" },
		`argument.no-match: No area has the biology "MA"`:          func(a *Args) { a.Areas[2].Biology, a.Areas[3].Biology = "GB", "GB" },
		`argument.repeated-name: "GB" names both the area and`:     func(a *Args) { a.Areas[0].Name = "GB" },
		`argument.no-match: names the area "Bb". Did you mean "B"`: func(a *Args) { a.Plan[1].Area = "Bb" },
		`argument.no-match: names the area "b"`:                    func(a *Args) { a.Recruitment.Covariance[1].Area = "b" },
		`argument.no-match: "Total" is not for an area`:            func(a *Args) { a.Thresholds = []Threshold{{Name: "Total", F: new(1.0)}} },
		"sams.invalid-plan: B has no rule for 2004 and 2005":       func(a *Args) { a.Plan[1].LastYear = new(2003) },
		"sams.invalid-plan: have no limit for 2001, 2003":          func(a *Args) { a.Plan[4].Year = new(2002) },
		"sams.invalid-plan: when no area is open":                  func(a *Args) { a.Plan[0].Rule, a.Plan[3].Rule = closed, closed },
		"sams.invalid-plan: In 2001 both":                          func(a *Args) { a.Plan = append(a.Plan, rule("C", closed)) },
		`sams.invalid-plan: "catch" needs a value`:                 func(a *Args) { a.Plan[1].Value = nil },
		`sams.invalid-plan: "open" takes no value`:                 func(a *Args) { a.Plan[0].Value = new(0.3) },
		"sams.invalid-plan: Leave its area empty":                  func(a *Args) { a.Plan[4].Area = "A" },
		"sams.invalid-plan: above max_f":                           func(a *Args) { a.Plan[2].Value = new(1500.0) },
		`sams.invalid-plan: "days" needs a fleet block`:            func(a *Args) { a.Fleet = nil },
		"argument.missing: Set both beta and beta_area":            func(a *Args) { a.Fleet.Beta = new(30626.0) },
		"meat counts":                          func(a *Args) { a.MeatCounts = slices.Repeat([]float64{10}, 101) },
		"1,000,000 runs × 100 years × 4 areas": func(a *Args) { a.Runs, a.LastYear = 1_000_000, a.FirstYear+99 },
		"argument.out-of-range: must increase": func(a *Args) { a.MeatCounts = []float64{10, 10} },
		"not positive definite":                func(a *Args) { a.Recruitment.Covariance[1].Covariance = 0.9 },
		"not symmetric": func(a *Args) {
			a.Recruitment.Covariance = append(a.Recruitment.Covariance, RecruitCovariance{Area: "A", LogMean: 5, OtherArea: "B"})
		},
		"table.missing-row: none with each other":            func(a *Args) { a.Recruitment.Covariance = slices.Delete(a.Recruitment.Covariance, 1, 2) },
		"table.missing-row: D as both area and other_area":   func(a *Args) { a.Recruitment.Covariance = a.Recruitment.Covariance[:9] },
		"table.inconsistent: The log_mean of B is":           func(a *Args) { a.Recruitment.Covariance[1].LogMean++ },
		"argument.missing: Set either covariance or history": func(a *Args) { a.Recruitment.Covariance = nil },
		"data.too-few: more years than areas":                func(a *Args) { history(a, 4) },
		"table.missing-row: A has no recruits for 1990": func(a *Args) {
			history(a, 9)
			a.Recruitment.History = a.Recruitment.History[1:]
		},
		"table.bad-value: has zero recruits": func(a *Args) {
			history(a, 9)
			a.Recruitment.History[3].Number = 0
		},
		"data.wrong-years: is for 1999":                         func(a *Args) { a.Recruitment.Known = []Recruits{{Year: 1999, Area: "A"}} },
		"argument.missing: selectivity is missing":              func(a *Args) { a.Biologies[0].Selectivity = nil },
		"argument.missing: needs discard_mortality":             func(a *Args) { a.Biologies[0].DiscardMortality = nil },
		"argument.missing: needs dredge_efficiency":             func(a *Args) { a.Biologies[0].Efficiency = nil },
		"argument.out-of-range: alpha/beta = 500 mm":            func(a *Args) { a.Biologies[0].Selectivity = &Selectivity{100, 0.2} },
		"sams.invalid-plan: all have a preference of 0":         func(a *Args) { a.Areas[0].Preference, a.Areas[3].Preference = 0, 0 },
		"argument.conflict: areas have no depth":                func(a *Args) { a.Biologies[0].Weight = &stock.Weight{Depth: 1} },
		"argument.out-of-range: 2 shares that sum to 0.9":       func(a *Args) { a.Biologies[0].RecruitSizes = []float64{0.5, 0.4} },
		"argument.missing: fecundity is set in only one":        func(a *Args) { a.Biologies[0].Fecundity = &Fecundity{1, 4} },
		"argument.conflict: the same biomass_timing":            func(a *Args) { a.Biologies[0].BiomassDate = new(0.5) },
		"table.inconsistent: biology GB sum to 0.8":             func(a *Args) { a.Areas[0].Share = new(0.5) },
		"table.bad-value: needs its share":                      func(a *Args) { a.Areas[0].Share = nil },
		"data.wrong-years: Pick one year":                       func(a *Args) { a.Biologies[0].Start[0].Year, a.Biologies[0].Start[1].Year = new(2000), new(2001) },
		"data.wrong-years: is for 1998, but first_year is 2001": func(a *Args) { a.Biologies[0].Start[0].Year = new(1998) },
		"data.wrong-bins: Give each bin once":                   func(a *Args) { a.Biologies[0].Start = slices.Repeat(a.Biologies[0].Start, 2) },
		"data.wrong-bins: does not lie within":                  func(a *Args) { a.Biologies[0].Start = []StartSize{{Bin: stock.Bin{Lower: 100}}} },
		"table.missing-row: replicate 2 of the stock has 1 bin": func(a *Args) {
			a.Biologies[0].Start = append(a.Biologies[0].Start, StartSize{Replicate: 2, Bin: testGrowth.Bins.Bin(0)})
		},
		"data.wrong-years: first_year must be 2001, not 2002": func(a *Args) {
			a.Biologies[0] = testFit()
			a.FirstYear = 2002
		},
		"data.wrong-bins: the growth model has the edges": func(a *Args) {
			a.Biologies[0] = testFit()
			a.Biologies[0].Growth = new(must(growth.Model{Bins: binsFrom(20, 5, 21), Curve: &testCurve}.Encode()))
		},
	} {
		a := fourAreas(rule("", daysLimit, 9000))
		a.Steps = 1
		change(&a)
		_, _, err := stagetest.Try[Result](t, Kind, a)
		stagetest.WantError(t, err, strings.SplitN(want, ": ", 2)...)
		if err != nil && !pipeline.Problems(err)[0].Invalid {
			t.Errorf("got a failure, and not an invalid argument: %v", err)
		}
	}
}

func TestDiscardMortalityWithoutACullSizeWarns(t *testing.T) {
	a := oneArea(1, 0.4)
	a.Biologies[0].CullSize = 0
	stagetest.Warns[Result](t, Kind, a, "argument.unused[GB discard_mortality]", "no size is below its cull_size")
}

// BenchmarkPlan is one plan of the size of Framework 18's: 15 areas, of which
// nine are open, for 16 years of ten steps, 400 times.
func BenchmarkPlan(b *testing.B) {
	a := oneArea(16, 0)
	a.Runs = 400
	a.Fleet = testFleet()
	a.Areas, a.Recruitment.Covariance = nil, nil
	a.Plan = []Rule{rule("", totalFLimit, 0.2)}
	for i := range 15 {
		name := fmt.Sprint("area", i)
		a.Areas = append(a.Areas, testArea(name, "GB", 400, 1.0/15))
		a.Recruitment.Covariance = append(a.Recruitment.Covariance, RecruitCovariance{Area: name, OtherArea: name, LogMean: 4, Covariance: 1.5})
		a.Plan = append(a.Plan, []Rule{rule(name, closed), rule(name, setF, 0.2), rule(name, open)}[min(i%5, 2)])
	}
	b.ReportAllocs()
	for b.Loop() {
		must(run(stagetest.Env(b, 1), a))
	}
}
