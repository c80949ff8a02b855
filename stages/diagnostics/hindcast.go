package diagnostics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// Hindcast is the kind that measures how well a model predicts observations that it has not seen.
var Hindcast = pipeline.Define(pipeline.Spec{
	Name:       "hindcast",
	CheckModel: supportCheck(fit.Hindcast),
	Doc: "Measures a model's skill at predicting each index, as the mean absolute scaled error (MASE). Each refit ends in the year to predict, " +
		"keeps the catch, and withholds the latest indices and size compositions. A MASE below 1 beats the guess that an index stays at its last value.",
	Cost: pipeline.Replicated,
	Figures: []pipeline.Figure{{
		Name: "hindcast", Title: "Hindcasts", Section: section, Rank: 74, Panels: "index", YLabel: "Index",
		Caption: "Each index in the withheld years, beside the model's prediction without them and the naive guess of no change. A skilful model lies nearer the observations than the guess does.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Points, Table: "predictions", X: "year", Y: "observed", Label: "Observed"},
			{Mark: pipeline.Line, Table: "predictions", X: "year", Y: "predicted", Label: "Predicted"},
			{Mark: pipeline.Line, Table: "predictions", X: "year", Y: "naive", Label: "Naive"},
		},
	}},
}, hindcast)

// HindcastArgs are the arguments of a hindcast stage.
type HindcastArgs struct {
	Model   pipeline.Model `arg:"model" doc:"The model of a fitted stage."`
	Peels   int            `arg:"peels" default:"7" min:"1" max:"1000" doc:"How many of the last years are predicted, each by a refit of its own."`
	Horizon int            `arg:"horizon" default:"1" min:"1" unit:"yr" max:"1000" doc:"How far ahead of its data each refit predicts."`
	Limit
}

// HindcastResult is what a hindcast stage gives.
type HindcastResult struct {
	Skill       []Skill      `out:"skill" doc:"The MASE of each index."`
	Predictions []Prediction `out:"predictions" doc:"Each withheld observation that has an earlier one in its refit's data."`
	Failures    []Failure    `out:"failures" doc:"Refits that did not converge."`
}

// Skill is how well one index is predicted. Errors are of logarithms for a lognormal index.
type Skill struct {
	Index       string   `col:"index" doc:"The index."`
	Predictions int      `col:"predictions" doc:"Number of observations predicted."`
	Error       *float64 `col:"error" doc:"The model's mean absolute error, of logarithms for a lognormal index."`
	NaiveError  *float64 `col:"naive_error" doc:"The same for the naive guess."`
	MASE        *float64 `col:"mase" doc:"error / naive_error; null if there is no prediction, or the guess is perfect."`
}

// Prediction is one withheld observation.
type Prediction struct {
	Index     string  `col:"index" doc:"The index."`
	Year      int     `col:"year" doc:"Year of the observation."`
	LastYear  int     `col:"last_year" doc:"Last year of observations in the refit."`
	Observed  float64 `col:"observed" doc:"The observation."`
	Predicted float64 `col:"predicted" doc:"The refit's prediction."`
	Naive     float64 `col:"naive" doc:"The index's last observation in the refit."`
}

// forecast is one refit's predictions.
type forecast struct {
	Outcome     outcome
	Predictions []Prediction
}

func hindcast(env *pipeline.Env, a HindcastArgs) (HindcastResult, error) {
	var result HindcastResult
	model, err := openLikelihood(env.Context(), fit.Hindcast, a.Model)
	if err != nil {
		return result, err
	}
	if _, err := requireAbility[fit.Resampleable](model, "withhold observations"); err != nil {
		return result, err
	}
	start := atStart(model)
	first, last := model.Years()
	if err := checkPeels(a.Peels, a.Horizon-1, first, last); err != nil {
		return result, err
	}
	earliest := last - a.Peels + 1
	forecasts, err := replicate(env, a.Peels, func(i int) (forecast, error) {
		year := earliest + i
		return forecastYear(env.Context(), model, year, year-a.Horizon)
	})
	if err != nil {
		return result, err
	}

	var count tally
	var all []Prediction
	for i, f := range forecasts {
		if count.add(f.Outcome, "the hindcast of %d", earliest+i) {
			all = append(all, f.Predictions...)
		}
	}
	for _, index := range start.Indices {
		if !index.Catch {
			own := slices.DeleteFunc(slices.Clone(all), func(p Prediction) bool { return p.Index != index.Name })
			result.Skill = append(result.Skill, skill(index, own))
			result.Predictions = append(result.Predictions, own...)
		}
	}
	result.Failures = count.failures
	result.score(env, start.Indices)
	return result, count.judge(env, a.Limit, failedRefits.Flagf)
}

// forecastYear ends the model in a year, and fits it to the observations up to lastSeen.
// It has no warm start, since the base fit's estimates depend on the withheld years.
func forecastYear(ctx context.Context, full fit.Likelihood, year, lastSeen int) (forecast, error) {
	shorter, err := observedThrough(ctx, full, year)
	if err != nil {
		o, err := outcomeOf(err)
		return forecast{Outcome: o}, err
	}
	model, ok := shorter.(interface {
		fit.Likelihood
		fit.Resampleable
	})
	if !ok {
		return forecast{}, fmt.Errorf("a peel of a %T cannot withhold observations", full)
	}
	data := atStart(model).Data
	f, o, err := method{skipErrors: true}.try(ctx, model.WithData(withhold(data, lastSeen)))
	if f == nil {
		return forecast{Outcome: o}, err
	}
	return forecast{o, predict(data.Indices, f.Indices, lastSeen, year)}, err
}

// atStart is a model's report at its starting values.
func atStart(model fit.Likelihood) fit.Report {
	var x []float64
	for _, p := range model.Parameters() {
		x = append(x, p.Start)
	}
	evaluator := model.Evaluator()
	evaluator.Objective(x, make([]float64, len(x)))
	return evaluator.Report()
}

// withhold hides everything but the catch after a year.
func withhold(all fit.Data, lastSeen int) fit.Data {
	data := all.Clone()
	for _, index := range data.Indices {
		for i, o := range index.Observations {
			index.Observations[i].Withheld = o.Withheld || (o.Year > lastSeen && !index.Catch)
		}
	}
	for i, c := range data.Compositions {
		data.Compositions[i].Withheld = c.Withheld || c.Year > lastSeen
	}
	return data
}

// predict pairs the observations of a year with a refit's predictions.
func predict(base, refit []fit.Index, lastSeen, year int) []Prediction {
	var predictions []Prediction
	for k, index := range base {
		var latest *fit.Observation
		for i, o := range index.Observations {
			switch {
			case o.Withheld || index.Catch:
			case o.Year <= lastSeen:
				latest = &index.Observations[i]
			case o.Year == year && latest != nil:
				predictions = append(predictions, Prediction{
					Index: index.Name, Year: year, LastYear: lastSeen,
					Observed: o.Observed, Predicted: refit[k].Observations[i].Predicted, Naive: latest.Observed,
				})
			}
		}
	}
	return predictions
}

// skill is MASE = mean |observed − predicted| / mean |observed − naive|.
func skill(index fit.Index, predictions []Prediction) Skill {
	var model, naive average
	for _, p := range predictions {
		model.add(new(math.Abs(errorOf(index, p.Observed, p.Predicted))))
		naive.add(new(math.Abs(errorOf(index, p.Observed, p.Naive))))
	}
	s := Skill{Index: index.Name, Predictions: len(predictions), Error: model.mean(), NaiveError: naive.mean()}
	if naive.sum > 0 {
		s.MASE = new(model.sum / naive.sum)
	}
	return s
}
