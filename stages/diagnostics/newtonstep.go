package diagnostics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

const undetermined = "Without it, the rest of the data do not determine the fit."

const (
	// leastCurvature is the share of the fit's curvature that must be left, along a step, for the step to mean anything.
	leastCurvature = 1e-4
	// mostSteps limits the steps that follow a long one.
	mostSteps = 4
)

// stepper moves from a fit's estimates towards those without one observation.
type stepper struct {
	base       *fitted
	parameters []minimize.Parameter
	without    fit.Evaluator
	leftover   []float64 // the fit's own gradient, which is not quite zero
}

// place is a point with the objective and its gradient there.
type place struct {
	x, gradient []float64
	value       float64
}

func (s *stepper) at(x []float64) place {
	p := place{x: x, gradient: make([]float64, len(x))}
	p.value = s.without.Objective(x, p.gradient) - floats.Dot(s.leftover, x)
	floats.Sub(p.gradient, s.leftover)
	return p
}

// along is the place after so many times a step, held within the bounds.
func (s *stepper) along(from place, times float64, step []float64) place {
	x := slices.Clone(from.x)
	for i, parameter := range s.parameters {
		if lower, upper := parameter.Bounds(); step[i] != 0 {
			x[i] = min(max(x[i]+times*step[i], lower), upper)
		}
	}
	return s.at(x)
}

// stepWithout takes one Newton step, and reports the model there. A step longer than a
// standard error leaves the region that the Hessian describes, so its length is
// searched and a few more follow. trouble says why there is no step.
func stepWithout(base *fitted, without fit.Evaluator) (r fit.Report, trouble string) {
	s := stepper{base, base.model.Parameters(), without, make([]float64, len(base.result.X))}
	full := base.model.Evaluator().Objective(base.result.X, s.leftover)
	here := s.at(base.result.X)
	if here.value == full-floats.Dot(s.leftover, here.x) && floats.Norm(here.gradient, 1) == 0 {
		return r, "The model gives it no weight, or cannot leave it out."
	}
	for taken := range mostSteps {
		step, length, ok := s.newton(here)
		if !ok && taken == 0 {
			return r, undetermined
		}
		next := s.along(here, 1, step)
		if !ok || (length < 1 && number.IsFinite(next.value)) {
			here = next
			break
		}
		here = s.search(here, next, step)
	}
	s.at(here.x)
	return without.Report(), ""
}

// search halves a step until it leads down, or doubles it while it does.
func (s *stepper) search(from, next place, step []float64) place {
	best, factor := from, 0.5
	if next.value < from.value {
		best, factor = next, 2
	}
	for times := factor; times > 1e-6 && times < 1e3; times *= factor {
		if next = s.along(from, times, step); next.value < best.value {
			best = next
		} else if best.value < from.value {
			break
		}
	}
	return best
}

// newton is −H⁻¹ g, where H is the fit's Hessian less the observation's part, with
// its length in the fit's standard errors. Conjugate gradients, preconditioned by the
// fit's covariance, find it in a few gradients: in one for a part of rank one.
func (s *stepper) newton(here place) (step []float64, length float64, ok bool) {
	n := len(here.x)
	residual, scaled := floats.ScaleTo(make([]float64, n), -1, here.gradient), mat.NewVecDense(n, nil)
	step, direction := make([]float64, n), make([]float64, n)
	pushed := make([]float64, n) // the fit's own Hessian times the direction
	var first, previous float64
	for round := range 10 {
		scaled.MulVec(s.base.result.Covariance, mat.NewVecDense(n, residual))
		left := floats.Dot(residual, scaled.RawVector().Data)
		if first = max(first, left); !(left > 1e-5*first) {
			break
		}
		keep := 0.0
		if round > 0 {
			keep = left / previous
		}
		previous = left
		floats.AddScaledTo(direction, scaled.RawVector().Data, keep, direction)
		floats.AddScaledTo(pushed, residual, keep, pushed)
		norm := math.Sqrt(floats.Dot(direction, pushed))

		h := 1e-4 / norm
		bent := s.along(here, h, direction).gradient
		floats.Sub(bent, here.gradient)
		floats.Scale(1/h, bent)
		curvature := floats.Dot(direction, bent)
		if share := curvature / (norm * norm); !(share > leastCurvature) {
			if round == 0 && !(share < -leastCurvature) {
				return step, 0, false
			}
			// The objective bends down, so go a standard error that way and search.
			floats.AddScaled(step, 1/norm, direction)
			return step, length + 1, true
		}
		floats.AddScaled(step, left/curvature, direction)
		floats.AddScaled(residual, -left/curvature, bent)
		length += norm * left / curvature
	}
	return step, length, true
}
