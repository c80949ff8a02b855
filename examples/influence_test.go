package examples_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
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

// The plain runs read a copy of the data, in which the HabCam biomass is 0.5% higher or lower.
func TestElasticityOfAColumnEqualsThatOfPlainRuns(t *testing.T) {
	biomass := func(factor float64) result {
		data := t.TempDir()
		if err := os.CopyFS(data, os.DirFS("scallop-2014/data")); err != nil {
			t.Fatal(err)
		}
		scaleColumn(t, filepath.Join(data, "habcam_survey.csv"), "krig_mt", factor)
		return run(t, "scallop-2014", "--var", "published_only=true", "--var", "data="+data, "--target", "output.biomass")
	}
	var r influence.Ranking
	if err := json.Unmarshal(command(t, "influence", "biomass", "--run", biomass(1).Run, "--only", "input.habcam.krig_mt", "--json"), &r); err != nil {
		t.Fatal(err)
	}
	want := math.Log(biomass(1.005).number("biomass")/biomass(0.995).number("biomass")) / math.Log(1.005/0.995)
	if a := r.Assumptions; len(a) != 1 || !(math.Abs(*a[0].Elasticity/want-1) < 0.01) {
		t.Errorf("got %+v, want an elasticity of %g", a, want)
	}
}

// scaleColumn multiplies the numbers in one column of a CSV file.
func scaleColumn(t *testing.T, path, name string, factor float64) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	column := slices.Index(rows[0], name)
	for _, row := range rows[1:] {
		if x, err := strconv.ParseFloat(row[column], 64); err == nil {
			row[column] = fmt.Sprint(x * factor)
		}
	}
	var scaled bytes.Buffer
	if err := errors.Join(csv.NewWriter(&scaled).WriteAll(rows), os.WriteFile(path, scaled.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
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
