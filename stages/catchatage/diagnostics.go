package catchatage

import (
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

const modelKind = "catch_at_age"

// published is a model with its estimates.
type published struct {
	Model      *model
	X          []float64
	Covariance []float64 // of X, by rows; nil if unknown
}

func init() {
	fit.Register(fit.Declaration{
		Kind: modelKind,
		Open: openModel,
		Supports: []fit.Diagnostic{
			fit.Retrospective, fit.Profile, fit.Jitter, fit.ResidualTests, fit.Hindcast, fit.Influence, fit.LeaveOut, fit.SelfTest, fit.Variant,
		},
		Limitation: fit.LatentStates,
	})
}

func openModel(_ context.Context, m pipeline.Model) (fit.Model, error) {
	p, err := pipeline.OpenModel[published](modelKind, m)
	return p.Model, err
}

// Years are the first and last of the catch and surveys.
func (m *model) Years() (first, last int) { return m.FirstYear, m.FirstYear + m.years() - 1 }

// Through is the model of an earlier year's assessment.
func (m *model) Through(_ context.Context, lastYear int) (fit.Model, error) {
	return m.through(lastYear, true)
}

// ObservedThrough has every observation up to a year.
func (m *model) ObservedThrough(lastYear int) (fit.Likelihood, error) {
	return m.through(lastYear, false)
}

// Minimizer is how the stage was told to fit.
func (m *model) Minimizer() minimize.Args { return m.Fitting }

// Parameters are the fixed effects, with their starts.
func (m *model) Parameters() []minimize.Parameter { return m.declared().fixedEffects() }

// Evaluator returns a new one, for one goroutine.
func (m *model) Evaluator() fit.Evaluator { return m.newEvaluator() }

// WithData is the model with other observations.
func (m *model) WithData(data fit.Data) fit.Likelihood {
	changed := *m
	changed.Fleets = slices.Clone(m.Fleets)
	for i, f := range m.Fleets {
		changed.Fleets[i].Observations = slices.Clone(f.Observations)
	}
	used := make([]int, len(data.Indices)) // how many observations of each index have been copied
	m.eachIndex(func(index, i, k int) {
		given := data.Indices[index].Observations[used[index]]
		o := &changed.Fleets[i].Observations[k]
		o.Value, o.Withheld = given.Observed, given.Withheld
		used[index]++
	})
	return &changed
}

const (
	settingM       = "natural_mortality"
	settingMFactor = "natural_mortality_factor"
)

// fixable returns the parameters that Set can fix at a natural value. It leaves out those
// whose natural value depends on another parameter: a q with a power, and a stock-recruit curve's.
func (m *model) fixable() []*parameter {
	return slices.DeleteFunc(m.newDensity().parameters, func(p *parameter) bool {
		return p.exponent != nil || p.family == curveLevel || p.family == compensation
	})
}

// Settings names what Set accepts.
func (m *model) Settings() []string {
	settings := []string{settingM, settingMFactor}
	for _, p := range m.fixable() {
		settings = append(settings, p.String())
	}
	return settings
}

// Set fixes a parameter at a natural value, sets M at every age and year, or multiplies M.
func (m *model) Set(_ context.Context, setting string, value float64) (fit.Likelihood, error) {
	if (setting == settingM || setting == settingMFactor) && value >= 0 && value <= mostM {
		return m.withMortality(setting, value), nil
	}
	for _, p := range m.fixable() {
		x := p.toFitScale(value)
		if p.String() == setting && number.IsFinite(x) {
			changed := *m
			changed.Held = map[string]float64{}
			maps.Copy(changed.Held, m.Held)
			changed.Held[p.scale+"_"+setting] = x
			return &changed, nil
		}
	}
	return nil, finding.OutOfRange.Invalidf("", "The model cannot fix %s at %g.", setting, value)
}

// withMortality returns a copy of the model in which M is set to a value, or multiplied by it.
func (m *model) withMortality(setting string, value float64) *model {
	changed := *m
	changed.Biology = slices.Clone(m.Biology)
	for y, b := range m.Biology {
		mortality := slices.Repeat([]float64{value}, m.ages())
		if setting == settingMFactor {
			floats.Mul(mortality, b.M)
		}
		changed.Biology[y].M = mortality
	}
	return &changed
}

// WithoutPriors is the same model, which has none.
func (m *model) WithoutPriors() fit.Likelihood { return m }

// OneStepAhead is the data, each predicted from the years before, and from its own year's earlier fleets and younger ages.
func (m *model) OneStepAhead(x []float64) fit.Data {
	e := m.at(x)
	ahead := e.solver.OneStepAhead()
	return e.data(func(o *fit.Observation, i, k int) {
		t := e.fits[i][k].term
		if o.Withheld || math.IsNaN(ahead[t.residual].Z) {
			o.Withheld = true
			return
		}
		o.SD = math.Exp(e.solver.Value(t.logSD)) * ahead[t.residual].Spread
		// The first predictions can be so vague as to overflow.
		o.SD = min(o.SD, 50)
		o.Predicted = o.Observed * math.Exp(-ahead[t.residual].Z*o.SD)
	})
}

// Simulate draws new observations of the states fitted at x.
func (m *model) Simulate(x []float64, random *rand.Rand) fit.Data {
	e := m.at(x)
	z := make([][]float64, len(m.Fleets)) // standardised errors, by fleet and observation
	for i, f := range m.Fleets {
		for k, o := range f.Observations {
			draw := random.NormFloat64()
			if k > 0 && f.Observations[k-1].Year == o.Year && f.isCorrelated() {
				rho := 1.0
				for _, key := range f.Link[f.Observations[k-1].Age:o.Age] {
					rho *= link.natural(e.solver.Value(e.parameter(link, key).value))
				}
				draw = rho*z[i][k-1] + math.Sqrt(1-rho*rho)*draw
			}
			z[i] = append(z[i], draw)
		}
	}
	return e.data(func(o *fit.Observation, i, k int) { o.Observed = o.Predicted * math.Exp(o.SD*z[i][k]) })
}
