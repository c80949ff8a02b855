package minimize

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

func solve(t *testing.T, a Args, p Problem) *Result {
	t.Helper()
	r, err := a.Minimize(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

// rosenbrock has its minimum, zero, where every parameter is 1.
func rosenbrock(n int) Problem {
	p := Problem{Objective: autodiff.Gradient(func(x autodiff.Vec) autodiff.Vec {
		a, b := x.Slice(0, n-1), x.Slice(1, n)
		return b.Sub(a.Square()).Square().Scale(100).Add(a.Shift(-1).Square()).Sum()
	})}
	for i := range n {
		p.Parameters = append(p.Parameters, Parameter{Name: fmt.Sprintf("x[%d]", i), Phase: 1 + i%2})
	}
	return p
}

// normal is the likelihood of a sample with mean 5 and maximum-likelihood SD 2.
func normal(mean, sd Parameter) Problem {
	sample := []float64{2, 4, 4, 4, 5, 5, 7, 9}
	mean.Name, sd.Name = "mean", "sd"
	return Problem{
		Parameters: []Parameter{mean, sd},
		Objective: autodiff.Gradient(func(x autodiff.Vec) autodiff.Vec {
			return x.Tape().Vector(sample).Sub(x.At(0)).Div(x.At(1)).Square().Scale(0.5).Add(x.At(1).Log()).Sum()
		}),
		Derived: func(x []float64) []float64 { return []float64{x[1] / x[0]} },
	}
}

func TestRosenbrockThroughPhasesAndFromAWarmStart(t *testing.T) {
	p := rosenbrock(20)
	cold := solve(t, Args{}, p)
	for _, x := range cold.X {
		near(t, "x", x, 1, 1e-6)
	}
	p.Parameters[19].Fixed, p.Parameters[19].Start, p.SkipErrors = true, 1.1, true
	plain := solve(t, Args{}, p)
	p.From = cold
	warm := solve(t, Args{}, p)
	near(t, "objective", warm.Objective, plain.Objective, 1e-9)
	if !cold.Verdict.Converged || !warm.Verdict.Converged || warm.X[19] != 1.1 || warm.Verdict.Evaluations*4 > plain.Verdict.Evaluations {
		t.Errorf("cold %#v\nplain %#v\nwarm %#v", cold.Verdict, plain.Verdict, warm.Verdict)
	}
}

// The closed forms are σ/√n, σ/√(2n), and c √((1/2 + c²)/n) for the CV c.
func TestStandardErrorsDoNotDependOnBounds(t *testing.T) {
	for _, sd := range []Parameter{
		{Start: 9}, {Start: 1, Upper: math.Inf(1)}, {Start: 10, Lower: 0.1, Upper: 10},
		{Start: 1, Lower: math.Inf(-1), Upper: 30}, {Start: 1, Upper: 100, Scale: 10},
	} {
		r := solve(t, Args{}, normal(Parameter{}, sd))
		near(t, "mean", r.X[0], 5, 1e-5)
		near(t, "sd", r.X[1], 2, 1e-5)
		near(t, "SE of the mean", r.SE[0], 2/math.Sqrt(8), 1e-4)
		near(t, "SE of the SD", r.SE[1], 0.5, 1e-4)
		near(t, "SE of the CV", r.DerivedSE[0], 0.4*math.Sqrt(0.66/8), 1e-4)
	}
}

func TestParameterAtABound(t *testing.T) {
	r := solve(t, Args{}, normal(Parameter{Start: 1, Upper: 4}, Parameter{Start: 1}))
	near(t, "mean", r.X[0], 4, 1e-8)
	near(t, "sd", r.X[1], math.Sqrt(5), 1e-5)
	env := stagetest.Env(t, 1)
	if err := (Args{}).Judge(env, "The fit", r.Verdict); err != nil || r.SE[0] != 0 {
		t.Fatal(err, r.SE)
	}
	stagetest.WantWarning(t, env.Remarks(), "fit.at-bound[fit mean]", "at a bound: mean")
}

func TestVerdictNamesUnidentifiedParameters(t *testing.T) {
	r := solve(t, Args{}, Problem{
		Parameters: []Parameter{{Name: "q", Start: 1}, {Name: "biomass", Start: 2}, {Name: "good"}, {Name: "unused"}},
		Objective: autodiff.Gradient(func(x autodiff.Vec) autodiff.Vec {
			return x.At(0).Mul(x.At(1)).Shift(-6).Square().Add(x.At(2).Shift(-1).Square())
		}),
	})
	blamed := slices.Sorted(slices.Values(r.Verdict.Unidentified))
	if r.Verdict.Converged || r.SE != nil || !slices.Equal(blamed, []string{"biomass", "q", "unused"}) {
		t.Errorf("%#v", r.Verdict)
	}
}

func TestJudgeAnUnfinishedFit(t *testing.T) {
	a, env := Args{MaxIterations: 3}, stagetest.Env(t, 1)
	v := solve(t, a, rosenbrock(4)).Verdict
	stagetest.WantError(t, a.Judge(env, "The fit", v), "fit.not-converged", "too large for x[", "Raise max_iterations")
	a.AcceptUnconverged = true
	if err := a.Judge(env, "The fit", v); err != nil || len(env.Remarks().Flags) != 1 {
		t.Errorf("got %v and %v", err, env.Remarks())
	}
	stagetest.WantWarning(t, env.Remarks(), "fit.unconverged-results[fit]")
}

// An unfinished search falls back on the Hessian, which must not change what the result contains.
func TestSkipErrorsNeverGivesErrors(t *testing.T) {
	p := normal(Parameter{Start: 4.9}, Parameter{Start: 1.9})
	p.SkipErrors = true
	if r := solve(t, Args{MaxIterations: 1}, p); !r.Verdict.PositiveDefinite || r.SE != nil || r.DerivedSE != nil {
		t.Errorf("got %#v", r)
	}
}

func TestErrors(t *testing.T) {
	for want, sd := range map[string]Parameter{"fit.cannot-start": {Start: -1}, "sd starts at 3": {Start: 3, Upper: 2}} {
		_, err := (Args{}).Minimize(t.Context(), normal(Parameter{}, sd))
		stagetest.WantError(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (Args{}).Minimize(ctx, rosenbrock(4)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
