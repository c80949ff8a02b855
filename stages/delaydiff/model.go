package delaydiff

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

func init() {
	fit.Register(fit.Declaration{
		Kind:       kindName,
		Open:       openModel,
		Supports:   []fit.Diagnostic{fit.Retrospective},
		Limitation: fit.NoObjective,
	})
}

func openModel(_ context.Context, m pipeline.Model) (fit.Model, error) {
	a, err := pipeline.OpenModel[Args](kindName, m)
	if err != nil {
		return nil, err
	}
	return newModel(a)
}

// model is the stage's arguments, as a [fit.Sampled].
type model struct {
	args Args
	data *data
}

func newModel(a Args) (fit.Sampled, error) {
	d, err := newData(&a)
	return &model{a, d}, err
}

func (m *model) Years() (first, last int) { return m.data.firstYear, m.data.lastYear() }

// Through ends the model in a year, which need not have a survey.
func (m *model) Through(_ context.Context, lastYear int) (fit.Model, error) {
	a := m.args
	a.Survey = slices.DeleteFunc(slices.Clone(a.Survey), func(o Observation) bool { return o.Year > lastYear })
	if !slices.ContainsFunc(a.Survey, func(o Observation) bool { return o.Year == lastYear }) {
		a.Survey = append(a.Survey, Observation{Year: lastYear})
	}
	if len(m.data.catch) < m.data.years { // so that every peel has the same series
		a.Catch = slices.DeleteFunc(slices.Clone(a.Catch), func(c Catch) bool { return c.Year >= lastYear })
	}
	return newModel(a)
}

// Estimate gives posterior medians and SDs. There is no F unless the last
// year has a catch, nor if F needs the next survey. One that is not finite is NaN.
func (m *model) Estimate(env *pipeline.Env) ([]fit.Series, error) {
	d, _, years, err := m.args.estimate(env)
	if err != nil {
		return nil, err
	}
	series := func(name, unit string, of func(Year) (median, sd float64)) fit.Series {
		s := fit.Series{Name: name, Unit: unit}
		for _, y := range years {
			median, sd := of(y)
			s.Values = append(s.Values, median)
			s.SE = append(s.SE, sd)
		}
		return s
	}
	all := []fit.Series{
		series("biomass", "t", func(y Year) (float64, float64) { return y.Biomass, y.BiomassSE }),
		series("recruits", "t", func(y Year) (float64, float64) { return y.Recruits, y.RecruitsSE }),
		series("m", "1/yr", func(y Year) (float64, float64) { return y.M, y.MSE }),
	}
	if len(d.catch) == d.years && !d.fromExploitation {
		all = append(all, series("f", "1/yr", func(y Year) (float64, float64) { return orNaN(y.F), orNaN(y.FSE) }))
	}
	if d.ownRecruitM() {
		all = append(all, series("m_recruits", "1/yr", func(y Year) (float64, float64) { return *y.MRecruits, *y.MRecruitsSE }))
	}
	return all, nil
}

func orNaN(x *float64) float64 { return *cmp.Or(x, new(math.NaN())) }
