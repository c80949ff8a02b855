package laplace

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
)

var series = []float64{1.2, 0.7, 1.9, 2.4, 2.1, 3.3, 2.8, 2.2}

// level is a random walk with drift, seen with error. θ is ln SD of the steps, ln SD of the errors, and the drift.
type level struct {
	*Graph
	states       []Expr
	observations []Residual
}

func newLevel(see func(g *Graph, states []Expr, drift Expr) Expr) level {
	m := level{Graph: NewGraph()}
	step := m.Parameter()
	noise := m.Parameter()
	drift := m.Parameter()
	normal := func(e, logSD Expr) Residual { return m.Normal(m.Times(m.Apply(Exp, logSD.Scale(-1)), e), logSD) }
	for t, y := range series {
		m.states = append(m.states, m.State(0))
		if t > 0 {
			normal(m.states[t].Minus(m.states[t-1]).Minus(drift), step)
		}
		m.observations = append(m.observations, normal(Constant(y).Minus(see(m.Graph, m.states, drift)), noise))
	}
	return m
}

func direct(_ *Graph, states []Expr, _ Expr) Expr { return states[len(states)-1] }

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-8) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

// The approximation is exact for a linear model. With a flat first state, the
// likelihood is that of the differences, which are a moving average.
func TestLinearModelAgainstClosedForm(t *testing.T) {
	const q, r, drift = 0.25, 0.09, 0.1
	n := len(series) - 1
	differences, covariance := make([]float64, n), mat.NewSymDense(n, nil)
	for i := range n {
		differences[i] = series[i+1] - series[i] - drift
		covariance.SetSym(i, i, q+2*r)
		if i > 0 {
			covariance.SetSym(i, i-1, -r)
		}
	}
	normal, _ := distmv.NewNormal(make([]float64, n), covariance, nil)
	m, theta := newLevel(direct), []float64{math.Log(q) / 2, math.Log(r) / 2, drift}
	s := m.Solver()
	near(t, "the objective", s.Objective(theta, nil), -normal.LogProb(differences))

	// The Kalman filter gives the innovations, the last state, and its slope in the drift.
	ahead := s.OneStepAhead()
	mean, variance, slope := series[0], r, 0.0
	if !math.IsNaN(ahead[m.observations[0]].Z) {
		t.Error("the first observation has a residual, though nothing predicts it")
	}
	for i := 1; i <= n; i++ {
		mean += drift
		variance += q
		near(t, "an innovation", ahead[m.observations[i]].Z, (series[i]-mean)/math.Sqrt(variance+r))
		near(t, "its spread", ahead[m.observations[i]].Spread, math.Sqrt((variance+r)/r))
		gain := variance / (variance + r)
		mean += gain * (series[i] - mean)
		variance *= 1 - gain
		slope = (slope + 1) * (1 - gain)
	}
	near(t, "the last state", s.Value(m.states[n]), mean)
	near(t, "its variance", s.Variance(m.states[n]), variance)
	_, joint := s.Joint(m.states[n:], theta, mat.NewSymDense(3, []float64{0, 0, 0, 0, 0, 0, 0, 0, 0.04}))
	near(t, "its variance with the drift's", joint.At(0, 0), variance+slope*slope*0.04)
}

func TestGradient(t *testing.T) {
	curved := func(g *Graph, states []Expr, drift Expr) Expr {
		sum := g.LogSum(append([]Expr{drift}, states[max(len(states)-3, 0):]...)...)
		return g.Times(g.Apply(Exp, drift), g.Times(drift.Shift(1), sum.Plus(g.Apply(Tanh, sum.Minus(drift)))))
	}
	for _, see := range []func(*Graph, []Expr, Expr) Expr{direct, curved} {
		s := newLevel(see).Solver()
		gradtest.Check(t, s.Objective, []float64{-0.6, -1.1, 0.2})
		if inner := s.Inner(); !inner.Converged || inner.MaxGradient > 1e-7 {
			t.Errorf("the inner verdict is %+v", inner)
		}
	}
}

func TestStateWithoutData(t *testing.T) {
	m := newLevel(direct)
	m.State(0)
	s := m.Solver()
	if objective := s.Objective([]float64{0, 0, 0}, nil); !math.IsNaN(objective) || s.Inner().Converged || s.Inner().Undetermined != len(series) {
		t.Errorf("the objective is %g, and the verdict %+v", objective, s.Inner())
	}
}
