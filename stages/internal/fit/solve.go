package fit

import (
	"context"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// Solved is a stage's own fit, with what its review needs.
type Solved struct {
	*minimize.Result
	args       minimize.Args
	parameters []minimize.Parameter
	// fittedSE is that of each observation's prediction, on the scale of its errors. It may be nil.
	fittedSE []float64
}

// Solve fits a model with one of its evaluators, which it leaves at the
// estimates. derived is as in [minimize.Problem], and should start with the
// values of the report's series, in order. Solve appends the predictions to
// those quantities, so their standard errors cost no further evaluation.
func Solve(ctx context.Context, m Likelihood, e Evaluator, derived func(x []float64) []float64) (*Solved, error) {
	s := &Solved{args: m.Minimizer(), parameters: m.Parameters()}
	count := 0 // of the caller's derived quantities
	withPredictions := func(x []float64) []float64 {
		values := slices.Clone(derived(x))
		count = len(values)
		for _, index := range e.Report().Indices {
			for _, o := range index.Observations {
				values = append(values, index.scaled(o.Predicted))
			}
		}
		return values
	}
	result, err := s.args.Minimize(ctx, minimize.Problem{Parameters: s.parameters, Objective: e.Objective, Derived: withPredictions})
	if err != nil {
		return nil, err
	}
	s.Result = result
	s.Derived = s.Derived[:count]
	if s.DerivedSE != nil {
		s.fittedSE = s.DerivedSE[count:]
		s.DerivedSE = s.DerivedSE[:count]
	}
	return s, nil
}

// scaled puts a value on the scale to which the errors add.
func (index Index) scaled(x float64) float64 {
	if index.Normal {
		return x
	}
	return math.Log(x)
}

// Judge is [minimize.Args.Judge], but leaves parameters at a bound to the review.
func (s *Solved) Judge(env *pipeline.Env) error {
	v := s.Verdict
	v.AtBounds = nil
	return s.args.Judge(env, "The fit", v)
}

// Evidence prepares the review from the report at the estimates. In that report, each SD
// must include any likelihood weight, and whatever has no weight must be withheld.
func (s *Solved) Evidence(firstYear int, r Report) Evidence {
	e := Evidence{FirstYear: firstYear, Series: r.Series, Compositions: r.Compositions, Estimates: Estimates(s.parameters, s.Result)}
	rest := s.DerivedSE
	for i := range e.Series {
		if n := len(e.Series[i].Values); len(rest) >= n {
			e.Series[i].SE = rest[:n]
			rest = rest[n:]
		}
	}
	first := 0 // the position in fittedSE of an index's first observation
	for _, index := range r.Indices {
		e.Residuals = append(e.Residuals, s.residuals(index, first))
		first += len(index.Observations)
	}
	return e
}

// residuals standardises the observations of an index, whose predictions start at a position in fittedSE.
func (s *Solved) residuals(index Index, first int) Residuals {
	series := Residuals{Name: index.Name}
	if index.Catch {
		series.Role = OfCatch
	}
	for i, o := range index.Observations {
		if o.Withheld {
			continue
		}
		z := (index.scaled(o.Observed) - index.scaled(o.Predicted)) / o.SD
		p := Residual{Year: o.Year, Z: z, SD: o.SD, DF: index.DF}
		if index.Normal {
			p.SD /= o.Predicted
		}
		if s.fittedSE != nil && !index.Catch {
			se := s.fittedSE[first+i]
			p.Leverage = se * se / (o.SD * o.SD)
		}
		series.Points = append(series.Points, p)
	}
	return series
}

// confounded is the correlation beyond which two parameters act as one.
const confounded = 0.95

// Estimates lists the estimated parameters that have a bound.
func Estimates(parameters []minimize.Parameter, r *minimize.Result) []Estimate {
	var all []Estimate
	for i, p := range parameters {
		lower, upper := p.Bounds()
		isUnbounded := math.IsInf(lower, 0) && math.IsInf(upper, 0)
		if p.Fixed || isUnbounded {
			continue
		}
		e := Estimate{Name: p.Name, Value: r.X[i], Lower: lower, Upper: upper, AtBound: slices.Contains(r.Verdict.AtBounds, p.Name)}
		if r.SE != nil {
			e.SE = r.SE[i]
		}
		for j, se := range r.SE {
			if j != i && math.Abs(r.Covariance.At(i, j)) > confounded*se*e.SE {
				e.Confounded = append(e.Confounded, parameters[j].Name)
			}
		}
		all = append(all, e)
	}
	return all
}
