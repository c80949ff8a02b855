package diagnostics

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// Residuals is the kind that tests a fit's residuals.
var Residuals = pipeline.Define(pipeline.Spec{
	Name:       "residuals",
	CheckModel: supportCheck(fit.ResidualTests),
	Doc: "Checks a fit's residuals: a runs test for each index, and one-step-ahead residuals for size compositions. " +
		"Unlike Pearson residuals, those are independent and standard normal if the model is right.",
	Figures: []pipeline.Figure{{
		Name: "size_residuals", Title: "One-step-ahead size residuals", Section: section, Rank: 73, Split: "series", YLabel: "Lower edge of the bin (mm)",
		Caption: "One-step-ahead residuals by year and size, with area by magnitude and colour by sign. Patches of one colour show sizes or cohorts that the model misses.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Bubbles, Table: "sizes", X: "year", Y: "lower", Value: "residual"}},
	}, {
		Name: "size_quantiles", Title: "Normality of size residuals", Section: section, Rank: 73, Panels: "series", XLabel: "Normal quantile", YLabel: "Residual",
		Caption: "One-step-ahead residuals against standard normal quantiles. Points steeper than the line mean that the effective sample size is too large.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Points, Table: "sizes", X: "quantile", Y: "residual"},
			{Mark: pipeline.Line, Table: "sizes", X: "quantile", Y: "quantile"},
		},
	}},
}, residuals)

// ResidualsArgs are the arguments of a residuals stage.
type ResidualsArgs struct {
	Model pipeline.Model `arg:"model" doc:"The model of a fitted stage."`
	Alpha float64        `arg:"alpha" default:"0.05" above:"0" below:"1" doc:"An index fails the runs test if its p is below this."`
	Seed  int            `arg:"seed" default:"1" doc:"Seed of the random numbers that make the residuals of counts continuous."`
}

// ResidualsResult is what a residuals stage gives.
type ResidualsResult struct {
	Runs        []RunsTest      `out:"runs" doc:"The runs test of each index."`
	Indices     []IndexResidual `out:"indices" doc:"The residuals of each index."`
	Sizes       []SizeResidual  `out:"sizes" doc:"One-step-ahead residuals of the size compositions. A bin whose count the smaller sizes determine has none."`
	SizeSummary []SizeSummary   `out:"size_summary" doc:"Their mean and SD for each series."`
}

// RunsTest asks whether an index's residuals change sign as often as a random order would.
type RunsTest struct {
	Index    string   `col:"index" doc:"The index."`
	Positive int      `col:"positive" doc:"Observations above their predictions."`
	Negative int      `col:"negative" doc:"Observations below them."`
	Runs     int      `col:"runs" doc:"Stretches of consecutive observations on the same side."`
	Expected *float64 `col:"expected" doc:"The mean number of runs in a random order. It is null, as are p and passed, unless both signs occur."`
	P        *float64 `col:"p" doc:"Exact chance of so few runs, or fewer, in a random order."`
	Passed   *bool    `col:"passed" doc:"Whether p is at least alpha."`
	Mean     float64  `col:"mean" doc:"Mean of the standardised residuals."`
	RMS      float64  `col:"rms" doc:"Their root mean square, which is near 1 if the index's CVs are right."`
}

// IndexResidual is one observation of an index.
type IndexResidual struct {
	Index     string  `col:"index" doc:"The index."`
	Year      int     `col:"year" doc:"Year."`
	Observed  float64 `col:"observed" doc:"The observation."`
	Predicted float64 `col:"predicted" doc:"Its prediction; for catch_at_age, from the earlier observations alone."`
	Residual  float64 `col:"residual" doc:"Their difference, of logarithms for a lognormal index, over its SD."`
}

// SizeResidual is one bin of one composition.
type SizeResidual struct {
	Series   string  `col:"series" doc:"The survey or fishery."`
	Year     int     `col:"year" doc:"Year."`
	Lower    float64 `col:"lower" unit:"mm" doc:"Lower edge of the bin."`
	Residual float64 `col:"residual" doc:"One-step-ahead residual, given the counts of smaller sizes."`
	Quantile float64 `col:"quantile" doc:"The standard normal quantile of its rank in the series."`
}

// SizeSummary describes the one-step-ahead residuals of one series.
type SizeSummary struct {
	Series    string  `col:"series" doc:"The survey or fishery."`
	Residuals int     `col:"residuals" doc:"Number of residuals."`
	Mean      float64 `col:"mean" doc:"Their mean, which should be near 0."`
	SD        float64 `col:"sd" doc:"Their standard deviation, which should be near 1."`
}

func residuals(env *pipeline.Env, a ResidualsArgs) (ResidualsResult, error) {
	var result ResidualsResult
	base, err := openBase(env, fit.ResidualTests, a.Model)
	if err != nil {
		return result, err
	}
	if base.StatePerObservation {
		shrunkResiduals.Warnf(env, "A %s model estimates a state for every observation, so its residuals are smaller than its errors and are not independent.\n"+
			"Expect an rms well below 1, and take the runs test as a rough guide.", a.Model.Kind)
	}
	warnOfWeights(env, base.Indices)
	result.addIndices(env, base, a.Alpha)
	result.addCompositions(base.Compositions, a.Seed)
	return result, nil
}

// addIndices tests each index, and warns of those with too few runs.
func (r *ResidualsResult) addIndices(env *pipeline.Env, base *fitted, alpha float64) {
	indices := base.Indices
	warningAlpha := alpha
	if latent, ok := base.model.(fit.Latent); ok {
		indices = latent.OneStepAhead(base.result.X).Indices
		// With a series for every age, some fail by chance, so the warning shares alpha among them.
		warningAlpha /= float64(len(indices))
		for i := range indices {
			indices[i].Catch = false // it is observed with error like any survey
		}
		env.Notef("The residuals of each index are one step ahead: its predictions are from the earlier observations alone.")
	}
	for _, index := range indices {
		test := r.addIndex(index, alpha)
		if test.P != nil && *test.P < warningAlpha {
			residualPattern.About(index.Name).Warnf(env, "The runs test fails for %s: its residuals stay on one side for longer than is likely by chance (p < %.2g).\n"+
				"Plot the residuals, and look for a change in the survey or a conflict with other data.", index.Name, warningAlpha)
		}
	}
}

// addCompositions fills the tables sizes and size_summary. The compositions of one series are consecutive.
func (r *ResidualsResult) addCompositions(compositions []fit.Composition, seed int) {
	for k, c := range compositions {
		if !c.Withheld {
			r.Sizes = append(r.Sizes, oneStepAhead(c, pipeline.Stream(seed, k))...)
		}
	}
	for rest := r.Sizes; len(rest) > 0; {
		n := slices.IndexFunc(rest, func(row SizeResidual) bool { return row.Series != rest[0].Series })
		if n < 0 {
			n = len(rest)
		}
		r.SizeSummary = append(r.SizeSummary, rankResiduals(rest[:n]))
		rest = rest[n:]
	}
}

// addIndex adds an index's residuals and its runs test, which it returns. A catch has neither.
func (r *ResidualsResult) addIndex(index fit.Index, alpha float64) RunsTest {
	z := residualsOf([]fit.Index{index})
	if z == nil {
		return RunsTest{}
	}
	for _, o := range index.Observations {
		if !o.Withheld {
			r.Indices = append(r.Indices, IndexResidual{
				Index: index.Name, Year: o.Year, Observed: o.Observed, Predicted: o.Predicted, Residual: standardised(index, o),
			})
		}
	}
	test := runsTest(z, alpha)
	test.Index = index.Name
	test.Mean = stat.Mean(z, nil)
	test.RMS = math.Sqrt(floats.Dot(z, z) / float64(len(z)))
	r.Runs = append(r.Runs, test)
	return test
}

// rankResiduals fills in the quantiles of one series, and summarises it.
func rankResiduals(rows []SizeResidual) SizeSummary {
	values, order := make([]float64, len(rows)), make([]*SizeResidual, len(rows))
	for i := range rows {
		values[i] = rows[i].Residual
		order[i] = &rows[i]
	}
	slices.SortStableFunc(order, func(a, b *SizeResidual) int { return cmp.Compare(a.Residual, b.Residual) })
	for rank, row := range order {
		row.Quantile = distuv.UnitNormal.Quantile((float64(rank) + 0.5) / float64(len(rows)))
	}
	mean, sd := stat.PopMeanStdDev(values, nil)
	return SizeSummary{Series: rows[0].Series, Residuals: len(rows), Mean: mean, SD: sd}
}
