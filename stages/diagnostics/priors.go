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
// which needs no knowledge of the model. In a linear model with normal errors the
// replicates are then exact draws from the posterior. Any other prior, such as one
// on a catchability that is solved for, is followed only near the estimates. Its
// pull fades beyond a reach, or it could push a weak parameter without end. If it
// is so tight that it moves nothing far, its great pull would bend the fit, and the
// refit is instead moved afterwards by its first-order effect: covariance × z.
type priors struct {
	base      *minimize.Result
	gradients [2][]float64   // of the terms that are quadratic in the parameters, and of the rest
	roots     [2][][]float64 // Σ root rootᵀ = ∇²P, of the same
	shifts    [][]float64    // covariance × root, in place of a tight prior's root
	reach     []float64
}

// tight is the most that a tight prior's SD moves any parameter, relative to its scale.
const tight = 0.05

func measurePriors(env *pipeline.Env, base *fitted) (*priors, error) {
	p := &priors{base: base.result}
	if !slices.ContainsFunc(base.Components, func(c fit.Component) bool { return c.Prior }) {
		return p, nil
	}
	if base.result.SE == nil {
		env.Flagf("The base fit has no standard errors, so its priors are not redrawn and the intervals are too narrow.")
		return p, nil
	}
	d := newDifferences(base)
	if len(d.free) == 0 {
		return p, nil
	}
	var hessians [2]*mat.SymDense
	var err error
	if p.gradients, hessians, err = d.derivatives(env); err != nil {
		return nil, err
	}
	var scales []float64
	for i, parameter := range base.model.Parameters() {
		scales = append(scales, cmp.Or(parameter.Scale, 1))
		p.reach = append(p.reach, min(4*base.result.SE[i], 5*scales[i]))
	}
	for group := range hessians {
		var eigen mat.EigenSym
		var vectors mat.Dense
		if !number.IsFinite(mat.Sum(hessians[group])) || !eigen.Factorize(hessians[group], true) {
			return nil, pipeline.Failf("Priors cannot be redrawn", "The model is impossible very near its estimates, so the curvature of its priors is unknown. Mend the fit first.")
		}
		eigen.VectorsTo(&vectors)
		for j, value := range eigen.Values(nil) {
			root := make([]float64, len(scales))
			for k, i := range d.free {
				root[i] = math.Sqrt(max(value, 0)) * vectors.At(k, j) / d.steps[k]
			}
			shift := make([]float64, len(root))
			mat.NewVecDense(len(root), shift).MulVec(base.result.Covariance, mat.NewVecDense(len(root), root))
			if group == 1 && floats.Norm(floats.DivTo(slices.Clone(shift), shift, scales), math.Inf(1)) < tight {
				p.shifts = append(p.shifts, shift)
			} else {
				p.roots[group] = append(p.roots[group], root)
			}
		}
	}
	return p, nil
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
	return &redrawn{model, p, draw(p.gradients[0], p.roots[0]), draw(p.gradients[1], p.roots[1]), draw(make([]float64, len(p.reach)), p.shifts)}
}

// redrawn is a model with one draw of its priors' errors.
type redrawn struct {
	fit.Likelihood
	priors              *priors
	pull, fading, shift []float64
}

func (t *redrawn) Evaluator() fit.Evaluator { return pulled{t.Likelihood.Evaluator(), t} }

// finish shifts a refit, within the bounds.
func (t *redrawn) finish(f *fitted, o outcome) outcome {
	x, e := f.result.X, t.Likelihood.Evaluator()
	for i, parameter := range t.Parameters() {
		if lower, upper := parameter.Bounds(); !parameter.Fixed {
			x[i] = min(max(x[i]+t.shift[i], lower), upper)
		}
	}
	e.Objective(x, make([]float64, len(x)))
	if f.Report = e.Report(); !number.IsFinite(floats.Sum(derived(f.Report))) {
		return outcome{Trouble: "The priors' errors lead to a stock that is impossible."}
	}
	return o
}

type pulled struct {
	fit.Evaluator
	model *redrawn
}

func (e pulled) Objective(x, grad []float64) float64 {
	value := e.Evaluator.Objective(x, grad)
	for i, pull := range e.model.pull {
		d := x[i] - e.model.priors.base.X[i]
		faded, slope := fade(d, e.model.priors.reach[i])
		value -= pull*d + e.model.fading[i]*faded
		grad[i] -= pull + e.model.fading[i]*slope
	}
	return value
}

// fade is d within a reach, and levels off at twice that. It also gives its slope.
func fade(d, reach float64) (faded, slope float64) {
	if math.Abs(d) <= reach || reach == 0 {
		return d, 1
	}
	beyond := math.Tanh(math.Abs(d)/reach - 1)
	return math.Copysign(reach*(1+beyond), d), 1 - beyond*beyond
}
