package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// HalfLogDet is ½ ln det H of a fit, over the n parameters that are neither fixed
// nor at a bound. Added to the objective, it integrates them out by Laplace's
// approximation. n is zero if it is unknown.
func HalfLogDet(r *minimize.Result) (half float64, n int) {
	var free []int
	for i, se := range r.SE {
		if se > 0 {
			free = append(free, i)
		}
	}
	if free == nil {
		return 0, 0
	}
	var covariance mat.SymDense
	var cholesky mat.Cholesky
	covariance.SubsetSym(r.Covariance, free)
	if !cholesky.Factorize(&covariance) {
		return 0, 0
	}
	return -cholesky.LogDet() / 2, len(free)
}

// Biases checks the parameters, such as M or an SD, that decide how freely the
// yearly deviations follow the noise. A fit that maximises over those deviations
// pushes such a parameter to suit them. The statistic is how far integrating
// the others out would move it, in standard errors: SE × the slope of ½ ln det H.
// At one standard error, a 95% interval covers 83%. isProne picks those parameters by name.
func (s *Solved) Biases(ctx context.Context, m Likelihood, isProne func(name string) bool) (findings []Outcome) {
	for i, name := range s.Names {
		if !isProne(name) || s.SE == nil || s.SE[i] == 0 {
			continue
		}
		bias, ok := s.bias(ctx, m, i)
		if !ok {
			continue
		}
		direction := "low"
		if bias > 0 {
			direction = "high"
		}
		findings = append(findings, Above(biasCheck.Of(name), math.Abs(bias), 1, NoLimit).Saying(
			"Its interval is likely to miss the truth, and an SD that is too low makes every standard error too small. Give it a fixed value; a profile over it finds one as marginal_value.",
			"The other parameters follow the noise, which makes %s too %s by about %.1f standard errors.", name, direction, math.Abs(bias)))
	}
	return findings
}

// bias is that of parameter i, in standard errors. It takes the slope of ½ ln det H from a refit with
// the parameter fixed a little away. It fails unless that refit's H has the same other parameters.
func (s *Solved) bias(ctx context.Context, m Likelihood, i int) (bias float64, ok bool) {
	se := s.SE[i]
	move := 0.25 * se
	parameters := slices.Clone(s.parameters)
	if _, upper := parameters[i].Bounds(); s.X[i]+move >= upper {
		move = -move
	}
	parameters[i].Start = s.X[i] + move
	parameters[i].Fixed = true
	refit, err := s.args.Minimize(ctx, minimize.Problem{Parameters: parameters, Objective: m.Evaluator().Objective, From: s.Result})
	if err != nil {
		return 0, false // an interrupt, which the runner sees for itself, or an impossible start
	}
	atEstimate, free := HalfLogDet(s.Result)
	atMoved, freeInRefit := HalfLogDet(refit)
	if freeInRefit != free-1 || freeInRefit == 0 {
		return 0, false
	}
	change := atMoved - atEstimate - math.Log(se) // fixing the parameter takes a factor 1/SE² out of det H
	return change / move * se, true
}
