package diagnostics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// differences finds the derivatives of a fit's priors by finite differences, since a model
// reports only their values. Parameters that are fixed or at a bound stay as they are.
type differences struct {
	base  *fitted
	free  []int     // the positions of the parameters that move
	steps []float64 // for each of those: a hundredth of a standard error, or less
	group []int     // for each component of the objective: quadratic or nonQuadratic
}

func newDifferences(base *fitted) *differences {
	d := &differences{base: base, group: make([]int, len(base.Components))}
	for i, parameter := range base.model.Parameters() {
		lower, upper := parameter.Bounds()
		x := base.result.X[i]
		step := min(base.result.SE[i]/100, 0.01*max(math.Abs(x), 1), (x-lower)/5, (upper-x)/5)
		if step > 0 {
			d.free = append(d.free, i)
			d.steps = append(d.steps, step)
		}
	}
	d.groupComponents()
	return d
}

// groupComponents evaluates each component at four evenly spaced points on a line. The line
// has an irregular direction, along which only a quadratic has a third difference of zero.
func (d *differences) groupComponents() {
	all := make([]int, len(d.free))
	for k := range all {
		all[k] = k
	}
	e := d.base.model.Evaluator()
	var line [4][]fit.Component
	for j := range line {
		line[j] = d.components(e, func(k int) float64 { return float64(j-1) * math.Sin(float64(1+k*k)) * 2 }, all...)
	}
	for c := range d.group {
		y0, y1, y2, y3 := line[0][c].Value, line[1][c].Value, line[2][c].Value, line[3][c].Value
		second := y2 - 2*y1 + y0
		third := y3 - 3*y2 + 3*y1 - y0
		if !(math.Abs(third) <= 1e-6*math.Abs(second)) {
			d.group[c] = nonQuadratic
		}
	}
}

// components evaluates the objective's terms, with each free parameter k in moved shifted by steps(k) steps.
func (d *differences) components(e fit.Evaluator, steps func(k int) float64, moved ...int) []fit.Component {
	x := slices.Clone(d.base.result.X)
	for _, k := range moved {
		x[d.free[k]] += steps(k) * d.steps[k]
	}
	e.Objective(x, make([]float64, len(x)))
	return e.Report().Components
}

// sums adds up each group of priors, with the moved parameters shifted by the same number of steps.
func (d *differences) sums(e fit.Evaluator, steps float64, moved ...int) (sums [priorGroups]float64) {
	for c, component := range d.components(e, func(int) float64 { return steps }, moved...) {
		if component.Prior {
			sums[d.group[c]] += component.Value
		}
	}
	return sums
}

// derivatives gives each group's gradient, and its Hessian in units of the steps.
func (d *differences) derivatives(env *pipeline.Env) (gradients [priorGroups][]float64, hessians [priorGroups]*mat.SymDense, err error) {
	n := len(d.free)
	for g := range hessians {
		gradients[g] = make([]float64, len(d.base.result.X))
		hessians[g] = mat.NewSymDense(n, nil)
	}

	// Central differences give the gradient and the diagonal.
	e := d.base.model.Evaluator()
	centre := d.sums(e, 0)
	up := make([][priorGroups]float64, n)
	for k, i := range d.free {
		up[k] = d.sums(e, 1, k)
		for g, down := range d.sums(e, -1, k) {
			gradients[g][i] = (up[k][g] - down) / (2 * d.steps[k])
			hessians[g].SetSym(k, k, up[k][g]-2*centre[g]+down)
		}
	}

	// Forward differences give the rest, a row at a time on each core.
	err = env.Each(n, func() func(int) error {
		e := d.base.model.Evaluator()
		return func(k int) error {
			for l := range k {
				if up[k] == centre || up[l] == centre { // one of the two is in no prior
					continue
				}
				for g, both := range d.sums(e, 1, k, l) {
					hessians[g].SetSym(k, l, both-up[k][g]-up[l][g]+centre[g])
				}
			}
			return env.Context().Err()
		}
	})
	return gradients, hessians, err
}

// roots splits a Hessian from [differences.derivatives] by its eigenvectors, so that Σ root rootᵀ is that
// Hessian in the parameters' own units. A negative eigenvalue counts as zero. It fails unless the Hessian is finite.
func (d *differences) roots(hessian *mat.SymDense) (roots [][]float64, ok bool) {
	var eigen mat.EigenSym
	if !number.IsFinite(mat.Sum(hessian)) || !eigen.Factorize(hessian, true) {
		return nil, false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for j, value := range eigen.Values(nil) {
		root := make([]float64, len(d.base.result.X))
		for k, i := range d.free {
			root[i] = math.Sqrt(max(value, 0)) * vectors.At(k, j) / d.steps[k]
		}
		roots = append(roots, root)
	}
	return roots, true
}
