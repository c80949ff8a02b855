// Package minimize fits every model: quasi-Newton steps through phases, a
// Newton polish, a verdict on convergence, and delta-method standard errors.
package minimize

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
)

// Parameter is one number that a model depends on.
type Parameter struct {
	Name  string // unique, and the same in a refit to fewer years: log_f[1994]
	Start float64
	// Lower and Upper are both zero for no bounds. Use an infinity for one side.
	Lower, Upper float64
	// Scale is the size of a large change, if that is far from 1.
	Scale float64
	Phase int  // estimated from this phase on; 0 is the same as 1
	Fixed bool // held at Start
	Shape Shape
}

// Shape is what a model knows of the objective along a parameter without
// bounds. A sampler chooses its coordinates by it, and a fit ignores it.
type Shape struct {
	// LogAmount marks the logarithm of one of several amounts that the data see mostly as sums, such as year classes.
	LogAmount bool
	// Above Ceiling, if CeilingSD is not zero, a penalty rises like a normal's with that SD.
	Ceiling, CeilingSD float64
}

// Problem is a function to minimise, usually a negative log-likelihood.
type Problem struct {
	Parameters []Parameter
	// Objective returns the value at x, which contains every parameter, fixed ones
	// too, and fills grad, which arrives as zeros. It returns NaN or +Inf where
	// the model is impossible.
	Objective func(x, grad []float64) float64
	// Derived, if set, returns quantities that need standard errors. It is only
	// called straight after Objective at the same x, so it may read what that
	// left behind, and it may return the same slice each time.
	Derived func(x []float64) []float64
	// From, if set, is the fit of a similar problem. Its estimates and curvature,
	// matched by name, are the start for estimated parameters; phases are skipped.
	From *Result
	// SkipErrors gives no standard errors, and skips the Hessian where the
	// gradient is small enough without it. The verdict then does not test that
	// the parameters can be told apart.
	SkipErrors bool
}

// Result is a fit, converged or not.
type Result struct {
	Names     []string
	X         []float64 // every parameter, fixed ones too
	Objective float64
	Derived   []float64
	Verdict   Verdict

	// These are nil without a positive-definite Hessian. A parameter that is
	// fixed or at a bound has no variance.
	Covariance    *mat.SymDense
	SE, DerivedSE []float64

	free    []int         // the estimated parameters
	hessian *mat.SymDense // over those, on the search scale
}

// Minimize fits the problem. An error means an interrupt or an impossible
// start; a fit that did not converge has a result, so pass its verdict to
// [Args.Judge]. The last call of the objective is at the result's X.
func (a Args) Minimize(ctx context.Context, p Problem) (*Result, error) {
	if err := checkParameters(p.Parameters); err != nil {
		return nil, err
	}
	s := &search{
		Problem: p, ctx: ctx,
		tolerance:     cmp.Or(a.Tolerance, defaultTolerance),
		maxIterations: cmp.Or(a.MaxIterations, defaultIterations),
		x:             p.start(), grad: make([]float64, len(p.Parameters)),
	}
	phases := p.phases()
	for i, phase := range phases {
		if !s.begin(phase) {
			return nil, cannotStart.Failf(
				"The objective or its gradient is not finite at the starting values.\nCheck the data and the starting values.")
		}
		if i < len(phases)-1 {
			s.quasiNewton(roughFall)
		}
	}
	c := s.finish()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s.result(c), nil
}

// mostParameters bounds the Hessian and its copies, each of which then takes 200 MB.
const mostParameters = 5000

func checkParameters(parameters []Parameter) error {
	free := 0
	for _, p := range parameters {
		if p.Fixed {
			continue
		}
		free++
		lower, upper := p.Bounds()
		if !(lower < upper && lower <= p.Start && p.Start <= upper) {
			return finding.OutOfRange.Invalidf("",
				"%s starts at %g, but its bounds are %g and %g.\nChange the start or the bounds.", p.Name, p.Start, lower, upper)
		}
	}
	return capacity.Count("", free, mostParameters, "parameters")
}

// start returns the starting values, which are the estimates of an earlier fit where it has them.
func (p *Problem) start() []float64 {
	x := make([]float64, len(p.Parameters))
	for i, par := range p.Parameters {
		x[i] = par.Start
		if p.From != nil && !par.Fixed {
			if j := slices.Index(p.From.Names, par.Name); j >= 0 {
				x[i] = p.From.X[j]
			}
		}
	}
	return x
}

// phases lists the phases in which some parameter is first estimated. A warm start has one phase, with all of them.
func (p *Problem) phases() []int {
	var phases []int
	for _, par := range p.Parameters {
		if !par.Fixed {
			phases = append(phases, max(par.Phase, 1))
		}
	}
	if p.From != nil || phases == nil {
		return []int{math.MaxInt}
	}
	slices.Sort(phases)
	return slices.Compact(phases)
}

// result describes the current point, whose curvature may be nil.
func (s *search) result(c *curvature) *Result {
	s.evaluate(&s.current)
	r := &Result{X: slices.Clone(s.x), Objective: s.current.f, Verdict: s.verdict(c), free: s.free}
	for _, p := range s.Parameters {
		r.Names = append(r.Names, p.Name)
	}
	if s.Derived != nil {
		r.Derived = slices.Clone(s.Derived(s.x))
	}
	if c != nil && c.definite && !s.SkipErrors {
		r.hessian = s.canonical(c.hessian)
		s.standardErrors(c, r)
	}
	return r
}

// canonical is the Hessian as a new search would see it. The transforms fold
// back at a bound, so this search may have ended where u runs the other way.
func (s *search) canonical(hessian *mat.SymDense) *mat.SymDense {
	sign := make([]float64, len(s.free))
	h := mat.NewSymDense(len(s.free), nil)
	for k, i := range s.free {
		p := &s.Parameters[i]
		_, here := p.natural(s.current.u[k])
		_, fresh := p.natural(p.unbounded(s.x[i]))
		sign[k] = math.Copysign(1, here*fresh)
		for l := range k + 1 {
			h.SetSym(k, l, sign[k]*sign[l]*hessian.At(k, l))
		}
	}
	return h
}

// standardErrors applies the delta method, J H⁻¹ Jᵀ, to the parameters and to
// the derived quantities.
func (s *search) standardErrors(c *curvature, r *Result) {
	n := len(s.x)
	r.Covariance = mat.NewSymDense(n, nil)
	r.SE = make([]float64, n)
	r.DerivedSE = make([]float64, len(r.Derived))
	slope := make([]float64, len(s.free)) // dx/du, or zero at a bound
	for k, i := range s.free {
		if !s.Parameters[i].atBound(s.x[i]) {
			_, slope[k] = s.Parameters[i].natural(s.current.u[k])
		}
		for l, j := range s.free[:k+1] {
			r.Covariance.SetSym(i, j, slope[k]*slope[l]*c.inverse.At(k, l))
		}
		r.SE[i] = math.Sqrt(r.Covariance.At(i, i))
	}
	for q := range r.DerivedSE {
		row := c.jacobian.RowView(q)
		r.DerivedSE[q] = math.Sqrt(max(mat.Inner(row, c.inverse, row), 0))
	}
}
