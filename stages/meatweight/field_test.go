package meatweight_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/meatweight"
)

// fundy is the model of the Bay of Fundy shells (Fisheries and Oceans Canada).
func fundy(tb testing.TB) meatweight.Args {
	tb.Helper()
	file := stagetest.File(tb, stagetest.Shared(tb, "field/fundy-meat-weights/WeightHeightAge_Strata22_23_24_clean.csv"))
	weight := *file.Column("wet_meat_wgt")
	weight.Name = "weight"
	shells, err := pipeline.NewTable(*file.Column("id"), *file.Column("height"), weight)
	if err != nil {
		tb.Fatal(err)
	}
	a := schema.Defaults[meatweight.Args]()
	a.Shells, a.Station, a.MinHeight = shells, []string{"id"}, 70
	a.Candidates = []meatweight.Candidate{{Name: "fundy", Terms: "log(height/100)", Random: "slope", Family: "gamma"}}
	return a
}

// The expected values are glmmTMB's for the same model and rows.
func TestFieldDataAgreeWithGlmmTMB(t *testing.T) {
	r := stagetest.Run[meatweight.Result](t, meatweight.Kind, fundy(t))
	fit := r.Fit[0]
	near(t, "shells", float64(fit.Shells), 42297, 0)
	near(t, "stations", float64(*fit.Stations), 1553, 0)
	near(t, "missing weights", float64(r.Counts[1].Rows), 1454, 0)
	near(t, "intercept", r.Coefficients[0].Estimate, 2.31662494, 5e-6)
	near(t, "slope", r.Coefficients[1].Estimate, 2.41631892, 5e-6)
	near(t, "intercept SE", *r.Coefficients[0].SE, 0.00654845, 1e-6)
	near(t, "slope SE", *r.Coefficients[1].SE, 0.01768298, 1e-6)
	near(t, "log-likelihood", fit.LogLikelihood, -96443.473, 1e-3)
	near(t, "shape", *fit.Shape, 28.5758, 1e-3)
	near(t, "intercept SD", *fit.InterceptSD, 0.2441, 1e-4)
	near(t, "slope SD", *fit.SlopeSD, 0.585468, 1e-4)
	near(t, "correlation", *fit.Correlation, 0.2650, 1e-4)
}

// BenchmarkFundyGLMM is the whole stage on one core, with standard errors.
func BenchmarkFundyGLMM(b *testing.B) {
	a := fundy(b)
	for b.Loop() {
		stagetest.Run[meatweight.Result](b, meatweight.Kind, a)
	}
}
