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
	if covariance.SubsetSym(r.Covariance, free); !cholesky.Factorize(&covariance) {
		return 0, 0
	}
	return -cholesky.LogDet() / 2, len(free)
}

// Biases checks the parameters, such as M or an SD, that decide how freely the
// yearly deviations follow the noise. A fit that maximises over those deviations
// pushes such a parameter to suit them. The statistic is how far integrating
// the others out would move it, in standard errors: SE × the slope of ½ ln det H.
// At one standard error, a 95% interval covers 83%.
func (s *Solved) Biases(ctx context.Context, m Likelihood, prone func(name string) bool) (findings []Finding) {
	const step = 0.25 // of a standard error
	for i, name := range s.Names {
		if !prone(name) || s.SE == nil || s.SE[i] == 0 {
			continue
		}
		held := slices.Clone(s.parameters)
		move := step * s.SE[i]
		if _, upper := held[i].Bounds(); s.X[i]+move >= upper {
			move = -move
		}
		held[i].Start, held[i].Fixed = s.X[i]+move, true
		r, err := s.args.Minimize(ctx, minimize.Problem{Parameters: held, Objective: m.Evaluator().Objective, From: s.Result})
		if err != nil {
			continue // an interrupt, which the runner sees for itself, or an impossible start
		}
		here, n := HalfLogDet(s.Result)
		there, fewer := HalfLogDet(r)
		if fewer != n-1 || fewer == 0 {
			continue
		}
		bias := (there - here - math.Log(s.SE[i])) / move * s.SE[i] // holding it takes 1/SE² out of det H
		direction := map[bool]string{true: "high", false: "low"}[bias > 0]
		findings = append(findings, Above(Determination, subject("bias", name), math.Abs(bias), 1, NoLimit).Saying(
			"Its interval is likely to miss the truth, and an SD that is too low makes every standard error too small. Give it a fixed value; a profile over it finds one as marginal_value.",
			"The other parameters follow the noise, which makes %s too %s by about %.1f standard errors.", name, direction, math.Abs(bias)))
	}
	return findings
}
