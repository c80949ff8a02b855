package klamz

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/harvest"
)

// atEstimates projects a fit from its estimates alone.
func atEstimates(r Result) ProjectionArgs {
	p := schema.Defaults[ProjectionArgs]()
	p.Model = r.Model
	for _, parameter := range r.Parameters {
		p.Replicates = append(p.Replicates, Replicate{Replicate: 1, Name: parameter.Name, Value: parameter.Value})
	}
	return p
}

// A fit to the first 20 years, projected with the next ten years' catches or F's,
// must follow the age-structured world, whose recruitment is on its curve.
func TestProjectionFollowsTheWorld(t *testing.T) {
	w := fishedDown(func(w *world, t int) float64 {
		if t < 3 {
			return 1000
		}
		return 1300 * w.stock(t-3) / (2000 + w.stock(t-3))
	}).live(1000)
	a := w.args(0.05, nil)
	a.LastYear, a.Initial.MassBalance = new(2000), false
	a.Recruitment = Recruitment{Model: bevertonHolt, Lag: new(3), SD: new(0.001), A: new(1300.0), B: new(2000.0), Weight: 1e-5}
	p := atEstimates(fitted(t, a))
	for i := 20; i < 29; i++ {
		p.Harvest = append(p.Harvest,
			harvest.Rule{Option: "catch", Year: firstYear + i, Catch: &w.catch[i]}, harvest.Rule{Option: "f", Year: firstYear + i, F: &w.f[i]})
	}
	years := stagetest.Run[harvest.Result](t, ProjectionKind, p).Years
	if len(years) != 2*10 {
		t.Fatalf("got %d rows, want ten years of two options", len(years))
	}
	for _, y := range years {
		i := y.Year - firstYear
		near(t, "biomass", *y.Biomass, w.stock(i), 2e-4)
		if i < 29 {
			near(t, "F", *y.F, w.f[i], 2e-4)
			near(t, "catch", *y.Catch, w.catch[i], 2e-4)
		}
	}
}

// With M so high that nothing survives, the stock is the year's recruits, whose
// lognormal quantiles are known. The tolerance is four Monte Carlo errors.
func TestProjectedRecruitsHaveTheModelsDistribution(t *testing.T) {
	for model, steps := range map[string]float64{aboutMean: 1, randomWalk: 4} {
		a := fishedDown(wavy).live(1000).args(0.1, nil)
		a.Recruitment.Model, a.Recruitment.SD = model, new(0.2)
		r := fitted(t, a)
		p := atEstimates(r)
		p.NaturalMortality, p.Draws = new(50.0), 4000
		for year := 2011; year <= 2013; year++ {
			p.Harvest = append(p.Harvest, harvest.Rule{Option: "none", Year: year, F: new(0.0)})
		}
		median := r.Years[29].Recruits
		if model == aboutMean {
			median = *r.Years[29].ExpectedRecruits
		}
		y, sd := stagetest.Run[harvest.Result](t, ProjectionKind, p).Years[3], 0.2*math.Sqrt(steps)
		near(t, model+" median", *y.Biomass, median, 0.08*sd)
		near(t, model+" 97.5% quantile", *y.BiomassHigh, median*math.Exp(1.96*sd), 0.17*sd)
	}
}

// With the last year's recruits again, the spread of the next biomass is close
// to the delta-method CV of the last.
func TestNormalApproximationCarriesTheFitsError(t *testing.T) {
	r := fitted(t, fishedDown(wavy).live(1000).args(0.1, pipeline.Stream(1, 0)))
	p := schema.Defaults[ProjectionArgs]()
	p.Model, p.RecruitYears = r.Model, []int{2010}
	p.Harvest = []harvest.Rule{{Option: "too much", Year: 2011, Catch: new(1e5)}}
	result, remarks, err := stagetest.Try[harvest.Result](t, ProjectionKind, p)
	if err != nil {
		t.Fatal(err)
	}
	y, last := result.Years[0], r.Years[29]
	near(t, "CV", math.Log(*y.BiomassHigh / *y.BiomassLow)/3.92, *last.BiomassSE / *last.Biomass, 0.15)
	if *y.PShort != 1 || *y.F != 3 || !strings.Contains(strings.Join(remarks.Warnings, " "), `Under option "too much", the stock cannot give`) {
		t.Errorf("an impossible catch gave p_short %g, F %g and the warnings %q", *y.PShort, *y.F, remarks.Warnings)
	}
}

// M has an SE of about 0.01, so its bounds cut off a part of the draws, or nearly all.
func TestDrawsThatBreakABound(t *testing.T) {
	within := func(distance float64) ProjectionArgs {
		a := fishedDown(wavy).live(1000).args(0.1, nil)
		m := a.NaturalMortality
		a.Mortality = Mortality{Estimate: true, Prior: &MPrior{m, 0.05}, Lower: m - distance, Upper: m + distance}
		p := schema.Defaults[ProjectionArgs]()
		p.Model = fitted(t, a).Model
		p.Draws = 100
		p.Harvest = []harvest.Rule{{Option: "none", Year: 2011, F: new(0.0)}}
		return p
	}
	stagetest.Warns[harvest.Result](t, ProjectionKind, within(0.01), "klamz.many-redraws", "bootstrap")
	stagetest.Refuses(t, ProjectionKind, within(0.001), "klamz.no-valid-draws")
}

func TestReplicatesOfAnotherModelAreRefused(t *testing.T) {
	a := fishedDown(wavy).live(1000).args(0.1, nil)
	p := atEstimates(fitted(t, a))
	a.NaturalMortality = 0.25
	p.Model, p.Harvest = fitted(t, a).Model, []harvest.Rule{{Option: "none", Year: 2011, F: new(0.0)}}
	if _, _, err := stagetest.Try[harvest.Result](t, ProjectionKind, p); err == nil || !strings.Contains(err.Error(), "does not have log_m as this model does") {
		t.Errorf("got: %v", err)
	}
}

// Two areas with the same years and assumptions have the same parameters.
func TestReplicatesOfAnotherAreaGetAWarning(t *testing.T) {
	own := fitted(t, fishedDown(wavy).live(1000).args(0.1, nil))
	other := fitted(t, fishedDown(func(w *world, t int) float64 { return 2 * wavy(w, t) }).live(2000).args(0.1, nil))
	p := atEstimates(own)
	for _, row := range slices.Clone(p.Replicates) {
		for range 10 {
			row.Replicate++
			p.Replicates = append(p.Replicates, row)
		}
	}
	p.Harvest = []harvest.Rule{{Option: "none", Year: 2011, F: new(0.0)}}
	p.Model = own.Model
	stagetest.Warns[harvest.Result](t, ProjectionKind, p)
	p.Model = other.Model
	stagetest.Warns[harvest.Result](t, ProjectionKind, p, "klamz.replicates-differ")
}

func TestJIsRefusedInNumbers(t *testing.T) {
	w := fishedDown(wavy)
	w.rho = 0
	a := w.live(1000).args(0.2, nil)
	a.Currency, a.Growth = "numbers", nil
	for i := range a.Catch {
		a.Catch[i].LandingsNumber, a.Catch[i].Landings = a.Catch[i].Landings, nil
	}
	p := atEstimates(fitted(t, a))
	p.J, p.Harvest = new(0.5), []harvest.Rule{{Option: "none", Year: 2011, F: new(0.0)}}
	if _, _, err := stagetest.Try[harvest.Result](t, ProjectionKind, p); err == nil || !strings.Contains(err.Error(), "j has no effect") {
		t.Errorf("got: %v", err)
	}
}

func TestRecruitYearsAsACountOrAList(t *testing.T) {
	a := fishedDown(wavy).live(1000).args(0.1, nil)
	a.Recruitment = Recruitment{Model: ricker, Lag: new(3), SD: new(0.4), B: new(1e-4), Weight: 1}
	p := atEstimates(fitted(t, a))
	p.Draws = 50
	p.Harvest = []harvest.Rule{{Option: "none", Year: 2011, F: new(0.0)}}
	fromCurve := stagetest.Run[harvest.Result](t, ProjectionKind, p)
	p.RecruitYearCount = new(2010)
	stagetest.Refuses(t, ProjectionKind, p, "write [2010]")
	p.RecruitYearCount = new(3)
	counted := stagetest.Run[harvest.Result](t, ProjectionKind, p)
	p.RecruitYearCount, p.RecruitYears = nil, []int{2008, 2009, 2010}
	listed := stagetest.Run[harvest.Result](t, ProjectionKind, p)
	if !reflect.DeepEqual(counted, listed) || reflect.DeepEqual(counted, fromCurve) {
		t.Error("a count of 3 should give what the last three years give, and not what the curve gives")
	}
}
