package casa

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// This file makes a model a [fit.Likelihood], for the diagnostics.

const modelKind = "casa"

// published is the model result.
type published struct {
	Args    Args
	Factors []float64 // on each series' sample sizes, from reweighting
}

func init() {
	fit.Register(fit.Declaration{Kind: modelKind, Open: open, Supports: fit.AllDiagnostics()})
}

func open(ctx context.Context, encoded pipeline.Model) (fit.Model, error) {
	p, err := pipeline.OpenModel[published](modelKind, encoded)
	if err != nil {
		return nil, err
	}
	m, err := newModel(ctx, p.Args)
	if err != nil {
		return nil, err
	}
	m.factors = p.Factors
	return m, nil
}

func (m *model) Years() (first, last int) { return m.args.FirstYear, m.args.LastYear }

// Through is the model with an earlier last year. It is reweighted afresh, as a plain run would be.
func (m *model) Through(ctx context.Context, lastYear int) (fit.Model, error) {
	a := m.args
	a.LastYear = lastYear
	return plainRun(ctx, a)
}

// SurveyNames lists the surveys with an index or sizes in the model's years.
func (m *model) SurveyNames() (names []string) {
	for _, s := range m.surveys {
		names = append(names, s.Name)
	}
	if m.lpue != nil {
		names = append(names, "lpue")
	}
	return names
}

// Without is the model without one survey. It is reweighted afresh, as a plain run would be.
func (m *model) Without(ctx context.Context, name string) (fit.Likelihood, error) {
	a := m.args
	a.Surveys = slices.DeleteFunc(slices.Clone(a.Surveys), func(s Survey) bool { return s.Name == name })
	if name == "lpue" {
		a.LPUE = nil
	}
	return plainRun(ctx, a)
}

// plainRun builds and reweights a model as the stage does, up to its final fit.
func plainRun(ctx context.Context, a Args) (fit.Likelihood, error) {
	m, err := newModel(ctx, a)
	if err != nil {
		return nil, err
	}
	m, err = m.reweighted(ctx)
	if err != nil {
		return nil, err
	}
	return m, nil
}

func (m *model) Minimizer() minimize.Args { return m.args.Args }

func (m *model) Parameters() []minimize.Parameter { return slices.Clone(m.parameters) }

func (m *model) Evaluator() fit.Evaluator { return m.newEvaluator() }

func (m *model) WithData(data fit.Data) fit.Likelihood {
	changed := *m
	changed.data = data
	return &changed
}

func (m *model) Settings() []string {
	settings := []string{"natural_mortality", "plus_group_mortality", "incidental"}
	if m.args.Fishery.DiscardMortality != nil && m.args.Fishery.Retention != nil {
		settings = append(settings, "discard_mortality")
	}
	for _, s := range m.surveys {
		if s.readings != nil {
			settings = append(settings, label("q", s.Name))
		}
		if s.readings != nil && s.QPrior != nil {
			settings = append(settings, label("q_prior_cv", s.Name))
		}
	}
	return settings
}

// Set is the model with one of its Settings fixed at a value. It keeps the sample
// sizes as they are, so that objectives can be compared.
func (m *model) Set(ctx context.Context, setting string, value float64) (fit.Likelihood, error) {
	mayBeZero := setting == "incidental" || setting == "discard_mortality"
	isShare := setting == "discard_mortality"
	switch {
	case !slices.Contains(m.Settings(), setting):
		return nil, finding.NoMatch.Invalidf("", "The model has no setting %q.\nIts settings are %s.", setting, words.List(m.Settings(), 12))
	case value < 0 || (value == 0 && !mayBeZero) || (value > 1 && isShare):
		return nil, finding.OutOfRange.Invalidf("", "%s cannot be %g.\nGive a value above zero, and at most 1 for a share.", setting, value)
	}
	a := m.args
	a.Estimate = maps.Clone(a.Estimate)
	a.Surveys = slices.Clone(a.Surveys)
	delete(a.Estimate, setting)
	switch setting {
	case "natural_mortality":
		a.NaturalMortality = value
	case "plus_group_mortality":
		a.PlusGroupMortality = value
	case "incidental":
		a.Fishery.Incidental = value
	case "discard_mortality":
		a.Fishery.DiscardMortality = &value
	}
	for i := range a.Surveys {
		s := &a.Surveys[i]
		switch setting {
		case label("q", s.Name):
			s.Q = &value
		case label("q_prior_cv", s.Name):
			s.QPrior = new(*s.QPrior)
			s.QPrior.CV = value
		}
	}
	changed, err := newModel(ctx, a)
	if err != nil {
		return nil, err
	}
	changed.data, changed.factors = m.data, m.factors
	return changed, nil
}

func (m *model) WithoutPriors() fit.Likelihood {
	changed := *m
	changed.args.Surveys = slices.Clone(m.args.Surveys)
	changed.surveys = slices.Clone(m.surveys)
	for i := range changed.args.Surveys {
		changed.args.Surveys[i].QPrior = nil
	}
	for i := range changed.surveys {
		changed.surveys[i].QPrior = nil
	}
	return &changed
}

// Report describes the last evaluation. Its SDs and sample sizes include any likelihood weights.
func (e *evaluator) Report() fit.Report {
	r := fit.Report{Series: e.yearly(), Data: e.data.Clone()}
	for _, t := range e.terms {
		r.Components = append(r.Components, fit.Component{Name: t.name(), Value: t.weight * t.value.Value(), Prior: t.prior})
	}
	for i, s := range e.surveys {
		if s.readings != nil {
			r.Scalars = append(r.Scalars, fit.Scalar{Name: label("q", s.Name), Value: e.surveyed[i].q})
		}
	}
	for i, index := range r.Indices {
		state := &e.series[i]
		for j := range index.Observations {
			o := &index.Observations[j]
			o.Predicted = state.predicted[j]
			o.SD = state.sd[j]
			if weight := state.weight * state.weights[j]; weight > 0 {
				o.SD /= math.Sqrt(weight)
			}
		}
	}
	for i, series := range e.sized {
		for _, s := range series.samples {
			c := &r.Compositions[s.composition]
			c.Predicted = proportions(e.compositions[s.composition])
			c.SampleSize = s.sampleSize * e.factors[i]
			if weight := series.weight * s.weight; weight > 0 {
				c.SampleSize *= weight
			}
		}
	}
	return r
}
