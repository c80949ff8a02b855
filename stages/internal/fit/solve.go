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
// values of the report's series, in order. The predictions ride along with
// it, so their standard errors cost no further evaluation.
func Solve(ctx context.Context, m Likelihood, e Evaluator, derived func(x []float64) []float64) (*Solved, error) {
	s, own := &Solved{args: m.Minimizer(), parameters: m.Parameters()}, 0
	var err error
	s.Result, err = s.args.Minimize(ctx, minimize.Problem{Parameters: s.parameters, Objective: e.Objective, Derived: func(x []float64) []float64 {
		values := slices.Clone(derived(x))
		own = len(values)
		for _, index := range e.Report().Indices {
			for _, o := range index.Observations {
				values = append(values, index.scaled(o.Predicted))
			}
		}
		return values
	}})
	if err != nil {
		return nil, err
	}
	if s.Derived = s.Derived[:own]; s.DerivedSE != nil {
		s.DerivedSE, s.fittedSE = s.DerivedSE[:own], s.DerivedSE[own:]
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

// Evidence reads the report at the estimates. In it, each SD must include any
// likelihood weight, and whatever has no weight must be withheld.
func (s *Solved) Evidence(firstYear int, r Report) Evidence {
	e := Evidence{FirstYear: firstYear, Series: r.Series, Compositions: r.Compositions, Estimates: Estimates(s.parameters, s.Result)}
	rest := s.DerivedSE
	for i := range e.Series {
		if n := len(e.Series[i].Values); len(rest) >= n {
			e.Series[i].SE, rest = rest[:n], rest[n:]
		}
	}
	at := -1
	for _, index := range r.Indices {
		series := Residuals{Name: index.Name}
		if index.Catch {
			series.Role = OfCatch
		}
		for _, o := range index.Observations {
			if at++; o.Withheld {
				continue
			}
			p := Residual{Year: o.Year, Z: (index.scaled(o.Observed) - index.scaled(o.Predicted)) / o.SD, SD: o.SD, DF: index.DF}
			if index.Normal {
				p.SD /= o.Predicted
			}
			if s.fittedSE != nil && !index.Catch {
				p.Leverage = s.fittedSE[at] * s.fittedSE[at] / (o.SD * o.SD)
			}
			series.Points = append(series.Points, p)
		}
		e.Residuals = append(e.Residuals, series)
	}
	return e
}

// confounded is the correlation beyond which two parameters act as one.
const confounded = 0.95

// Estimates lists the estimated parameters that have a bound.
func Estimates(parameters []minimize.Parameter, r *minimize.Result) []Estimate {
	var all []Estimate
	for i, p := range parameters {
		e := Estimate{Name: p.Name, Value: r.X[i], AtBound: slices.Contains(r.Verdict.AtBounds, p.Name)}
		if e.Lower, e.Upper = p.Bounds(); p.Fixed || (math.IsInf(e.Lower, 0) && math.IsInf(e.Upper, 0)) {
			continue
		}
		for j, se := range r.SE {
			if j == i {
				e.SE = se
			} else if math.Abs(r.Covariance.At(i, j)) > confounded*se*r.SE[i] {
				e.Confounded = append(e.Confounded, parameters[j].Name)
			}
		}
		all = append(all, e)
	}
	return all
}
