package diagnostics

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// priors is the sum P of a model's priors and penalties, to second order about the estimates.
//
// A prior is information with an error, as an observation is, so a replicate must
// draw it again too, about the estimate. For a normal prior on parameters, moving
// its mean there and adding an error is the same as adding to the objective
//
//	−(∇P + z)ᵀ (x − x̂),   z ~ N(0, ∇²P)
//
// where x is the parameters, x̂ their estimates, and ∇P and ∇²P the gradient and Hessian
// of P at x̂. This needs no knowledge of the model. In a linear model with normal errors
// the replicates are then exact draws from the posterior.
//
// A prior that is not quadratic in the parameters, such as one on a catchability that
// is solved for, is followed only near the estimates. Its added term levels off beyond
// a set distance, or it could push a weakly determined parameter without limit. If such
// a prior is so tight that it moves no parameter far, its steep term would distort the
// fit, so the refit is instead moved afterwards by the first-order effect: covariance × z.
type priors struct {
	base      *minimize.Result
	gradients [priorGroups][]float64   // ∇P of each group
	roots     [priorGroups][][]float64 // for each group, vectors such that Σ root rootᵀ = ∇²P
	shifts    [][]float64              // covariance × root, in place of a tight prior's root
	// reach is the distance from each estimate at which a non-quadratic term begins
	// to level off. It is nil if there is no prior to redraw.
	reach []float64
}

// The groups of priors, by their form as functions of the parameters.
const (
	quadratic = iota
	nonQuadratic
	priorGroups
)

// tightShift is the most that a tight prior's SD moves any parameter, relative to its scale.
const tightShift = 0.05

// measurePriors finds the gradient and curvature of a fit's priors.
func measurePriors(env *pipeline.Env, base *fitted) (*priors, error) {
	p := &priors{base: base.result}
	if !hasPriors(base.Components) {
		return p, nil
	}
	if base.result.SE == nil {
		narrowIntervals.About("priors").Flagf(env, "The base fit has no standard errors, so its priors are not redrawn and the intervals are too narrow.\n"+
			"Change the fit until it has standard errors.")
		return p, nil
	}
	d := newDifferences(base)
	if len(d.free) == 0 {
		return p, nil
	}
	gradients, hessians, err := d.derivatives(env)
	if err != nil {
		return nil, err
	}
	p.gradients = gradients
	var scales []float64
	for i, parameter := range base.model.Parameters() {
		scales = append(scales, cmp.Or(parameter.Scale, 1))
		p.reach = append(p.reach, min(4*base.result.SE[i], 5*scales[i]))
	}
	for group, hessian := range hessians {
		roots, ok := d.roots(hessian)
		if !ok {
			return nil, codes.NotDetermined.Failf("The priors cannot be redrawn, because the objective is not finite very near the estimates.\n" +
				"Look in the fit for parameters at extreme values, and fix or bound them.")
		}
		for _, root := range roots {
			p.addRoot(group, root, scales)
		}
	}
	return p, nil
}

// hasPriors reports whether an objective has a prior or a penalty.
func hasPriors(components []fit.Component) bool {
	return slices.ContainsFunc(components, func(c fit.Component) bool { return c.Prior })
}

// addRoot keeps one root of a group's Hessian or, if it is that of a tight prior, its effect on the estimates.
func (p *priors) addRoot(group int, root, scales []float64) {
	n := len(root)
	shift := make([]float64, n)
	mat.NewVecDense(n, shift).MulVec(p.base.Covariance, mat.NewVecDense(n, root))
	relativeShift := floats.DivTo(make([]float64, n), shift, scales)
	if group == nonQuadratic && floats.Norm(relativeShift, math.Inf(1)) < tightShift {
		p.shifts = append(p.shifts, shift)
	} else {
		p.roots[group] = append(p.roots[group], root)
	}
}

// redraw gives a model's priors new errors.
func (p *priors) redraw(model fit.Likelihood, random *rand.Rand) fit.Likelihood {
	if p.reach == nil {
		return model
	}
	draw := func(mean []float64, roots [][]float64) []float64 {
		z := slices.Clone(mean)
		for _, root := range roots {
			floats.AddScaled(z, random.NormFloat64(), root)
		}
		return z
	}
	m := &redrawn{Likelihood: model, priors: p}
	m.linear = draw(p.gradients[quadratic], p.roots[quadratic])
	m.levelling = draw(p.gradients[nonQuadratic], p.roots[nonQuadratic])
	m.shift = draw(make([]float64, len(p.reach)), p.shifts)
	return m
}

// redrawn is a model with one draw of its priors' errors.
type redrawn struct {
	fit.Likelihood
	priors    *priors
	linear    []float64 // ∇P + z of the quadratic priors
	levelling []float64 // the same of the others, whose term levels off
	shift     []float64 // the effect of the tight priors on the estimates
}

// Evaluator returns one whose objective has the added terms.
func (m *redrawn) Evaluator() fit.Evaluator { return redrawnEvaluator{m.Likelihood.Evaluator(), m} }

// applyShift moves a refit by the effect of the tight priors, within the bounds, and returns its new outcome.
func (m *redrawn) applyShift(f *fitted, o outcome) outcome {
	x := f.result.X
	for i, parameter := range m.Parameters() {
		if !parameter.Fixed {
			lower, upper := parameter.Bounds()
			x[i] = min(max(x[i]+m.shift[i], lower), upper)
		}
	}
	e := m.Likelihood.Evaluator()
	e.Objective(x, make([]float64, len(x)))
	f.Report = e.Report()
	if !number.IsFinite(floats.Sum(derived(f.Report))) {
		return outcome{Trouble: "The priors' errors lead to a stock that is impossible."}
	}
	return o
}

type redrawnEvaluator struct {
	fit.Evaluator
	model *redrawn
}

// Objective adds −(∇P + z)ᵀ (x − x̂) to the model's own.
func (e redrawnEvaluator) Objective(x, grad []float64) float64 {
	value := e.Evaluator.Objective(x, grad)
	for i, linear := range e.model.linear {
		distance := x[i] - e.model.priors.base.X[i]
		levelled, slope := levelOff(distance, e.model.priors.reach[i])
		value -= linear*distance + e.model.levelling[i]*levelled
		grad[i] -= linear + e.model.levelling[i]*slope
	}
	return value
}

// levelOff returns d itself within ±reach, and approaches twice the reach beyond that. It also gives its slope.
func levelOff(d, reach float64) (levelled, slope float64) {
	if math.Abs(d) <= reach || reach == 0 {
		return d, 1
	}
	beyond := math.Tanh(math.Abs(d)/reach - 1)
	return math.Copysign(reach*(1+beyond), d), 1 - beyond*beyond
}
