package diagnostics

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// trend is a model whose every diagnostic has a closed form. Log biomass is
// level + slope × t, so its fit to an index is a linear regression. Apart from
// that, a share of the animals is small, so a sample of sizes is binomial.
type trend struct {
	Index  []fit.Observation
	Sizes  fit.Composition
	Q      float64
	Prior  float64 // the precision of a normal prior on the slope, about zero
	Wavy   float64 // the depth of false optima in the level
	Fitter minimize.Args

	StatePerObservation  bool
	StallsFrom, StallsTo float64 // a refit with q between these does not converge
}

const (
	firstYear = 2001
	trendSD   = 0.2
)

var trendIndex = []float64{100, 135, 120, 160, 210, 190, 260, 250, 240, 280, 230, 255}

func newTrend() trend {
	m := trend{Q: 1, Sizes: fit.Composition{Name: "survey", Year: firstYear, Lower: []float64{40, 80}, Observed: []float64{0.25, 0.75}, SampleSize: 20}}
	for t, observed := range trendIndex {
		m.Index = append(m.Index, fit.Observation{Year: firstYear + t, Observed: observed, SD: trendSD})
	}
	return m
}

// regression is the least-squares line through the first n log observations,
// with the standard error of its slope.
func regression(n int) (level, slope, slopeSE float64) {
	var t, y []float64
	for i := range n {
		t = append(t, float64(i))
		y = append(y, math.Log(trendIndex[i]))
	}
	level, slope = stat.LinearRegression(t, y, nil, false)
	return level, slope, trendSD / math.Sqrt(stat.Variance(t, nil)*float64(n-1))
}

// regressed is the biomass in year t, from the first n observations.
func regressed(n, t int) float64 {
	level, slope, _ := regression(n)
	return math.Exp(level + slope*float64(t))
}

func (m trend) Years() (first, last int) { return m.Index[0].Year, m.Index[len(m.Index)-1].Year }
func (m trend) Minimizer() minimize.Args { return m.Fitter }
func (m trend) Settings() []string       { return []string{"q", "q_prior_cv[survey]"} }

func (m trend) Through(_ context.Context, lastYear int) (fit.Model, error) {
	m.Index = m.Index[:lastYear-m.Index[0].Year+1]
	return m, nil
}

func (m trend) Parameters() []minimize.Parameter {
	return []minimize.Parameter{{Name: "level", Start: 3}, {Name: "slope"}, {Name: "small", Start: 0.5, Upper: 1}}
}

func (m trend) Set(_ context.Context, _ string, q float64) (fit.Likelihood, error) {
	m.Q = q
	if q > m.StallsFrom && q < m.StallsTo {
		m.Fitter.MaxIterations = 1
	}
	return m, nil
}

func (m trend) WithoutPriors() fit.Likelihood {
	m.Prior = 0
	return m
}

func (m trend) WithData(d fit.Data) fit.Likelihood {
	m.Index, m.Sizes = d.Indices[0].Observations, d.Compositions[0]
	return m
}

type trendEvaluator struct {
	objective func(x, grad []float64) float64
	report    fit.Report
}

func (e *trendEvaluator) Objective(x, grad []float64) float64 { return e.objective(x, grad) }
func (e *trendEvaluator) Report() fit.Report                  { return e.report }

func (m trend) Evaluator() fit.Evaluator {
	e := new(trendEvaluator)
	e.objective = autodiff.Gradient(func(x autodiff.Vec) autodiff.Vec {
		tape := x.Tape()
		level := x.At(0)
		slope := x.At(1)
		small := x.At(2)
		misfit := tape.Scalar(0)
		observations := slices.Clone(m.Index)
		biomass := make([]float64, len(m.Index))
		for t, o := range m.Index {
			logBiomass := slope.Scale(float64(t)).Add(level)
			biomass[t] = math.Exp(logBiomass.Value())
			observations[t].Predicted = m.Q * biomass[t]
			if !o.Withheld {
				misfit = misfit.Add(logBiomass.Shift(math.Log(m.Q / o.Observed)).Square().Scale(0.5 / o.SD / o.SD))
			}
		}
		misfit = misfit.Add(level.Map(func(a float64) (_, _ float64) { return m.Wavy * math.Cos(6*a), -6 * m.Wavy * math.Sin(6*a) }))
		sizes := m.Sizes
		shares := tape.Concat(small, small.Neg().Shift(1))
		sizes.Predicted = slices.Clone(shares.Values())
		sizeMisfit := shares.AtLeast(1e-300).Log().Dot(tape.Vector(sizes.Observed)).Scale(-sizes.SampleSize)
		prior := slope.Square().Scale(m.Prior / 2)
		e.report = fit.Report{
			Components:          []fit.Component{{Name: "index", Value: misfit.Value()}, {Name: "sizes", Value: sizeMisfit.Value()}, {Name: "prior", Value: prior.Value(), Prior: true}},
			Series:              []fit.Series{{Name: "biomass", Unit: "t", Values: biomass}, {Name: "f", Unit: "1/yr", Values: make([]float64, len(biomass))}, {Name: "recruits", Unit: "millions", Values: biomass, Placeholders: 1}},
			StatePerObservation: m.StatePerObservation,
			Scalars:             []fit.Scalar{{Name: "twice the slope", Value: 2 * slope.Value()}},
			Data:                fit.Data{Indices: []fit.Index{{Name: "survey", Observations: observations}}, Compositions: []fit.Composition{sizes}},
		}
		return misfit.Add(sizeMisfit).Add(prior)
	})
	return e
}

// lastSeen is a model that is not a likelihood: every year's biomass is its last observation.
// It fails where that is the given value.
type lastSeen struct {
	Observed []float64
	FailsAt  float64
}

func (m lastSeen) Years() (first, last int) { return firstYear, firstYear + len(m.Observed) - 1 }

func (m lastSeen) Through(_ context.Context, lastYear int) (fit.Model, error) {
	m.Observed = m.Observed[:lastYear-firstYear+1]
	return m, nil
}

func (m lastSeen) Estimate(*pipeline.Env) ([]fit.Series, error) {
	n := len(m.Observed)
	if m.Observed[n-1] == m.FailsAt {
		return nil, pipeline.Failf("Chains did not mix", "R-hat is 2.")
	}
	return []fit.Series{{Name: "biomass", Values: slices.Repeat(m.Observed[n-1:], n)}}, nil
}

func init() {
	registerAs[trend](fit.Declaration{Kind: "trend", Supports: fit.AllDiagnostics()})
	registerAs[trend](fit.Declaration{Kind: "free_states", Supports: []fit.Diagnostic{fit.ResidualTests, fit.Bootstrap}, Limitation: fit.StatePerObservation})
	registerAs[lastSeen](fit.Declaration{Kind: "last_seen", Supports: []fit.Diagnostic{fit.Retrospective}, Limitation: fit.NoObjective})
	fit.Register(fit.Declaration{Kind: "pair", Open: openPair, Supports: []fit.Diagnostic{fit.Retrospective, fit.Influence}, Limitation: fit.SeparateUnits})
}

// registerAs declares a kind of model that is published as an M.
func registerAs[M fit.Model](d fit.Declaration) {
	d.Open = func(_ context.Context, m pipeline.Model) (fit.Model, error) { return pipeline.OpenModel[M](d.Kind, m) }
	fit.Register(d)
}

// openPair opens a stock of two trends, whose biomasses add up.
func openPair(_ context.Context, m pipeline.Model) (fit.Model, error) {
	addBiomass := func(units [][]fit.Series) []fit.Series {
		total := slices.Clone(units[0][0].Values)
		for t, b := range units[1][0].Values {
			total[t] += b
		}
		return []fit.Series{{Name: "biomass", Values: total}}
	}
	units, err := pipeline.OpenModel[[2]trend]("pair", m)
	return fit.Combined{Names: []string{"north", "south"}, Units: []fit.Model{units[0], units[1]}, Combine: addBiomass}, err
}

func publish[T any](t *testing.T, kind string, model T) pipeline.Model {
	t.Helper()
	m, err := pipeline.NewModel(kind, model)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.8g, want %.8g within %g", what, got, want, tolerance)
	}
}

func says(t *testing.T, remarks []string, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(remarks, "\n"), want) {
		t.Errorf("got %q, want %q", remarks, want)
	}
}

func succeeds[R, A any](t *testing.T, kind *pipeline.Kind, args A) (R, pipeline.Remarks) {
	t.Helper()
	result, remarks, err := stagetest.Try[R](t, kind, args)
	if err != nil {
		t.Fatal(err)
	}
	return result, remarks
}
