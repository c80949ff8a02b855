package catchatage

import (
	"fmt"
	"maps"
	"math"
	"os"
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

// recovery holds the errors of many fits, in their own standard errors.
type recovery struct {
	z                   map[string][]float64
	ratios              map[string][]float64
	oneStep, lagged     []float64
	fits, failed, doubt int
}

func (v variation) recover(t *testing.T, replicates int) recovery {
	t.Helper()
	r := recovery{z: map[string][]float64{}, ratios: map[string][]float64{}}
	add := func(name string, estimate, se, truth float64) {
		r.z[name], r.ratios[name] = append(r.z[name], math.Log(estimate/truth)/(se/estimate)), append(r.ratios[name], estimate/truth)
	}
	for seed := range replicates {
		s := smallStock()
		s.Years, s.Pull = 45, 0.02
		v.stock(&s)
		a, truth := simulated(t, s, seed)
		a.Recruitment = "beverton_holt"
		v.args(&a)
		fit, remarks, err := stagetest.Try[Result](t, Kind, a)
		if r.fits++; err != nil {
			t.Log(seed, err)
			r.failed++
			continue
		}
		if len(remarks.Flags) > 0 {
			t.Log(seed, remarks.Flags)
			r.doubt++
		}
		for name, value := range v.truth {
			p := fit.parameter(t, name)
			if add(name, p.Value, *p.ValueSE, value); name == "f_correlation" { // its interval is on the scale of the fit
				r.z[name][len(r.z[name])-1] = (p.Estimate - math.Atanh(value)) / *p.SE
			}
		}
		last := fit.Years[s.Years-1]
		add("last SSB", last.Biomass, *last.BiomassSE, truth.SSB[s.Years-1])
		add("last Fbar", last.F, *last.FSE, truth.Fbar[s.Years-1])
		for i, o := range fit.Fitted[1:] {
			if before := fit.Fitted[i]; o.OneStep != nil && before.OneStep != nil && before.Year == o.Year-1 {
				r.oneStep, r.lagged = append(r.oneStep, *o.OneStep), append(r.lagged, *before.OneStep)
			}
		}
	}
	return r
}

func within(z []float64, limit float64) (share float64) {
	for _, x := range z {
		if math.Abs(x) < limit {
			share += 1 / float64(len(z))
		}
	}
	return share
}

// Each option recovers the truth of a simulator that shares no code with the model.
func TestRecovery(t *testing.T) {
	var oneStep, lagged []float64
	for _, v := range variations {
		r := v.recover(t, 2)
		for name, z := range r.z {
			if within(z, 3.5) < 1 {
				t.Errorf("%s: %s is %.1f standard errors from the truth", v.name, name, z)
			}
		}
		if oneStep, lagged = append(oneStep, r.oneStep...), append(lagged, r.lagged...); r.failed > 0 {
			t.Errorf("%s: %d fits failed", v.name, r.failed)
		}
	}
	mean, sd := stat.MeanStdDev(oneStep, nil)
	if rho := stat.Correlation(oneStep, lagged, nil); math.Abs(mean) > 0.05 || math.Abs(sd-1) > 0.03 || math.Abs(rho) > 0.05 || math.Abs(within(oneStep, 1.96)-0.95) > 0.015 {
		t.Errorf("one-step-ahead residuals have mean %.3f, SD %.3f and autocorrelation %.3f, and %.3f are within 1.96", mean, sd, rho, within(oneStep, 1.96))
	}
}

func TestRecoveryStudy(t *testing.T) {
	if os.Getenv("PECTEN_STUDY") != "1" {
		t.Skip("takes a minute or two; set PECTEN_STUDY=1")
	}
	for _, v := range variations {
		r := v.recover(t, 100)
		mean, sd := stat.MeanStdDev(r.oneStep, nil)
		text := fmt.Sprintf("%s: %d of %d failed, %d flagged; residuals: mean %.3f, SD %.3f, within 1.96 %.3f, autocorrelation %.3f",
			v.name, r.failed, r.fits, r.doubt, mean, sd, within(r.oneStep, 1.96), stat.Correlation(r.oneStep, r.lagged, nil))
		for _, name := range slices.Sorted(maps.Keys(r.z)) {
			slices.Sort(r.ratios[name])
			bias, coverage := stat.Quantile(0.5, stat.Empirical, r.ratios[name], nil)-1, within(r.z[name], 1.96)
			if text += fmt.Sprintf("\n  %s: median bias %+.3f, coverage %.2f", name, bias, coverage); coverage < 0.85 || r.failed > 2 {
				t.Errorf("%s: %s is not recovered", v.name, name)
			}
		}
		t.Log(text)
	}
}

func TestGradient(t *testing.T) {
	s := smallStock()
	s.Years, s.Surveys = 10, append(s.Surveys, simulate.AgeSurvey{Name: "Eggs", Q: 1, SD: 0.2})
	for i, recruitment := range recruitments {
		a, _ := simulated(t, s, 0)
		a.Data = append(a.Data, Datum{Quantity: "f_before_spawning", Value: new(0.3)})
		a.Data[7].Value, a.Data[60].Value = nil, nil
		a.Recruitment, a.FCorrelation, a.Catch = recruitment, fCorrelations[i], &Errors{Correlated: new(true)}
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
