package catchatage

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
	"github.com/pecten-engine/pecten/stages/internal/simulate"
)

// variation is a simulated stock that needs one option, with the true parameters that test it.
type variation struct {
	name  string
	stock func(*simulate.AgeStock)
	args  func(*Args)
	truth map[string]float64
}

var variations = []variation{
	{"random walk", func(s *simulate.AgeStock) {
		s.Recruits, s.RecruitSD = func(last, _ float64) float64 { return last }, 0.25
	}, func(a *Args) { a.Recruitment = randomWalk }, map[string]float64{"n_sd[1]": 0.25, "f_correlation": 0.8}},
	{"Beverton-Holt", func(s *simulate.AgeStock) {
		s.Recruits, s.RecruitSD, s.FSD = func(_, ssb float64) float64 { return 1.5 * ssb / (1 + ssb/50000) }, 0.2, 0.25
	}, func(*Args) {}, map[string]float64{"alpha": 1.5e-3, "beta": 1. / 50000}},
	{"Ricker", func(s *simulate.AgeStock) {
		s.Recruits = func(_, ssb float64) float64 { return 3 * ssb * math.Exp(-ssb/60000) }
	}, func(a *Args) { a.Recruitment = ricker }, map[string]float64{"alpha": 3e-3, "beta": 1. / 60000}},
	{"survey plus group", func(s *simulate.AgeStock) { s.Surveys[1].PlusGroup = true },
		func(a *Args) { a.Surveys = []Survey{{Name: "Autumn", PlusGroup: new(true), SharedQ: [][]int{}}} }, map[string]float64{"q[Autumn 4]": 0.001}},
	{"power", func(s *simulate.AgeStock) { s.Surveys[0].Power = 1.4 },
		func(a *Args) { a.Surveys = []Survey{{Name: "Spring", Power: [][]int{{1}}}} }, map[string]float64{"power[Spring 1]": 1.4}},
	{"index of SSB", func(s *simulate.AgeStock) { s.Surveys[1].Ages = 0 }, func(*Args) {}, map[string]float64{"q[Autumn]": 0.001, "sd[Autumn]": 0.3}},
	{"no plus group", func(s *simulate.AgeStock) { s.NoPlusGroup = true }, func(a *Args) { a.PlusGroup = new(false) }, map[string]float64{"q[Spring 3-4]": 0.002}},
	{"correlated catch", func(s *simulate.AgeStock) { s.CatchCorrelation, s.CatchSD = 0.6, 0.25 },
		func(a *Args) { a.Catch = &Errors{Correlated: new(true)} }, map[string]float64{"correlation[catch 1-4]": 0.6}},
	{"catch scale by age", func(s *simulate.AgeStock) { s.Unreported = map[int]float64{2005: 1.6, 2006: 1.6, 2007: 1.6} },
		func(a *Args) {
			a.Scales = []CatchScale{{Years: []int{2005, 2006, 2007}, Ages: []int{1, 2}}, {Years: []int{2005, 2006, 2007}, Ages: []int{3, 4, 5}}}
		}, map[string]float64{"catch_scale[2005-2007 at 1-2]": 1.6, "catch_scale[2005-2007 at 3-5]": 1.6}},
}

// recovery collects the errors of many fits.
type recovery struct {
	z               map[string][]float64 // each quantity's errors, in their own standard errors
	ratios          map[string][]float64 // its estimates over the truth
	oneStep, lagged []float64            // one-step-ahead residuals, and those of the year before
	failed, flagged int
}

func (r *recovery) add(name string, estimate, se, truth float64) {
	r.z[name] = append(r.z[name], math.Log(estimate/truth)/(se/estimate))
	r.ratios[name] = append(r.ratios[name], estimate/truth)
}

func (r *recovery) addParameter(p Parameter, truth float64) {
	r.add(p.Natural, p.Value, *p.ValueSE, truth)
	if p.Natural == "f_correlation" { // its interval is on the scale of the fit
		z := r.z[p.Natural]
		z[len(z)-1] = (p.Estimate - math.Atanh(truth)) / *p.SE
	}
}

func (r *recovery) addResiduals(rows []Fitted) {
	for i, o := range rows[1:] {
		if before := rows[i]; o.OneStep != nil && before.OneStep != nil && before.Year == o.Year-1 {
			r.oneStep = append(r.oneStep, *o.OneStep)
			r.lagged = append(r.lagged, *before.OneStep)
		}
	}
}

// fitStocks simulates and fits a number of stocks.
func (v variation) fitStocks(t *testing.T, stocks int) recovery {
	t.Helper()
	r := recovery{z: map[string][]float64{}, ratios: map[string][]float64{}}
	for seed := range stocks {
		s := smallStock()
		s.Years, s.Pull = 45, 0.02
		v.stock(&s)
		a, truth := simulated(t, s, seed)
		a.Recruitment = "beverton_holt"
		v.args(&a)
		fit, remarks, err := stagetest.Try[Result](t, Kind, a)
		if err != nil {
			t.Log(v.name, seed, err)
			r.failed++
			continue
		}
		if len(remarks.Flags) > 0 {
			r.flagged++
		}
		for name, value := range v.truth {
			r.addParameter(fit.parameter(t, name), value)
		}
		last := fit.Years[s.Years-1]
		r.add("last SSB", last.Biomass, *last.BiomassSE, truth.SSB[s.Years-1])
		r.add("last Fbar", last.F, *last.FSE, truth.Fbar[s.Years-1])
		r.addResiduals(fit.Fitted)
	}
	return r
}

// countWithin is how many values are nearer to zero than a limit.
func countWithin(z []float64, limit float64) (count int) {
	for _, x := range z {
		if math.Abs(x) < limit {
			count++
		}
	}
	return count
}

// Each option recovers the truth of a simulator that shares no code with the model.
func TestRecoveryStudy(t *testing.T) {
	stocks := stagetest.StudySize(100, 4)
	var pooled recovery
	var allZ []float64
	for _, v := range variations {
		r := v.fitStocks(t, stocks)
		t.Logf("%s: %d of %d failed, %d flagged", v.name, r.failed, stocks, r.flagged)
		for _, name := range slices.Sorted(maps.Keys(r.z)) {
			r.checkQuantity(t, name)
			allZ = append(allZ, r.z[name]...)
		}
		if stagetest.FullStudy() { // the manual's figures, with room for their rounding
			r.checkResiduals(t, 0.0065, 0.005, 0.025)
		}
		pooled.failed += r.failed
		pooled.oneStep = append(pooled.oneStep, r.oneStep...)
		pooled.lagged = append(pooled.lagged, r.lagged...)
	}
	if most := stagetest.StudySize(1, 0); pooled.failed > most {
		t.Errorf("%d fits failed, want at most %d", pooled.failed, most)
	}
	// The intervals cover a little less often than 95%: about 94% over all quantities.
	if covered, fewest := countWithin(allZ, 1.96), stagetest.FewestSuccesses(len(allZ), 0.94); covered < fewest {
		t.Errorf("%d of all %d intervals cover the truth, want at least %d", covered, len(allZ), fewest)
	}
	pooled.checkResiduals(t, 0.05, 0.03, 0.05)
}

// checkQuantity tests the median bias of one quantity, and the size of its errors.
func (r *recovery) checkQuantity(t *testing.T, name string) {
	t.Helper()
	z := r.z[name]
	ratios := slices.Sorted(slices.Values(r.ratios[name]))
	bias := stat.Quantile(0.5, stat.Empirical, ratios, nil) - 1
	coverage := float64(countWithin(z, 1.96)) / float64(len(z))
	t.Logf("  %s: median bias %+.3f, coverage %.2f", name, bias, coverage)
	if stagetest.FullStudy() {
		leastCoverage := 0.88 // as in docs/validation.md
		if name == "last Fbar" {
			leastCoverage = 0.95
		}
		if !(math.Abs(bias) <= 0.05) || coverage < leastCoverage {
			t.Errorf("%s should have a bias within 5%% and a coverage of at least %g", name, leastCoverage)
		}
	} else if countWithin(z, 3.5) < len(z) { // too few stocks for a median, so each is checked
		t.Errorf("%s is %.1f standard errors from the truth", name, z)
	}
}

// checkResiduals tests that the one-step-ahead residuals are independent and standard normal.
func (r *recovery) checkResiduals(t *testing.T, meanLimit, sdLimit, correlationLimit float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(r.oneStep, nil)
	correlation := stat.Correlation(r.oneStep, r.lagged, nil)
	share := float64(countWithin(r.oneStep, 1.96)) / float64(len(r.oneStep))
	t.Logf("  residuals: mean %.4f, SD %.4f, autocorrelation %.3f, %.3f within 1.96", mean, sd, correlation, share)
	isStandard := math.Abs(mean) <= meanLimit && math.Abs(sd-1) <= sdLimit && math.Abs(share-0.95) <= 0.015
	if !isStandard || math.Abs(correlation) > correlationLimit {
		t.Errorf("the residuals should be within %g, %g, %g and 0.015 of 0, 1, 0 and 0.95", meanLimit, sdLimit, correlationLimit)
	}
}

func TestGradient(t *testing.T) {
	s := smallStock()
	s.Years = 10
	s.Surveys = append(s.Surveys, simulate.AgeSurvey{Name: "Eggs", Q: 1, SD: 0.2})
	for i, recruitment := range recruitments {
		a, _ := simulated(t, s, 0)
		a.Data = append(a.Data, Datum{Quantity: "f_before_spawning", Value: new(0.3)})
		a.Data[7].Value, a.Data[60].Value = nil, nil
		a.Recruitment = recruitment
		a.FCorrelation = fCorrelations[i]
		a.Catch = &Errors{Correlated: new(true)}
		a.Scales = []CatchScale{{Years: []int{1994}}}
		a.Surveys = []Survey{{Name: "Spring", PlusGroup: new(true), Power: [][]int{{1}, {4}}, Errors: Errors{Correlated: new(true), SeparateCorrelation: [][]int{{1}}}}}
		m, _, err := newModel(&a)
		if err != nil {
			t.Fatal(err)
		}
		var x []float64
		for _, p := range m.Parameters() {
			x = append(x, p.Start+0.1)
		}
		gradtest.Check(t, m.Evaluator().Objective, x)
	}
}

// The catch's and the surveys' units move only the scale.
func TestAnyUnits(t *testing.T) {
	a, _ := simulated(t, smallStock(), 1)
	a.Recruitment, a.Surveys = ricker, []Survey{{Name: "Spring", Power: [][]int{{1}}}}
	base := stagetest.Run[Result](t, Kind, a)
	for _, factor := range []float64{1e-9, 1e12} {
		b := a
		b.Data, b.CatchUnit = slices.Clone(a.Data), a.CatchUnit/factor
		for i, d := range b.Data {
			if scale, ok := map[string]float64{catch: factor, survey: 1 / factor}[d.Quantity]; ok {
				b.Data[i].Value = new(*d.Value * scale)
			}
		}
		r := stagetest.Run[Result](t, Kind, b)
		near(t, "the objective", r.Summary[0].Objective, base.Summary[0].Objective, 1e-8)
		near(t, "SSB", r.Years[24].Biomass, base.Years[24].Biomass, 1e-6)
		near(t, "its standard error", *r.Years[24].BiomassSE, *base.Years[24].BiomassSE, 1e-4)
	}
}

// A variance that the data put at zero is usual in this model. It ends at its bound, and the review says so.
func TestVarianceAtZero(t *testing.T) {
	s, atBound := smallStock(), 0
	s.SurvivalSD, s.Rho = 0, 1
	for seed := range 8 {
		a, _ := simulated(t, s, seed)
		r, _, err := stagetest.Try[Result](t, Kind, a)
		if err != nil {
			t.Error(err)
		} else if r.parameter(t, "n_sd[2-5]").Value < 2e-3 {
			atBound++
		}
	}
	if atBound == 0 {
		t.Error("no fit reached the bound")
	}
}

func BenchmarkYears(b *testing.B) {
	for _, years := range []int{50, 500} {
		b.Run(fmt.Sprint(years), func(b *testing.B) {
			s := simulate.ExampleAgeStock()
			s.Years, s.Pull = years, 0.05
			a, _ := simulated(b, s, 0)
			b.ReportAllocs()
			for b.Loop() {
				stagetest.Run[Result](b, Kind, a)
			}
		})
	}
}
