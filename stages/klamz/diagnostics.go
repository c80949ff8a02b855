package klamz

import (
	"context"
	"slices"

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

// Through drops a change in recruitment or a reference year that is yet to come.
func (m *model) Through(_ context.Context, lastYear int) (fit.Model, error) {
	a := m.args
	a.LastYear = &lastYear
	for _, year := range []**int{&a.Recruitment.ChangeYear, &a.ReferenceYear} {
		if *year != nil && **year > lastYear {
			*year = nil
		}
	}
	if err := a.checkData(); err != nil {
		return nil, err
	}
	return build(a), nil
}

// Anchors is as in [fit.Anchored].
func (m *model) Anchors() (names []string) {
	for i := range m.indices {
		if ix := &m.indices[i]; ix.Measures == ofStock && !ix.withheld && (ix.Q != nil || ix.QPrior != nil) {
			names = append(names, ix.Name)
		}
	}
	return names
}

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

func (m *model) Set(_ context.Context, setting string, value float64) (fit.Likelihood, error) {
	if !slices.Contains(m.Settings(), setting) || !(value > 0) {
		return nil, pipeline.Invalidf("", "Setting is not possible", "%s cannot be held at %g. A klamz model can hold %v above zero.", setting, value, m.Settings())
	}
	a := m.args
	a.Surveys = slices.Clone(a.Surveys)
	switch setting {
	case "natural_mortality":
		a.NaturalMortality, a.Mortality.Estimate = value, false
	case "recruit_sd":
		a.Recruitment.SD = &value
	default:
		a.Surveys[slices.IndexFunc(a.Surveys, func(s Survey) bool { return "q["+s.Name+"]" == setting })].Q = &value
	}
	return build(a), nil
}

func (m *model) WithoutPriors() fit.Likelihood {
	a := m.args
	a.Surveys, a.QRatios = slices.Clone(a.Surveys), nil
	for i := range a.Surveys {
		a.Surveys[i].QPrior = nil
	}
	return build(a)
}

func (m *model) WithData(data fit.Data) fit.Likelihood {
	a := m.args
	a.Surveys, a.Efforts = slices.Clone(a.Surveys), slices.Clone(a.Efforts)
	for i := range m.indices {
		index := slices.Clone(m.indices[i].Index)
		for k, o := range data.Indices[i].Observations {
			if index[k].Value = o.Observed; o.Withheld {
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
		a.Initial.PreviousCatch, a.Catch = &m.previousCatch, slices.Clone(a.Catch)
		for _, o := range data.Indices[len(m.indices)].Observations {
			c := &a.Catch[slices.IndexFunc(a.Catch, func(c Catch) bool { return c.Year == o.Year })]
			// Normal errors can give a catch below zero, which would cost the year its F.
			c.scale(max(o.Observed/m.catch[o.Year-m.years[0]], 1e-3))
			if o.Withheld {
				c.Weight = 0
			}
		}
	}
	return build(a)
}

func (c *Catch) scale(factor float64) {
	for _, amount := range []**float64{&c.Landings, &c.Discards, &c.LandingsNumber, &c.DiscardsNumber} {
		if *amount != nil {
			*amount = new(**amount * factor)
		}
	}
}
