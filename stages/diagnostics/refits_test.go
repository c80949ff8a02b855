package diagnostics

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/stock"
)

func TestRhoAgainstRegressions(t *testing.T) {
	n, want := len(trendIndex), 0.0
	for peel := 1; peel <= 5; peel++ {
		want += (regressed(n-peel, n-peel-1)/regressed(n, n-peel-1) - 1) / 5
	}
	a := schema.Defaults[RetrospectiveArgs]()
	a.Model, a.Peels = publish(t, "trend", newTrend()), 5
	for _, a.WarmStart = range []bool{true, false} {
		r, remarks := succeeds[RetrospectiveResult](t, Retrospective, a)
		near(t, "rho", *r.Rho[0].Rho, want, 1e-6)
		near(t, "the adjusted biomass", *r.Rho[0].Adjusted, regressed(n, n-1)/(1+want), 1e-3)
		// At the end of a regression on n equal steps the variance is σ² (4n − 2)/(n (n + 1)).
		near(t, "the first peel's CV", *r.Peels[0].SE/r.Peels[0].Estimate.Estimate, trendSD*math.Sqrt(42.0/132), 1e-5)
		if *r.Rho[0].Outside != (math.Log1p(want) > 1.645*trendSD*math.Sqrt(46.0/156)) || r.Rho[2].Rho != nil || r.Years[n].Year != firstYear+1 {
			t.Errorf("got %+v", r.Rho)
		}
		stagetest.WantWarning(t, remarks, "retrospective.missing-peels[f]", "The rho of f leaves out 5 of the peels")
	}
}

func TestRhoOfUnitsWithDifferentYears(t *testing.T) {
	steady := newTrend()
	steady.Index = steady.Index[2:]
	for i := range steady.Index {
		steady.Index[i].Observed = 500
	}
	a := schema.Defaults[RetrospectiveArgs]()
	a.Model, a.Peels = publish(t, "pair", [2]trend{newTrend(), steady}), 1
	r, _ := succeeds[RetrospectiveResult](t, Retrospective, a)
	near(t, "rho", *r.Rho[0].Rho, (regressed(11, 10)+500)/(regressed(12, 10)+500)-1, 1e-6)
	near(t, "the biomass of 2003", r.Years[0].Estimate.Estimate, regressed(12, 2)+500, 1e-3)
}

func TestFailedPeelsAreShown(t *testing.T) {
	a := schema.Defaults[RetrospectiveArgs]()
	a.Model, a.Peels = publish(t, "last_seen", lastSeen{[]float64{1, 1, 4, 6, 7, 8, 2}, 7}), 4
	r, remarks := succeeds[RetrospectiveResult](t, Retrospective, a)
	near(t, "rho", *r.Rho[0].Rho, (3+2+1)/3, 1e-12)
	says(t, remarks.Flags, "1 of 4 refits did not converge (the peel to 2005)")
	stagetest.WantWarning(t, remarks, "diagnostics.failed-refits")
	if r.Rho[0].Peels != 3 || len(r.Failures) != 1 {
		t.Errorf("got %+v and %+v", r.Rho, r.Failures)
	}
	a.MaxFailed = 0
	stagetest.Refuses(t, Retrospective, a, "diagnostics.too-many-failures", "For the peel to 2005: Chains did not mix")
	a.Peels = 5
	stagetest.Refuses(t, Retrospective, a, "argument.out-of-range", "Use at most 4")
	a.Peels, a.Quantities = 1, []string{"biomas"}
	stagetest.Refuses(t, Retrospective, a, "argument.no-match", `Did you mean "biomass"?`)
	a.Model = publish(t, "growth", 0)
	stagetest.Refuses(t, Retrospective, a, "argument.wrong-model", "This is a growth model")
}

func TestUnconvergedRefitsAreKeptOnlyIfAccepted(t *testing.T) {
	m := newTrend()
	m.Fitter.MaxIterations = 1
	a := schema.Defaults[RetrospectiveArgs]()
	a.Model = publish(t, "trend", m)
	stagetest.Refuses(t, Retrospective, a, "fit.not-converged", "The fit to all years")
	m.Fitter.AcceptUnconverged = true
	a.Model = publish(t, "trend", m)
	r, remarks := succeeds[RetrospectiveResult](t, Retrospective, a)
	says(t, remarks.Flags, "7 of 7 refits did not converge")
	if r.Rho[0].Peels != 7 || !r.Failures[0].Kept {
		t.Errorf("got %+v and %+v", r.Rho, r.Failures)
	}
}

// The profile of a regression's slope is a parabola about the free estimate.
func TestProfileOfAParameter(t *testing.T) {
	_, slope, se := regression(len(trendIndex))
	m := newTrend()
	m.Prior = 1 / se / se
	a := schema.Defaults[ProfileArgs]()
	a.Model = publish(t, "trend", m)
	a.Over, a.Values, a.Priors = "slope", []float64{0.2, 0, 0.05, 0.1}, false
	r, _ := succeeds[ProfileResult](t, Profile, a)
	near(t, "the minimum", r.Best[0].Value, slope, 1e-6)
	near(t, "the low end", *r.Best[0].Low, slope-1.959964*se, 1e-6)
	near(t, "the high end", *r.Best[0].High, slope+1.959964*se, 1e-6)
	near(t, "the objective at 0", r.Points[0].Objective-r.Best[0].Objective, slope*slope/se/se/2, 1e-6)
	flat := 0
	for _, c := range r.Components {
		if c.Component == "sizes" || c.Component == "prior" {
			near(t, c.Component, c.Rise, 0, 1e-6)
			flat++
		}
	}
	if flat != 2*len(a.Values) {
		t.Errorf("sizes and prior have %d rows", flat)
	}
	// A prior as precise as the data halves the estimate.
	a.Priors = true
	r, _ = succeeds[ProfileResult](t, Profile, a)
	near(t, "the minimum with the prior", r.Best[0].Value, slope/2, 1e-6)
	// The minimum is found between the first two values, though the first is the lowest.
	a.Values = []float64{slope/2 - 0.01, 0.1, 0.2}
	r, _ = succeeds[ProfileResult](t, Profile, a)
	if r.Best[0].AtEdge || r.Best[0].Low != nil {
		t.Errorf("got %+v", r.Best)
	}
	near(t, "the minimum near the edge", r.Best[0].Value, slope/2, 1e-6)
	// The binomial profile is not a parabola.
	a.Over, a.Values = "small", []float64{0.05, 0.2, 0.4, 0.8}
	r, _ = succeeds[ProfileResult](t, Profile, a)
	near(t, "the share", r.Best[0].Value, 0.25, 1e-3)
}

func TestProfileOfASetting(t *testing.T) {
	a := schema.Defaults[ProfileArgs]()
	a.Model = publish(t, "trend", newTrend())
	a.Over, a.Values = "q", []float64{0.5, 1, 2}
	r, _ := succeeds[ProfileResult](t, Profile, a)
	if len(r.Points) != len(a.Values) {
		t.Fatalf("got %d points", len(r.Points))
	}
	for _, p := range r.Points {
		near(t, "q × biomass", p.Value**p.Biomass, regressed(12, 11), 1e-3)
	}
	a.Over = "slope"
	_, remarks := succeeds[ProfileResult](t, Profile, a)
	stagetest.WantWarning(t, remarks, "profile.at-edge", "lowest at 0.5, the end of its range")
	a.Over = "small"
	stagetest.Refuses(t, Profile, a, "argument.out-of-range", "cannot be fixed at 2")
	a.Over = "slop"
	stagetest.Refuses(t, Profile, a, "argument.no-match", `Did you mean "slope"?`)
	a.Values = []float64{1, 2, 2}
	stagetest.Refuses(t, Profile, a, "argument.out-of-range", "of which 2 are distinct")
	a.Model, a.Values = publish(t, "pair", [2]trend{}), []float64{1, 2, 3}
	stagetest.Refuses(t, Profile, a, "diagnostics.unsupported-model", "use for_each")
}

func TestProfileTellsOfRefitsThatStall(t *testing.T) {
	m := newTrend()
	m.Wavy, m.StallsFrom, m.StallsTo, m.Fitter.AcceptUnconverged = 0.1, 1.9, 2.1, true
	a := schema.Defaults[ProfileArgs]()
	a.Model = publish(t, "trend", m)
	a.Over, a.Values, a.WarmStart = "q", []float64{0.8, 1, 1.5, 2}, false
	_, remarks := succeeds[ProfileResult](t, Profile, a)
	says(t, remarks.Flags, "1 of 4 refits did not converge (q = 2), and accept_unconverged keeps 1")
	// Only the refits that refine the minimum stall.
	m.StallsFrom, m.StallsTo = 1, 1.5
	a.Model, a.Values = publish(t, "trend", m), []float64{0.8, 1, 1.5}
	_, remarks = succeeds[ProfileResult](t, Profile, a)
	stagetest.WantWarning(t, remarks, "profile.rough-minimum", "did not converge")
}

func TestVariant(t *testing.T) {
	m := newTrend()
	m.Prior = 1e4
	a := schema.Defaults[VariantArgs]()
	a.Model = publish(t, "trend", m)
	a.Set, a.Priors = map[string]float64{"q": 2}, false
	r, _ := succeeds[VariantResult](t, Variant, a)
	near(t, "the biomass", r.Years[11].Biomass, regressed(12, 11)/2, 1e-3)
	near(t, "its CV", *r.Years[11].BiomassSE/r.Years[11].Biomass, trendSD*math.Sqrt(46.0/156), 1e-5)
	if r.Years[0].Recruits != nil || r.Years[1].Recruits == nil || r.Years[1].Abundance != nil {
		t.Errorf("got %+v", r.Years[:2])
	}
	a.Set = map[string]float64{"m": 0.2}
	stagetest.Refuses(t, Variant, a, "argument.no-match", "Use one of q")
	a.Set = map[string]float64{"q_prior_cv[survey]": 0.2}
	stagetest.Refuses(t, Variant, a, "argument.conflict", "a prior that priors = false turns off")
	a.Set, a.Priors = map[string]float64{"q_prior_cv[survey]": 20}, true
	stagetest.Warns[VariantResult](t, Variant, a, "argument.cv-as-percent[q_prior_cv[survey]]", "is 20")
}

// Without its only survey the trend is not determined, which is a result and not an error.
func TestLeaveOutListsASurveyThatIsNeeded(t *testing.T) {
	a := LeaveOutArgs{Subject{Model: publish(t, "trend", newTrend()), Quantities: []string{"biomass"}}}
	r, remarks := succeeds[LeaveOutResult](t, LeaveOut, a)
	stagetest.WantWarning(t, remarks, "diagnostics.failed-refits", "did not converge (without survey)")
	if len(r.Failures) != 1 || len(r.Last) != 0 || len(r.Years) != len(trendIndex) {
		t.Fatalf("got %+v", r)
	}
	near(t, "the full fit's last biomass", r.Years[11].Estimate.Estimate, regressed(12, 11), 1e-3)
}

func TestJitter(t *testing.T) {
	m := newTrend()
	a := schema.Defaults[JitterArgs]()
	a.Model = publish(t, "trend", m)
	a.Runs, a.Spread = 30, 2
	r, remarks := succeeds[JitterResult](t, Jitter, a)
	if r.Summary[0].Same != 30 || remarks.Warnings != nil {
		t.Errorf("a convex model gives %+v and %q", r.Summary, remarks.Warnings)
	}
	m.Wavy = 2000
	a.Model = publish(t, "trend", m)
	r, remarks = succeeds[JitterResult](t, Jitter, a)
	stagetest.WantWarning(t, remarks, "diagnostics.better-optimum", "The base fit is not the best")
	// The optima lie where cos(6 × level) is −1, and the best is the one nearest the regression's 4.8.
	near(t, "the best level", r.Parameters[0].Best, 9*math.Pi/6, 0.01)
	if s := r.Summary[0]; s.Worse == 0 || s.Same+s.Worse+s.Better+s.Failed != 30 {
		t.Errorf("got %+v", s)
	}
}

func TestHindcastAgainstRegressions(t *testing.T) {
	a := schema.Defaults[HindcastArgs]()
	a.Model, a.Peels = publish(t, "trend", newTrend()), 4
	for _, a.Horizon = range []int{1, 3} {
		var model, naive float64
		for year := 8; year < 12; year++ {
			model += math.Abs(math.Log(trendIndex[year] / regressed(year-a.Horizon+1, year)))
			naive += math.Abs(math.Log(trendIndex[year] / trendIndex[year-a.Horizon]))
		}
		r, _ := succeeds[HindcastResult](t, Hindcast, a)
		near(t, "MASE", *r.Skill[0].MASE, model/naive, 1e-5)
	}
	a.Peels = 8
	stagetest.Refuses(t, Hindcast, a, "argument.out-of-range", "8 peels would leave fewer than 3 years of observations.\nUse at most 7")
}

func TestCompare(t *testing.T) {
	a := schema.Defaults[CompareArgs]()
	a.Runs = map[string][]stock.Year{
		"base":   {{Year: 2001, Biomass: 100, F: 0.2}, {Year: 2002, Biomass: 200}, {Year: 2003, Biomass: 1}},
		"a high": {{Year: 2002, Biomass: 150, F: 0.1}, {Year: 2001, Biomass: 110, F: 0.1}, {Year: 2000, Biomass: 1}},
	}
	a.Objectives = map[string]float64{"base": 10, "a high": 12.5}
	r, _ := succeeds[CompareResult](t, Compare, a)
	if s := r.Summary[1]; s.Run != "a high" || s.Year != 2002 || *s.BiomassChange != -0.25 || s.FChange != nil || *s.ObjectiveChange != 2.5 {
		t.Errorf("got %+v", s)
	}
	if len(r.Years) != 12 || r.Years[6].Change != nil || *r.Years[10].Change != -0.5 {
		t.Errorf("got %+v", r.Years)
	}
	a.Year = new(2003)
	stagetest.Refuses(t, Compare, a, "data.wrong-years", "from 2001 to 2002")
	a.Runs["base"][0].Year = 2002
	stagetest.Refuses(t, Compare, a, "table.repeated-row", "two rows for 2002")
	a.Base = "Base"
	stagetest.Refuses(t, Compare, a, "argument.no-match", `Did you mean "base"?`)
}
