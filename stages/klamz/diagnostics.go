package klamz

import (
	"context"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// A model serves the diagnostics by changing a copy of its arguments and building it again.
var _ interface {
	fit.Likelihood
	fit.Adjustable
	fit.Resampleable
	fit.Anchored
} = (*model)(nil)

func init() {
	fit.Register(fit.Declaration{
		Kind:     kindName,
		Open:     func(_ context.Context, m pipeline.Model) (fit.Model, error) { return open(m) },
		Supports: fit.AllDiagnostics(),
	})
}

func open(m pipeline.Model) (*model, error) {
	a, err := pipeline.OpenModel[Args](kindName, m)
	if err != nil {
		return nil, err
	}
	return build(a), nil
}

func (m *model) Years() (first, last int) { return m.years[0], m.years[len(m.years)-1] }

func (m *model) Minimizer() minimize.Args { return m.args.Args }

func (m *model) Parameters() []minimize.Parameter { return slices.Clone(m.parameters) }

func (m *model) Evaluator() fit.Evaluator { return m.newEvaluator() }

// Through ends the model in a year. It drops a change in recruitment or a reference year that comes later.
func (m *model) Through(_ context.Context, lastYear int) (fit.Model, error) {
	a := m.args
	a.LastYear = &lastYear
	if y := a.Recruitment.ChangeYear; y != nil && *y > lastYear {
		a.Recruitment.ChangeYear = nil
	}
	if y := a.ReferenceYear; y != nil && *y > lastYear {
		a.ReferenceYear = nil
	}
	if err := a.checkData(); err != nil {
		return nil, err
	}
	return build(a), nil
}

// Anchors names the surveys that set the stock's scale, by a given Q or a prior on it.
func (m *model) Anchors() (names []string) {
	for i := range m.indices {
		ix := &m.indices[i]
		if ix.Measures == ofStock && !ix.withheld && (ix.Q != nil || ix.QPrior != nil) {
			names = append(names, ix.Name)
		}
	}
	return names
}

// Settings names what Set accepts.
func (m *model) Settings() []string {
	settings := []string{"natural_mortality"}
	if m.recruitment.logSD.exists() {
		settings = append(settings, "recruit_sd")
	}
	for _, s := range m.args.Surveys {
		settings = append(settings, "q["+s.Name+"]")
	}
	return settings
}

// Set returns the model with M, the SD of recruitment or a survey's Q fixed at a value.
func (m *model) Set(_ context.Context, setting string, value float64) (fit.Likelihood, error) {
	if !slices.Contains(m.Settings(), setting) || !(value > 0) {
		return nil, finding.OutOfRange.Invalidf("", "%s cannot be fixed at %g.\nA klamz model can fix any of %v at a value above zero.", setting, value, m.Settings())
	}
	a := m.args
	a.Surveys = slices.Clone(a.Surveys)
	switch setting {
	case "natural_mortality":
		a.NaturalMortality, a.Mortality.Estimate = value, false
	case "recruit_sd":
		a.Recruitment.SD = &value
	default:
		i := slices.IndexFunc(a.Surveys, func(s Survey) bool { return "q["+s.Name+"]" == setting })
		a.Surveys[i].Q = &value
	}
	return build(a), nil
}

// WithoutPriors returns the model without its priors on each Q and on their ratios.
func (m *model) WithoutPriors() fit.Likelihood {
	a := m.args
	a.QRatios = nil
	a.Surveys = slices.Clone(a.Surveys)
	for i := range a.Surveys {
		a.Surveys[i].QPrior = nil
	}
	return build(a)
}

// WithData returns the model with other observations: the surveys, the efforts, and the catch if it has errors.
func (m *model) WithData(data fit.Data) fit.Likelihood {
	a := m.args
	a.Surveys, a.Efforts = slices.Clone(a.Surveys), slices.Clone(a.Efforts)
	for i := range m.indices {
		index := slices.Clone(m.indices[i].Index)
		for k, o := range data.Indices[i].Observations {
			index[k].Value = o.Observed
			if o.Withheld {
				index[k].Weight = 0
			}
		}
		if i < len(a.Surveys) {
			a.Surveys[i].Index = index
		} else {
			a.Efforts[i-len(a.Surveys)].Index = index
		}
	}
	if m.logF.exists() {
		a.Initial.PreviousCatch = &m.previousCatch
		a.Catch = slices.Clone(a.Catch)
		for _, o := range data.Indices[len(m.indices)].Observations {
			c := &a.Catch[slices.IndexFunc(a.Catch, func(c Catch) bool { return c.Year == o.Year })]
			// Normal errors can give a catch below zero, but a year needs a catch above zero to have an F.
			c.scale(max(o.Observed/m.catch[o.Year-m.years[0]], 1e-3))
			if o.Withheld {
				c.Weight = 0
			}
		}
	}
	return build(a)
}

// scale multiplies the row's amounts. It replaces their pointers, which the original row shares.
func (c *Catch) scale(factor float64) {
	for _, amount := range []**float64{&c.Landings, &c.Discards, &c.LandingsNumber, &c.DiscardsNumber} {
		if *amount != nil {
			*amount = new(**amount * factor)
		}
	}
}
