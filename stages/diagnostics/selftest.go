package diagnostics

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// SelfTest is the kind that asks whether a model can recover its own estimates.
var SelfTest = pipeline.Define(pipeline.Spec{
	Name:       "self_test",
	CheckModel: supportCheck(fit.SelfTest),
	Doc: "Takes a fit as the truth, simulates data from it and refits, to report bias and the coverage of intervals. " +
		"Each refit starts as a plain run does, so it knows nothing of the truth.",
	Cost: pipeline.Replicated,
	Figures: []pipeline.Figure{spreadFigure("self_test", "Self-test",
		"Each quantity by year: the median of refits to simulated data in their {level%} interval, and as points the base fit, which is their truth.", 76), {
		Name: "self_test_bias", Title: "Self-test bias and coverage", Section: section, Rank: 76, Panels: "quantity", YLabel: "Proportion",
		Caption: "By year, the relative bias of the median refit, which should be near zero, and the share of the refits' intervals that contain the truth, which should be near {level%}.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "years", X: "year", Y: "bias", Label: "Bias"},
			{Mark: pipeline.Line, Table: "years", X: "year", Y: "coverage", Label: "Coverage"}, zeroLine,
		},
	}},
}, selfTest)

// SelfTestArgs are the arguments of a self_test stage.
type SelfTestArgs struct {
	Subject
	Replication
}

// SelfTestResult is what a self_test stage gives.
type SelfTestResult struct {
	Summary    []SelfTestSummary   `out:"summary" doc:"Bias and coverage of each quantity over the years."`
	Years      []SelfTestYear      `out:"years" doc:"Each yearly quantity; the column estimate is the truth. The interval from low to high has the probability given by level."`
	Parameters []SelfTestParameter `out:"parameters" doc:"Each parameter; the column estimate is the truth. The interval from low to high has the probability given by level."`
	Count      []Count             `out:"count" doc:"How many refits converged, in one row."`
	Failures   []Failure           `out:"failures" doc:"Refits that did not converge."`
}

// SelfTestYear is how well a quantity is recovered in one year.
type SelfTestYear struct {
	Year
	Spread
	Bias     *float64 `col:"bias" doc:"median / truth − 1; null if the truth is zero."`
	Coverage *float64 `col:"coverage" doc:"Share of the refits whose lognormal interval holds the truth; null if none has a standard error."`
}

// SelfTestParameter is how well a parameter is recovered.
type SelfTestParameter struct {
	Parameter
	Spread
	Error    float64  `col:"error" doc:"median − truth."`
	Coverage *float64 `col:"coverage" doc:"Share of the refits whose normal interval holds the truth; null if none has a standard error."`
}

// SelfTestSummary is how well a quantity is recovered over the years in which it is not zero.
type SelfTestSummary struct {
	Quantity
	Bias         *float64 `col:"bias" doc:"Mean of the yearly biases."`
	Coverage     *float64 `col:"coverage" doc:"Mean of the yearly coverages."`
	LastBias     *float64 `col:"last_bias" doc:"Bias in the last year."`
	LastCoverage *float64 `col:"last_coverage" doc:"Coverage in the last year."`
}

func selfTest(env *pipeline.Env, a SelfTestArgs) (SelfTestResult, error) {
	s, err := a.open(env, fit.SelfTest)
	if err != nil {
		return SelfTestResult{}, err
	}
	refits, err := a.refit(env, s, method{}, func(model fit.Resampleable, random *rand.Rand) fit.Likelihood {
		return model.WithData(s.newData(random))
	})
	if err != nil {
		return SelfTestResult{}, err
	}

	result := SelfTestResult{Count: []Count{refits.count}, Failures: refits.failures}
	truth := s.base()
	for i, e := range s.entries {
		spread := spreadOf(truth, i, entryValues(refits.runs, i), a.Level)
		covered := coverage(refits.runs, i, spread.Estimate, a.Level, e.isYearly())
		switch {
		case e.isYearly():
			bias := relativeChange(spread.Median, spread.Estimate)
			result.Years = append(result.Years, SelfTestYear{Year: e.yearKey(), Spread: spread, Bias: bias, Coverage: covered})
		case !e.fixed:
			miss := spread.Median - spread.Estimate
			result.Parameters = append(result.Parameters, SelfTestParameter{Parameter: Parameter{e.Name}, Spread: spread, Error: miss, Coverage: covered})
		}
	}
	for _, i := range s.chosen {
		result.Summary = append(result.Summary, summariseRecovery(quantityOf(s.Series[i]), result.Years))
	}
	return result, nil
}

// summariseRecovery averages the bias and coverage of one quantity over its years.
func summariseRecovery(quantity Quantity, years []SelfTestYear) SelfTestSummary {
	summary := SelfTestSummary{Quantity: quantity}
	var bias, covered average
	for _, y := range years {
		if y.Name == quantity.Name {
			bias.add(y.Bias)
			covered.add(y.Coverage)
			summary.LastBias, summary.LastCoverage = y.Bias, y.Coverage
		}
	}
	summary.Bias = bias.mean()
	summary.Coverage = covered.mean()
	return summary
}

// coverage is the share of the runs whose interval for an entry contains the truth.
// A run that gives a standard error of zero, as at a bound, has a point for its interval.
func coverage(runs []run, entry int, truth, level float64, lognormal bool) *float64 {
	z := distuv.UnitNormal.Quantile((1 + level) / 2)
	var covered average
	anyHasSE := false
	for _, r := range runs {
		if r.SE == nil {
			continue
		}
		estimate, se := r.Values[entry], r.SE[entry]
		low, high := estimate-z*se, estimate+z*se
		if lognormal && estimate > 0 {
			low, high = stats.LognormalInterval(estimate, se/estimate, level)
		}
		hit := 0.0
		slack := 1e-8 * math.Abs(truth)
		if low-slack <= truth && truth <= high+slack {
			hit = 1
		}
		covered.add(&hit)
		anyHasSE = anyHasSE || se > 0
	}
	if !anyHasSE {
		return nil
	}
	return covered.mean()
}

// average is the mean of the values that are not null.
type average struct{ sum, count float64 }

func (a *average) add(x *float64) {
	if x != nil {
		a.sum += *x
		a.count++
	}
}

func (a *average) mean() *float64 {
	if a.count == 0 {
		return nil
	}
	return new(a.sum / a.count)
}
