package diagnostics

import (
	"math"
	"math/rand/v2"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Bootstrap is the kind that measures uncertainty by refitting to resampled data.
var Bootstrap = pipeline.Define(pipeline.Spec{
	Name:       "bootstrap",
	CheckModel: supportCheck(fit.Bootstrap),
	Doc: "Refits a model to data resampled about its predictions, for percentile intervals and bias. " +
		"By default each observation, prior and penalty gets a new error from its assumed distribution.",
	Cost: pipeline.Replicated,
	Figures: []pipeline.Figure{spreadFigure("bootstrap", "Bootstrap",
		"Each quantity by year: the median of the bootstrap refits in their {level%} percentile interval, and the base fit as points.", 75)},
}, bootstrap)

// BootstrapArgs are the arguments of a bootstrap stage.
type BootstrapArgs struct {
	Subject
	Method string `arg:"method" default:"parametric" oneof:"residual,parametric" doc:"parametric draws the indices, catches, sizes, priors and penalties from their assumed distributions. residual resamples the indices' standardised residuals and keeps the catch and the priors; its intervals are too narrow."`
	Pool   bool   `arg:"pool" default:"true" doc:"For the residual method, draw from the residuals of all indices together. If false, each index draws from its own."`
	Replication
}

// BootstrapResult is what a bootstrap stage gives.
type BootstrapResult struct {
	Years        []BootstrapYear      `out:"years" doc:"The distribution of each yearly quantity. The interval from low to high has the probability given by level."`
	Parameters   []BootstrapParameter `out:"parameters" doc:"The distribution of each parameter. The interval from low to high has the probability given by level."`
	Replicates   []ReplicateParameter `out:"replicates" doc:"Every parameter of each refit that is used, fixed ones too."`
	Trajectories []ReplicateYear      `out:"trajectories" doc:"The yearly quantities of each refit that is used."`
	Count        []Count              `out:"count" doc:"How many refits converged, in one row."`
	Failures     []Failure            `out:"failures" doc:"Refits that did not converge."`
}

// BootstrapYear is the distribution of a quantity in one year.
type BootstrapYear struct {
	Year
	Spread
	CV   *float64 `col:"cv" doc:"sd / mean; null if the mean is zero."`
	Bias *float64 `col:"bias" doc:"mean / estimate − 1; null if the estimate is zero."`
}

// BootstrapParameter is the distribution of a parameter.
type BootstrapParameter struct {
	Parameter
	Spread
}

// ReplicateParameter is a parameter in one refit.
type ReplicateParameter struct {
	Replicate int     `col:"replicate" doc:"Number of the replicate, from 1."`
	Name      string  `col:"name" doc:"The parameter."`
	Value     float64 `col:"value" doc:"Its estimate in that refit."`
}

// ReplicateYear is a quantity in one year of one refit.
type ReplicateYear struct {
	Replicate int `col:"replicate" doc:"Number of the replicate, from 1."`
	Estimate
}

func bootstrap(env *pipeline.Env, a BootstrapArgs) (BootstrapResult, error) {
	s, err := a.open(env, fit.Bootstrap)
	if err != nil {
		return BootstrapResult{}, err
	}
	draw, err := a.drawer(env, s)
	if err != nil {
		return BootstrapResult{}, err
	}
	refits, err := a.refit(env, s, method{from: s.result, skipErrors: true}, draw)
	if err != nil {
		return BootstrapResult{}, err
	}

	result := BootstrapResult{Count: []Count{refits.count}, Failures: refits.failures}
	result.addSpreads(s, refits.runs, a.Level)
	warnIfOffCentre(env, result.Years)
	for k, r := range refits.runs {
		result.addReplicate(s, refits.numbers[k], r)
	}
	return result, nil
}

// addSpreads fills the tables years and parameters.
func (r *BootstrapResult) addSpreads(s *study, runs []run, level float64) {
	base := s.base()
	for i, e := range s.entries {
		spread := spreadOf(base, i, entryValues(runs, i), level)
		switch {
		case e.isYearly():
			r.Years = append(r.Years, BootstrapYear{
				Year: e.yearKey(), Spread: spread,
				CV: stats.Ratio(spread.SD, spread.Mean), Bias: relativeChange(spread.Mean, spread.Estimate),
			})
		case !e.fixed:
			r.Parameters = append(r.Parameters, BootstrapParameter{Parameter{e.Name}, spread})
		}
	}
}

// addReplicate adds one refit to the tables replicates and trajectories.
func (r *BootstrapResult) addReplicate(s *study, number int, refit run) {
	for i, name := range s.result.Names {
		r.Replicates = append(r.Replicates, ReplicateParameter{Replicate: number, Name: name, Value: refit.Values[i]})
	}
	for _, e := range s.estimates(refit) {
		r.Trajectories = append(r.Trajectories, ReplicateYear{number, e})
	}
}

// drawer returns the function that makes one replicate by the chosen method.
func (a BootstrapArgs) drawer(env *pipeline.Env, s *study) (drawer, error) {
	if a.Method == "parametric" {
		if !a.Pool {
			finding.UnusedArgument.About("pool").Warnf(env, "pool = false has no effect on the parametric method.\nRemove it, or set method = \"residual\".")
		}
		priors, err := measurePriors(env, s.fitted)
		return func(model fit.Resampleable, random *rand.Rand) fit.Likelihood {
			return priors.redraw(model.WithData(simulate(s.Data, random)), random)
		}, err
	}
	if s.StatePerObservation {
		return nil, unsupported.Invalidf("method", "A %s model estimates a state for every observation, so resampling its residuals gives intervals that are far too narrow.\n"+
			"Set method = \"parametric\".", a.Model.Kind)
	}
	narrowIntervals.About("method").Warnf(env, "The residual method's intervals are too narrow, and so are those of projections from its replicates. "+
		"In simulations, its 95%% intervals contained the true value about 6 times in 10.\nRemove method to use the parametric bootstrap.")
	return func(model fit.Resampleable, random *rand.Rand) fit.Likelihood {
		return model.WithData(resample(s.Data, a.Pool, random))
	}, nil
}

// warnIfOffCentre warns of percentile intervals that do not contain their own estimates.
func warnIfOffCentre(env *pipeline.Env, years []BootstrapYear) {
	var outside []entry
	for _, y := range years {
		slack := 1e-4 * math.Abs(y.Estimate)
		if y.Estimate < y.Low-slack || y.Estimate > y.High+slack {
			outside = append(outside, y.entry())
		}
	}
	if outside != nil {
		biasedRefits.Warnf(env, "The base fit lies outside the bootstrap interval for %s, so the refits are biased.\n"+
			"Do not quote those intervals as the fit's. Check whether a prior disagrees with the data.", words.List(outside, 4))
	}
}
