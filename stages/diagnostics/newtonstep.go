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

// undetermined is the note on an observation that the fit needs.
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
	without    fit.Evaluator // of the model without the observation
	leftover   []float64     // the fit's own gradient, which is not quite zero
}

// place is a set of parameters, with the objective and its gradient there.
type place struct {
	x, gradient []float64
	value       float64
}

// at evaluates the objective without the observation. It subtracts the fit's leftover
// gradient, so that a step is caused by the observation alone.
func (s *stepper) at(x []float64) place {
	p := place{x: x, gradient: make([]float64, len(x))}
	p.value = s.without.Objective(x, p.gradient) - floats.Dot(s.leftover, x)
	floats.Sub(p.gradient, s.leftover)
	return p
}

// along evaluates from.x + times × step, kept within the bounds.
func (s *stepper) along(from place, times float64, step []float64) place {
	x := slices.Clone(from.x)
	for i, parameter := range s.parameters {
		if step[i] != 0 {
			lower, upper := parameter.Bounds()
			x[i] = min(max(x[i]+times*step[i], lower), upper)
		}
	}
	return s.at(x)
}

// stepWithout takes one Newton step, and reports the model there. A step longer than a
// standard error leaves the region that the Hessian describes, so its length is
// searched and a few more follow. trouble says why there is no step.
func stepWithout(base *fitted, without fit.Evaluator) (r fit.Report, trouble string) {
	s := stepper{base: base, parameters: base.model.Parameters(), without: without, leftover: make([]float64, len(base.result.X))}
	full := base.model.Evaluator().Objective(base.result.X, s.leftover)
	here := s.at(base.result.X)
	unchanged := here.value == full-floats.Dot(s.leftover, here.x) && floats.Norm(here.gradient, 1) == 0
	if unchanged {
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
	s.at(here.x) // so that the report describes this place
	return without.Report(), ""
}

// search halves a step until it leads down, or doubles it while it does.
func (s *stepper) search(from, next place, step []float64) place {
	best, factor := from, 0.5
	if next.value < from.value {
		best, factor = next, 2
	}
	for times := factor; times > 1e-6 && times < 1e3; times *= factor {
		next = s.along(from, times, step)
		if next.value < best.value {
			best = next
		} else if best.value < from.value {
			break
		}
	}
	return best
}

// newton returns the step −H⁻¹ g, where H is the fit's Hessian minus the observation's part, and
// its length in the fit's standard errors. ok is false if H has no curvature in the first direction.
//
// Conjugate gradients, preconditioned by the fit's covariance, find the step from a
// few evaluations of the gradient: from one, if the observation's part has rank one.
func (s *stepper) newton(here place) (step []float64, length float64, ok bool) {
	n := len(here.x)
	step = make([]float64, n)
	residual := floats.ScaleTo(make([]float64, n), -1, here.gradient) // −g − H × step
	preconditioned := mat.NewVecDense(n, nil)                         // covariance × residual
	direction := make([]float64, n)
	fullProduct := make([]float64, n) // the fit's own Hessian × direction
	var largestSquare, previousSquare float64
	for round := range 10 {
		preconditioned.MulVec(s.base.result.Covariance, mat.NewVecDense(n, residual))
		square := floats.Dot(residual, preconditioned.RawVector().Data) // the residual's squared norm
		largestSquare = max(largestSquare, square)
		if !(square > 1e-5*largestSquare) {
			break
		}
		beta := 0.0
		if round > 0 {
			beta = square / previousSquare
		}
		previousSquare = square
		floats.AddScaledTo(direction, preconditioned.RawVector().Data, beta, direction)
		floats.AddScaledTo(fullProduct, residual, beta, fullProduct)
		norm := math.Sqrt(floats.Dot(direction, fullProduct)) // the direction's length in standard errors

		product := s.hessianTimes(here, direction, 1e-4/norm)
		curvature := floats.Dot(direction, product)
		shareLeft := curvature / (norm * norm)
		if !(shareLeft > leastCurvature) {
			if round == 0 && !(shareLeft < -leastCurvature) {
				return step, 0, false
			}
			// The objective does not curve upward, so go a standard error that way and search.
			floats.AddScaled(step, 1/norm, direction)
			return step, length + 1, true
		}
		floats.AddScaled(step, square/curvature, direction)
		floats.AddScaled(residual, -square/curvature, product)
		length += norm * square / curvature
	}
	return step, length, true
}

// hessianTimes is H × direction, by a forward difference of the gradient over h × direction.
func (s *stepper) hessianTimes(here place, direction []float64, h float64) []float64 {
	product := s.along(here, h, direction).gradient
	floats.Sub(product, here.gradient)
	floats.Scale(1/h, product)
	return product
}
