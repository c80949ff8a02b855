package diagnostics

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/stock"
)

func TestCompareSaysWhatItLeavesOut(t *testing.T) {
	a := schema.Defaults[CompareArgs]()
	a.Runs = map[string][]stock.Year{"base": {{Year: 2001, Biomass: 100}, {Year: 2002, Biomass: 90}}, "kg": {{Year: 2001, Biomass: 1e5}}}
	a.Objectives = map[string]float64{"kg": 1}
	_, remarks := succeeds[CompareResult](t, Compare, a)
	says(t, remarks.Notes, "the base goes on to 2002")
	stagetest.WantWarning(t, remarks, "estimate.missing[objective_change]", "objective_change is null")
	stagetest.WantWarning(t, remarks, "data.suspect-unit[kg]", `run "kg" is 1e+03 times`)
}

func TestAPeelWithoutAFiniteEndIsNotInRho(t *testing.T) {
	var r RetrospectiveResult
	full := []fit.Series{{Name: "f", Values: []float64{1, 1, 1}, SE: []float64{1, 1, math.NaN()}}}
	r.add(1, 2000, []fit.Series{{Name: "f", Values: []float64{3, math.NaN()}}}, full, []int{0})
	r.add(2, 2000, []fit.Series{{Name: "f", Values: []float64{1.5}}}, full, []int{0})
	if rho := mohnsRho(full[0], r.Peels); rho.Peels != 1 || *rho.Rho != 0.5 || rho.Outside != nil || len(r.Years) != 2 {
		t.Errorf("got %+v from %+v", rho, r.Years)
	}
}

func TestTheMarginalCurveSaysWhereItEnds(t *testing.T) {
	env, fits := stagetest.Env(t, 1), make([]heldFit, 4)
	for i := range fits {
		fits[i].Run.Objective, fits[i].Dimension = float64(i), 5
	}
	fits[3].Dimension = 4
	p := profiler{study: &study{fitted: &fitted{}}}
	p.addMarginal(env, &ProfileBest{}, []float64{0.1, 0.2, 0.3, 0.4}, fits)
	says(t, env.Remarks().Notes, "leaves out 1 refit")
	says(t, env.Remarks().Notes, "marginal_value is only a limit")
}

func TestAProfileFarFromItsMarginalCurveWarns(t *testing.T) {
	fits := make([]heldFit, 3)
	for i, halfLogDet := range []float64{9, 0, 9} {
		fits[i].HalfLogDet = halfLogDet
		fits[i].Dimension = 5
	}
	p := profiler{study: &study{fitted: &fitted{}}, over: "natural_mortality"}
	p.Components = []fit.Component{{Name: "recruitment", Value: 1, Prior: true}}
	env := stagetest.Env(t, 1)
	p.addMarginal(env, &ProfileBest{Held: Held{Value: 0.1}, High: new(0.15)}, []float64{0.1, 0.2, 0.3}, fits)
	stagetest.WantWarning(t, env.Remarks(), "profile.biased", "integrated out it is lowest at 0.2")
}

func TestEachWeightedIndexWarns(t *testing.T) {
	env := stagetest.Env(t, 1)
	warnOfWeights(env, []fit.Index{{Name: "new"}})
	stagetest.WantWarning(t, env.Remarks(), "")
	warnOfWeights(env, []fit.Index{{Name: "new"}, {Name: "old", Weighted: true}})
	stagetest.WantWarning(t, env.Remarks(), "diagnostics.weighted-index[old]", "a weight other than 1")
}

func TestPeelsWithoutAScaleWarn(t *testing.T) {
	env := stagetest.Env(t, 1)
	warnOfUnscaledPeels(env, []peel{{}, {}, {LostAnchors: []string{"trawl"}}}, 2010)
	stagetest.WantWarning(t, env.Remarks(), "diagnostics.no-scale", "1 peel (to 2007)", "Set peels = 2")
}

func TestJitterThatNeverReachesTheBaseFitWarns(t *testing.T) {
	env := stagetest.Env(t, 1)
	summary := JitterSummary{Runs: 5, Worse: 3, Failed: 2}
	summary.remark(env)
	stagetest.WantWarning(t, env.Remarks(), "jitter.not-confirmed", "None of the 5 runs")
	stagetest.WantWarning(t, env.Remarks(), "diagnostics.failed-refits", "2 of 5 runs")
}
