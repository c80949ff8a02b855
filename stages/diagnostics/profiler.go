package diagnostics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

const (
	// intervalRise is half the 95% point of χ² with one degree of freedom.
	intervalRise = 1.920729410347062
	// sameObjective is a difference between two objectives that is too small to matter.
	sameObjective = 0.01
)

// profiler refits a model with one number held fixed.
type profiler struct {
	*study
	ctx       context.Context
	held      fit.Likelihood   // the base model, perhaps without its priors
	over      string           // the name of the number that is held
	isSetting bool             // whether over names a setting of the model, as against a parameter
	from      *minimize.Result // the warm start, or nil
}

// profilePoint is a point of a profile's curve. A curve lists them in order of value.
type profilePoint struct{ value, objective float64 }

func newProfiler(env *pipeline.Env, a ProfileArgs) (*profiler, error) {
	s, err := a.open(env, fit.Profile)
	if err != nil {
		return nil, err
	}
	p := &profiler{study: s, ctx: env.Context(), held: s.model, over: a.Over}
	if a.WarmStart {
		p.from = s.result
	}
	if !a.Priors {
		if p.held, err = withoutPriors(env, s.model); err != nil {
			return nil, err
		}
	}
	var settings []string
	if adjustable, ok := p.held.(fit.Adjustable); ok {
		settings = adjustable.Settings()
	}
	p.isSetting = slices.Contains(settings, a.Over) && !p.estimated()
	if !p.isSetting && !slices.Contains(s.result.Names, a.Over) {
		return nil, finding.NoMatch.Invalidf("over", "The model has no setting or parameter %q.%s\nIts settings are %s. Its parameters are %s.",
			a.Over, words.Suggest(a.Over, slices.Concat(settings, s.result.Names)), words.List(settings, 12), words.List(s.result.Names, 8))
	}
	for _, value := range a.Values {
		if _, _, err := p.hold(value); err != nil {
			return nil, pipeline.At("values", err)
		}
	}
	return p, nil
}

// estimated reports whether the base fit estimates the number that is held.
func (p *profiler) estimated() bool {
	i := slices.Index(p.result.Names, p.over)
	return i >= 0 && !p.entries[i].fixed
}

// hold returns the model and the parameters with which to refit at a value. The parameters are nil if they are the model's own.
func (p *profiler) hold(value float64) (fit.Likelihood, []minimize.Parameter, error) {
	if adjustable, ok := p.held.(fit.Adjustable); ok && p.isSetting {
		model, err := adjustable.Set(p.ctx, p.over, value)
		return model, nil, err
	}
	parameters := slices.Clone(p.held.Parameters())
	i := slices.IndexFunc(parameters, func(q minimize.Parameter) bool { return q.Name == p.over })
	held := &parameters[i]
	if lower, upper := held.Bounds(); value < lower || value > upper {
		return nil, nil, finding.OutOfRange.Invalidf("", "%s has the bounds %g and %g, so it cannot be fixed at %g.\nGive values within the bounds.", p.over, lower, upper, value)
	}
	held.Start = value
	held.Fixed = true
	return p.held, parameters, nil
}

func (p *profiler) refit(value float64) (run, error) {
	model, parameters, err := p.hold(value)
	if err != nil {
		return run{}, err
	}
	return p.record(method{parameters: parameters, from: p.from, skipErrors: true}.try(p.ctx, model))
}

// minimum refines the lowest point of a curve, by refitting at the vertex of the
// parabola through the three nearest points until that gains nothing.
// A refit that does not converge ends the search, and is never used.
func (p *profiler) minimum(env *pipeline.Env, curve []profilePoint) (ProfileBest, error) {
	const mostRefits = 12
	for range mostRefits {
		i := lowestPoint(curve)
		value, ok := nextValue(curve, i)
		if !ok {
			break
		}
		r, err := p.refit(value)
		if err != nil {
			return ProfileBest{}, err
		}
		if r.Outcome.Trouble != "" {
			roughMinimum.Warnf(env, "The profile's minimum is imprecise, because the refit with %s = %g did not converge. %s\n"+
				"Add values near the minimum.", p.over, value, r.Outcome.Trouble)
			break
		}
		change := math.Abs(r.Objective - curve[i].objective)
		curve, _ = insertBeside(curve, i, profilePoint{value, r.Objective})
		if change < 1e-4 {
			break
		}
	}
	i := lowestPoint(curve)
	return ProfileBest{
		Held: Held{p.over, curve[i].value}, Objective: curve[i].objective,
		Low: crossing(curve, i, -1), High: crossing(curve, i, 1), AtEdge: isEnd(curve, i),
	}, nil
}

// nextValue is the vertex of the parabola through the three points nearest to point i.
// It is worth a refit only if it lies between that point's neighbours, and differs from the point.
func nextValue(curve []profilePoint, i int) (value float64, worthRefit bool) {
	if len(curve) < 3 {
		return 0, false
	}
	middle := min(max(i, 1), len(curve)-2)
	value = vertex(curve[middle-1], curve[middle], curve[middle+1])
	low := curve[max(i-1, 0)].value
	high := curve[min(i+1, len(curve)-1)].value
	isNew := math.Abs(value-curve[i].value) > 1e-4*(high-low)
	return value, low < value && value < high && isNew
}

// lowestPoint is the position of the least objective.
func lowestPoint(curve []profilePoint) int {
	return slices.Index(curve, slices.MinFunc(curve, func(a, b profilePoint) int { return cmp.Compare(a.objective, b.objective) }))
}

func isEnd(curve []profilePoint, i int) bool { return i == 0 || i == len(curve)-1 }

// insertBeside puts a point before or after point i, by its value. It returns the curve and the new point's position.
func insertBeside(curve []profilePoint, i int, point profilePoint) ([]profilePoint, int) {
	if point.value > curve[i].value {
		i++
	}
	return slices.Insert(curve, i, point), i
}

func slopeBetween(a, b profilePoint) float64 {
	return (b.objective - a.objective) / (b.value - a.value)
}

// vertex is the value at which the parabola through three points is level.
func vertex(a, b, c profilePoint) float64 {
	left, right := slopeBetween(a, b), slopeBetween(b, c)
	return (a.value+b.value)/2 - left/(right-left)*(c.value-a.value)/2
}

// crossing is where the curve has risen by intervalRise, below its lowest point if side is −1 and above
// it if side is 1. It is nil if the curve ends first. The square root of the rise is interpolated, which is exact for a parabola.
func crossing(curve []profilePoint, lowest, side int) *float64 {
	root := func(i int) float64 { return math.Sqrt((curve[i].objective - curve[lowest].objective) / intervalRise) }
	for outer := lowest + side; outer >= 0 && outer < len(curve); outer += side {
		if root(outer) >= 1 {
			inner := outer - side
			width := curve[outer].value - curve[inner].value
			return new(curve[inner].value + width*(1-root(inner))/(root(outer)-root(inner)))
		}
	}
	return nil
}
