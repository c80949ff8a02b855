package examples_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/audit/influence"
	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/diagnostics"
)

func TestElasticityEqualsThatOfPlainRuns(t *testing.T) {
	biomass := func(m string) result {
		return run(t, "scallop-2014", "--var", "published_only=true", "--var", "m_ma="+m, "--target", "output.biomass")
	}
	var r influence.Ranking
	if err := json.Unmarshal(command(t, "influence", "biomass", "--run", biomass("0.2").Run, "--only", "var.m_ma,local.extra_cv", "--json"), &r); err != nil {
		t.Fatal(err)
	}
	want := math.Log(biomass("0.201").number("biomass")/biomass("0.199").number("biomass")) / math.Log(0.201/0.199)
	if a := r.Assumptions; len(a) != 2 || a[0].Name != "local.extra_cv" || a[1].Name != "var.m_ma" || math.Abs(*a[1].Elasticity/want-1) > 0.01 {
		t.Errorf("got %+v, want local.extra_cv and then var.m_ma with %g", a, want)
	}
}

// screenAgrees refits the Mid-Atlantic without each observation in turn. leastCorrelation
// is the smallest rank correlation that rounds to the figure in docs/validation.md.
func screenAgrees(t *testing.T, leastCorrelation float64, r result) []diagnostics.InfluentialObservation {
	t.Helper()
	rows := leaveEachOut(t, r)
	var screened, exact []float64
	for _, row := range rows {
		if row.Refitted {
			screened = append(screened, math.Abs(*row.BiomassScreened))
			exact = append(exact, math.Abs(*row.BiomassChange))
		}
	}
	rho := stat.Correlation(ranks(screened), ranks(exact), nil)
	t.Logf("rank correlation %.4f over %d of %d observations", rho, len(exact), len(rows))
	if !(rho >= leastCorrelation) || len(exact) < len(rows)*9/10 {
		t.Errorf("want a correlation of at least %g, over at least 90%% of the observations", leastCorrelation)
	}
	return rows
}

func TestScreenRanksAsRefitsDo(t *testing.T) {
	screenAgrees(t, 0.965, run(t, "scallop-2014", "--var", "published_only=true", "--target", `stage.fit["MA"]`))
}

// With its CVs as given, the fit of 2017 misses the dredge surveys of 2015 and 2016 by several SDs, in opposite directions.
func TestScreenFindsTheSurveysOf2015And2016(t *testing.T) {
	data := stagetest.Shared(t, "field/nefsc-dredge")
	rows := screenAgrees(t, 0.99975, run(t, "scallop-tows", "--var", "data="+data, "--var", "last_year=2017", "--var", "tune_cvs=false", "--target", `stage.fit["MA"]`))
	for _, year := range []int{2015, 2016} {
		if !slices.ContainsFunc(rows[:10], func(o diagnostics.InfluentialObservation) bool { return o.Series == "dredge" && o.Year == year }) {
			t.Errorf("the survey of %d is not among the first ten", year)
		}
	}
}

func leaveEachOut(t *testing.T, r result) []diagnostics.InfluentialObservation {
	t.Helper()
	a := schema.Defaults[diagnostics.InfluenceArgs]()
	model, ok := schema.TableModel(r.table(`stage.fit["MA"].model`))
	if !ok {
		t.Fatal("the fit has no model")
	}
	a.Model = model
	a.Refits = 1000
	return stagetest.Run[diagnostics.InfluenceResult](t, diagnostics.Influence, a).Observations
}
