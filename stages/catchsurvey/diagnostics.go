package catchsurvey

import (
	"context"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

const modelKind = "catch_survey"

func init() {
	fit.Register(fit.Declaration{
		Kind: modelKind,
		Open: open,
		Supports: []fit.Diagnostic{
			fit.Retrospective, fit.Profile, fit.Jitter, fit.ResidualTests, fit.Influence, fit.Bootstrap, fit.SelfTest, fit.Variant,
		},
		Limitation: fit.StatePerObservation,
		Conditions: map[fit.Diagnostic]string{fit.Variant: "with mean weights"},
	})
}

func open(_ context.Context, m pipeline.Model) (fit.Model, error) {
	opened, err := pipeline.OpenModel[model](modelKind, m)
	return &opened, err
}

// Years are those of the first and last surveys.
func (m *model) Years() (first, last int) { return m.FirstYear, m.FirstYear + len(m.Catch) - 1 }

// Through drops the years after the given one.
func (m *model) Through(_ context.Context, lastYear int) (fit.Model, error) {
	years := min(lastYear-m.FirstYear+1, len(m.Catch))
	if years < fewestYears {
		return nil, tooFewYears("", years)
	}
	cut := *m
	cut.Catch, cut.Mortality = m.Catch[:years], m.Mortality[:years]
	if m.MeanWeight != nil {
		cut.MeanWeight = m.MeanWeight[:years]
	}
	for k, t := range m.Terms {
		n := len(t.Observed) - (len(m.Catch) - years)
		cut.Terms[k].Observed, cut.Terms[k].Weights = t.Observed[:n], t.Weights[:n]
	}
	return &cut, nil
}

// Minimizer is how the stage was told to fit.
func (m *model) Minimizer() minimize.Args { return m.Fitting }

// Evaluator returns a new one, for one goroutine.
func (m *model) Evaluator() fit.Evaluator { return m.newEvaluator() }

// WithData is the model with other observations.
func (m *model) WithData(data fit.Data) fit.Likelihood {
	changed := *m
	for k, t := range m.Terms {
		changed.Terms[k] = newTerm(t.Name, make([]float64, len(t.Observed)), t.Weight)
		for i, o := range data.Indices[k].Observations {
			changed.Terms[k].Observed[i] = o.Observed
			if o.Withheld {
				changed.Terms[k].Weights[i] = 0
			}
		}
	}
	return &changed
}

// Settings names what Set accepts.
func (*model) Settings() []string { return []string{"natural_mortality", "q", "q_ratio"} }

// Set fixes a setting at a value. Natural mortality is then the same in every year.
func (m *model) Set(_ context.Context, setting string, value float64) (fit.Likelihood, error) {
	changed := *m
	switch {
	case setting == "natural_mortality" && value >= 0:
		changed.Mortality = slices.Repeat([]float64{value}, len(m.Catch))
	case setting == "q" && value > 0:
		changed.FixedQ = value
	case setting == "q_ratio" && value > 0:
		changed.QRatio = value
	default:
		return nil, finding.OutOfRange.Invalidf("", "Catch-survey analysis cannot fix %s at %g.\nIt can fix natural_mortality at zero or above, and q or q_ratio above zero.", setting, value)
	}
	return &changed, nil
}

// WithoutPriors is the same model, which has none.
func (m *model) WithoutPriors() fit.Likelihood { return m }

// Report describes the last call of Objective.
func (e *evaluator) Report() fit.Report {
	r := fit.Report{
		Components:          []fit.Component{{Name: "residuals", Value: e.df / 2 * math.Log(e.squares+exactFit)}},
		Series:              e.series(),
		Scalars:             []fit.Scalar{{Name: "q", Value: math.Exp(e.x[0])}},
		StatePerObservation: true,
	}
	for k, t := range e.Terms {
		index := fit.Index{Name: t.Name, Catch: k == processTerm}
		first := e.FirstYear + len(e.Catch) - len(t.Observed) // the process starts in the second year
		for i, observed := range t.Observed {
			index.Observations = append(index.Observations, fit.Observation{
				Year: first + i, Observed: observed, Predicted: math.Exp(e.logPredicted[k][i]),
				SD: e.sigma() / math.Sqrt(t.Weight), Withheld: t.Weights[i] == 0,
			})
		}
		r.Indices = append(r.Indices, index)
	}
	return r
}
