package diagnostics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// differences finds the derivatives of a fit's priors, of which a model reports
// only the values. Parameters that are fixed or at a bound stay as they are.
type differences struct {
	base  *fitted
	free  []int
	steps []float64 // a hundredth of a standard error, or less
	group []int     // of each component: 0 if it is quadratic in the parameters, else 1
}

func newDifferences(base *fitted) *differences {
	d := &differences{base: base, group: make([]int, len(base.Components))}
	var all []int
	for i, parameter := range base.model.Parameters() {
		lower, upper := parameter.Bounds()
		x := base.result.X[i]
		if h := min(base.result.SE[i]/100, 0.01*max(math.Abs(x), 1), (x-lower)/5, (upper-x)/5); h > 0 {
			all, d.free, d.steps = append(all, len(d.free)), append(d.free, i), append(d.steps, h)
		}
	}
	// Along an uneven direction, only a quadratic has no third difference.
	e := base.model.Evaluator()
	var line [4][]fit.Component
	for j := range line {
		line[j] = d.at(e, func(k int) float64 { return float64(j-1) * math.Sin(float64(1+k*k)) * 2 }, all...)
	}
	for c := range d.group {
		a, b, u, v := line[0][c].Value, line[1][c].Value, line[2][c].Value, line[3][c].Value
		if !(math.Abs(v-3*u+3*b-a) <= 1e-6*math.Abs(u-2*b+a)) {
			d.group[c] = 1
		}
	}
	return d
}

// at evaluates the components, with some parameters moved by so many steps.
func (d *differences) at(e fit.Evaluator, by func(k int) float64, moved ...int) []fit.Component {
	x := slices.Clone(d.base.result.X)
	for _, k := range moved {
		x[d.free[k]] += by(k) * d.steps[k]
	}
	e.Objective(x, make([]float64, len(x)))
	return e.Report().Components
}

// sums are those of the two groups of priors.
func (d *differences) sums(e fit.Evaluator, by float64, moved ...int) (sums [2]float64) {
	for c, component := range d.at(e, func(int) float64 { return by }, moved...) {
		if component.Prior {
			sums[d.group[c]] += component.Value
		}
	}
	return sums
}

// derivatives gives each group's gradient, and its Hessian in units of the steps.
func (d *differences) derivatives(env *pipeline.Env) (gradients [2][]float64, hessians [2]*mat.SymDense, err error) {
	n, e := len(d.free), d.base.model.Evaluator()
	centre, up := d.sums(e, 0), make([][2]float64, n)
	for g := range hessians {
		gradients[g], hessians[g] = make([]float64, len(d.base.result.X)), mat.NewSymDense(n, nil)
	}
	for k, i := range d.free {
		up[k] = d.sums(e, 1, k)
		for g, down := range d.sums(e, -1, k) {
			gradients[g][i] = (up[k][g] - down) / (2 * d.steps[k])
			hessians[g].SetSym(k, k, up[k][g]-2*centre[g]+down)
		}
	}
	return gradients, hessians, env.Each(n, func() func(int) error {
		e := d.base.model.Evaluator()
		return func(k int) error {
			for l := range k {
				if up[k] == centre || up[l] == centre { // one has no part in a prior
					continue
				}
				for g, both := range d.sums(e, 1, k, l) {
					hessians[g].SetSym(k, l, both-up[k][g]-up[l][g]+centre[g])
				}
			}
			return env.Context().Err()
		}
	})
}
