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
	says(t, remarks.Warnings, "objective_change is null")
	says(t, remarks.Warnings, `run "kg" is 1e+03 times`)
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
