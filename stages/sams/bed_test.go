package sams

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// Against the standard library's exponential.
func TestMeanAliveSmall(t *testing.T) {
	for z := 0.0; z < 0.2; z += 0.001 {
		mean, none := []float64{0}, []float64{0}
		vector.ApplyLowMortality([]float64{1}, mean, none, none, []float64{z}, 0, 0)
		near(t, "mean alive", mean[0], population.MeanAlive(z), 2e-13)
	}
}

// Ten steps without deaths must give the annual matrix's sizes, and so its mean
// and its spread.
func TestStepsDoNotSmearSizes(t *testing.T) {
	for _, curve := range []growth.Curve{testCurve, {Linf: 152.46, K: 0.3374}} {
		model := growth.Model{Bins: testGrowth.Bins, Curve: &curve}
		a := oneArea(1, 0)
		b := &a.Biologies[0]
		b.Growth = new(must(model.Encode()))
		b.NaturalMortality = new(0.0)
		b.Start = []StartSize{{Bin: model.Bins.Bin(4), Number: 1}}
		a.Recruitment.Known = []Recruits{{Year: 2001, Area: "bank"}}
		var got, heights []float64
		for i, row := range project(t, a).FinalSizes {
			got = append(got, row.Number)
			heights = append(heights, model.Bins.Middle(i))
		}
		if want := model.Matrix(1)[4]; !floats.EqualApprox(got, want, 1e-14) {
			t.Errorf("sizes after ten steps are %v, want %v", got, want)
		}
		if curve.KSD > 0 { // without variation a bin lands in one or two others, whose midpoints are too coarse for this
			near(t, "mean growth", stat.Mean(heights, got)-62.5, (curve.Linf-62.5)*(1-math.Exp(curve.KSD*curve.KSD/2-curve.K)), 0.001)
		}
	}
}

// The reference follows one cohort from 40.5 mm along the von Bertalanffy curve
// in steps of a day, with no bins and no matrix. At equilibrium a year's yield is
// a cohort's lifetime yield. Narrow bins and short steps must approach it.
func TestEquilibriumAgainstACohort(t *testing.T) {
	const f, m, day = 0.4, 0.16, 1.0 / 365
	curve := growth.Curve{Linf: 152.46, K: 0.3374}
	var yield, discarded, killedOnBottom, standing float64
	alive := 1000.0
	for age := day / 2; age < 60; age += day {
		height := curve.Linf - (curve.Linf-40.5)*math.Exp(-curve.K*age)
		s := 1 / (1 + math.Exp(9.692-0.1016*height))
		weight := testWeight.At(height)
		land, discard, incidental := f*s, 0.0, f*0.2*(1-0.5*s)
		if height < 90 {
			land, discard = 0, 0.2*f*s
		}
		half := math.Exp(-(m + land + discard + incidental) * day / 2)
		mass := alive * half * weight * day
		yield += land * mass
		discarded += discard * mass
		killedOnBottom += incidental * mass
		standing += mass
		alive *= half * half
	}

	a := oneArea(40, f)
	a.Steps = 100
	b, bins := &a.Biologies[0], binsFrom(40, 1, 113)
	b.Growth = new(must(growth.Model{Bins: bins, Curve: &curve}.Encode()))
	b.PlusGroupMortality = nil
	b.Start = []StartSize{{Bin: bins.Bin(0)}}
	last := project(t, a).Years[39]
	near(t, "landings", last.Landings, yield, 0.003)
	near(t, "incidental deaths", last.Incidental, killedOnBottom, 0.003)
	near(t, "dead discards", last.Discards, discarded, 0.02)
	near(t, "biomass", last.Biomass, standing, 0.003)
}

// In every step the fall in numbers is the sum of Baranov's deaths by cause, and
// growth then neither makes nor loses a scallop.
func TestNumbersBalance(t *testing.T) {
	type setting struct {
		steps  int
		timing string
	}
	simulators := map[setting]*simulator{}
	settings := []setting{{1, "start"}, {3, "steps"}, {10, "start"}, {10, "steps"}}
	for _, s := range settings {
		a := oneArea(1, 0)
		a.Steps, a.Biologies[0].RecruitTiming, a.Biologies[0].RecruitSizes = s.steps, s.timing, []float64{0.5, 0.3, 0.2}
		simulators[s] = testSimulator(t, a)
	}
	stagetest.Property(t, func(t *rapid.T) {
		b := simulators[rapid.SampledFrom(settings).Draw(t, "setting")].beds[0]
		n := len(b.numbers())
		copy(b.numbers(), rapid.SliceOfN(rapid.Float64Range(1e-3, 1e4), n, n).Draw(t, "numbers"))
		b.m = rapid.Float64Range(0, 50).Draw(t, "m")
		f := rapid.Float64Range(0, 20).Draw(t, "f")
		recruits := rapid.Float64Range(0, 1e5).Draw(t, "recruits")
		opening := floats.Sum(b.numbers()) + recruits
		b.begin(recruits)

		alive := slices.Clone(b.start)
		mean := make([]float64, len(b.start))
		dead := 0.0
		for _, s := range b.steps {
			before, deaths := floats.Sum(alive), 0.0
			landed, _ := s.survive(alive, mean, b.m, f)
			for i, cohort := range b.cohorts(s.From) {
				for bin, share := range b.grown(cohort.sizes, s.From-cohort.entry) {
					rates := b.fishing[0][bin]
					deaths += mean[i] * share * s.Length() * (b.m*b.MortalityPattern[bin] + f*(rates.Discarded+rates.Incidental))
				}
			}
			deaths += f * landed
			near(t, "survivors and deaths in a step", floats.Sum(alive)+deaths, before, 1e-12)
			dead += deaths
		}
		b.fish(f)
		b.end()
		near(t, "survivors and deaths in the year", floats.Sum(b.numbers())+dead, opening, 1e-12)
		if least := floats.Min(b.numbers()); !(least >= 0) {
			t.Errorf("a bin holds %g", least)
		}
	})
}

// With only the plus group, nothing grows, and all has a closed form. Meats of
// 47 g are slow to shuck. The formulas are those of Hart (2005), as printed.
func TestPlusGroupInClosedForm(t *testing.T) {
	const f, number, size, date = 0.3, 500.0, 3000.0, 0.55
	a := oneArea(1, f)
	a.Steps = 1
	a.Fleet = testFleet()
	a.FMSY = new(0.48)
	b := &a.Biologies[0]
	b.Start = []StartSize{{Bin: testGrowth.Bins.Bin(20), Number: number}}
	b.BiomassDate = new(date)
	b.Fecundity = &Fecundity{0.3, 4}
	b.IncidentalBySize = false
	a.Recruitment.Known = []Recruits{{Year: 2001, Area: "bank"}}

	s := 1 / (1 + math.Exp(9.692-0.1016*142.5))
	g := testWeight.At(142.5)
	z := func(f float64) float64 { return 0.24 + f*(s+0.2) }
	catch := func(f float64) float64 { return number * f * s / z(f) * (1 - math.Exp(-z(f))) }
	density := catch(f) / f * 1e6 / size
	alpha, beta := 43183*math.Sqrt(20/g), 43183/(19.5*0.0222*0.5)*math.Sqrt(20/g)
	perDay := alpha * density / math.Hypot(beta, density)
	days := catch(f) * 1e6 / perDay

	r := project(t, a)
	y := r.Years[0]
	near(t, "landings", y.Landings, catch(f)*g, 1e-12)
	near(t, "overfishing limit", *y.OverfishingLimit, catch(0.48)*g, 1e-12)
	near(t, "biomass", y.Biomass, number*math.Exp(-date*z(f))*g, 1e-12)
	near(t, "eggs", *y.Eggs, number*math.Exp(-date*z(f))*0.3*math.Pow(142.5, 4), 1e-12)
	near(t, "days", *y.Days, days, 1e-12)
	near(t, "LPUE", *y.LPUE, perDay*g/1000, 1e-12)
	near(t, "contact hours", *y.ContactHours, days*19.5*beta/math.Hypot(beta, density), 1e-12)
	near(t, "area swept", *y.AreaSwept, f*size/0.5, 1e-12)
	if len(r.MeatCounts) != 3*5 {
		t.Errorf("got %d rows of meat counts, want five categories in each of three scopes", len(r.MeatCounts))
	}
	for _, row := range r.MeatCounts {
		want := 0.0
		if row.Category == "U10" { // 453.6 g / 47.3 g is 9.6 to the pound
			want = y.Landings
		}
		if math.Abs(row.Landings-want) > 1e-9 {
			t.Errorf("%s has %g t, want %g", row.Category, row.Landings, want)
		}
	}

	a.Fleet.Beta, a.Fleet.BetaArea = new(30626.0), new(0.1)
	beta = 306260 * math.Sqrt(20/g)
	near(t, "days with a given beta", *project(t, a).Years[0].Days, catch(f)*1e6*math.Hypot(beta, density)/(alpha*density), 1e-12)

	a.Steps = 10 // the date now falls inside a step
	near(t, "biomass with ten steps", project(t, a).Years[0].Biomass, y.Biomass, 1e-12)
}

// Meats under 20 g get no correction.
func TestSmallMeatsShuckAtFullSpeed(t *testing.T) {
	r := catchRate{alpha: 0.04, beta: 30, largeMeat: 20}
	near(t, "days", r.daysPerF(40, 40*12), 50/0.04, 1e-14)
}
