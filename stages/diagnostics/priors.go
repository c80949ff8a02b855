package diagnostics

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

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
// replicates are then exact draws from the posterior. Under any other prior, such
// as one on a catchability that is solved for, z could push a refit without end.
// There it moves the refit afterwards, by its first-order effect: covariance × z.
type priors struct {
	base     *minimize.Result
	gradient []float64
	// Σ root rootᵀ = ∇²P, of the terms that are quadratic in the parameters and of the rest.
	quadratic, other [][]float64
}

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
	if p.gradient, hessians, err = d.derivatives(env); err != nil {
		return nil, err
	}
	for group, roots := range []*[][]float64{&p.quadratic, &p.other} {
		var eigen mat.EigenSym
		var vectors mat.Dense
		if !isFinite(mat.Sum(hessians[group])) || !eigen.Factorize(hessians[group], true) {
			return nil, pipeline.Failf("Priors cannot be redrawn", "The model is impossible very near its estimates, so the curvature of its priors is unknown. Mend the fit first.")
		}
		eigen.VectorsTo(&vectors)
		for j, value := range eigen.Values(nil) {
			root := make([]float64, len(p.gradient))
			for k, i := range d.free {
				root[i] = math.Sqrt(max(value, 0)) * vectors.At(k, j) / d.steps[k]
			}
			*roots = append(*roots, root)
		}
	}
	return p, nil
}

// redraw gives a model's priors new errors.
func (p *priors) redraw(model fit.Likelihood, random *rand.Rand) fit.Likelihood {
	if p.gradient == nil {
		return model
	}
	draw := func(roots [][]float64) []float64 {
		z := make([]float64, len(p.gradient))
		for _, root := range roots {
			floats.AddScaled(z, random.NormFloat64(), root)
		}
		return z
	}
	t := redrawn{Likelihood: model, at: p.base.X, pull: draw(p.quadratic)}
	floats.Add(t.pull, p.gradient)
	t.shift.MulVec(p.base.Covariance, mat.NewVecDense(len(t.at), draw(p.other)))
	return &t
}

// redrawn is a model whose objective gains −pullᵀ (x − at), and whose estimates are then shifted.
type redrawn struct {
	fit.Likelihood
	at, pull []float64
	shift    mat.VecDense
}

func (t *redrawn) Evaluator() fit.Evaluator { return pulled{t.Likelihood.Evaluator(), t} }

// finish shifts a refit, within the bounds.
func (t *redrawn) finish(f *fitted, o outcome) outcome {
	x, e := f.result.X, t.Likelihood.Evaluator()
	for i, parameter := range t.Parameters() {
		if lower, upper := parameter.Bounds(); !parameter.Fixed {
			x[i] = min(max(x[i]+t.shift.AtVec(i), lower), upper)
		}
	}
	e.Objective(x, make([]float64, len(x)))
	if f.Report = e.Report(); !isFinite(floats.Sum(derived(f.Report))) {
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
		value -= pull * (x[i] - e.model.at[i])
		grad[i] -= pull
	}
	return value
}
