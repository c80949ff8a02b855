package diagnostics

import (
	"cmp"
	"context"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// LeaveOut is the kind that refits a model without each survey in turn.
var LeaveOut = pipeline.Define(pipeline.Spec{
	Name:       "leave_out",
	CheckModel: supportCheck(fit.LeaveOut),
	Doc:        "Refits a model without each of its surveys in turn, to show which of them the estimates depend on. A survey's size compositions go with it.",
	Cost:       pipeline.Replicated,
	Figures: []pipeline.Figure{{
		Name: "leave_out", Title: "Leaving out a survey", Section: section, Rank: 74, Panels: "label", XLabel: "Year", YLabel: "Estimate",
		Caption: "Each quantity by year, with all the data and without each survey. A line that strays shows a survey that disagrees with the rest.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Line, Table: "years", X: "year", Y: "estimate", Group: "run"}},
	}},
}, leaveOut)

// LeaveOutArgs are the arguments of a leave_out stage.
type LeaveOutArgs struct {
	Subject
}

// LeaveOutResult is what a leave_out stage gives.
type LeaveOutResult struct {
	Last     []LeftOutYear `out:"last" doc:"The last year without each survey."`
	Years    []LeftOutYear `out:"years" doc:"Every year of the full fit and of each refit."`
	Failures []Failure     `out:"failures" doc:"Surveys without which the fit does not converge."`
}

// LeftOutYear is a quantity in one year of one refit.
type LeftOutYear struct {
	Run    string  `col:"run" doc:"all data, or without and the survey."`
	Survey *string `col:"survey" doc:"The survey that is left out; null for the full fit."`
	Estimate
	Difference *float64 `col:"difference" doc:"estimate over the full fit's, less 1; null where that is zero."`
}

func leaveOut(env *pipeline.Env, a LeaveOutArgs) (result LeaveOutResult, err error) {
	s, err := a.open(env, fit.LeaveOut)
	if err != nil {
		return result, err
	}
	model, err := requireAbility[fit.Resampleable](s.model, "leave a survey out")
	if err != nil {
		return result, err
	}
	separable, ok := s.model.(fit.SeparableSurveys)
	if !ok {
		separable = withholding{model, s.Data}
	}
	surveys := separable.SurveyNames()
	runs, err := replicate(env, len(surveys), func(i int) (peel, error) { return s.without(env, separable, surveys[i]) })
	if err != nil {
		return result, err
	}
	_, last := s.model.Years()
	full := s.estimates(s.base())
	add := func(name string, survey *string, estimates []Estimate) {
		for k, e := range estimates {
			row := LeftOutYear{Run: name, Survey: survey, Estimate: e, Difference: relativeChange(e.Estimate, full[k].Estimate)}
			result.Years = append(result.Years, row)
			if survey != nil && e.Year == last {
				result.Last = append(result.Last, row)
			}
		}
	}
	add("all data", nil, full)
	var count tally
	for i, r := range runs {
		if r.LostAnchors != nil {
			lostScale.About(surveys[i]).Warnf(env, "Only %q has a given catchability or a prior for one, so without it no survey sets the stock's scale.\n"+
				"Compare only the trend of that refit with the full fit, and not its level.", surveys[i])
		}
		if count.add(r.Outcome, "without %s", surveys[i]) {
			// Only the series are the refit's own: it may have fewer parameters.
			values := s.values(s.result.X, fit.Report{Scalars: s.Scalars, Series: r.Series})
			add("without "+surveys[i], &surveys[i], s.estimates(run{Values: values}))
		}
	}
	// That the fit needs a survey is a result, not a failure.
	result.Failures = count.failures
	return result, count.judge(env, Limit{MaxFailed: 1}, failedRefits.Warnf)
}

// without refits the model with one survey less.
func (s *study) without(env *pipeline.Env, model fit.SeparableSurveys, survey string) (peel, error) {
	rest, err := model.Without(env.Context(), survey)
	if err != nil {
		o, err := outcomeOf(err)
		return peel{Outcome: o}, err
	}
	p, _, err := estimate(env, rest, &warmStart{result: s.result})
	p.LostAnchors = lostAnchors(s.model, rest)
	return p, err
}

// withholding is a [fit.SeparableSurveys] that removes a survey by withholding its observations.
type withholding struct {
	model fit.Resampleable
	data  fit.Data
}

// surveyOf names the survey that an index belongs to.
func surveyOf(index fit.Index) string { return cmp.Or(index.Survey, index.Name) }

// SurveyNames are those of the indices.
func (w withholding) SurveyNames() (names []string) {
	for _, index := range w.data.Indices {
		if !index.Catch && !slices.Contains(names, surveyOf(index)) {
			names = append(names, surveyOf(index))
		}
	}
	return names
}

// Without withholds every index of the survey.
func (w withholding) Without(_ context.Context, survey string) (fit.Likelihood, error) {
	data := w.data.Clone()
	for _, index := range data.Indices {
		for i, o := range index.Observations {
			index.Observations[i].Withheld = o.Withheld || (!index.Catch && surveyOf(index) == survey)
		}
	}
	return w.model.WithData(data), nil
}
