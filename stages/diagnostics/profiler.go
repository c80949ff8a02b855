package diagnostics

import (
	"cmp"
	"context"
	"math"
	"slices"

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

// profiler refits a model with one number held.
type profiler struct {
	*study
	ctx       context.Context
	held      fit.Likelihood // the base model, perhaps without its priors
	over      string
	isSetting bool
	from      *minimize.Result
}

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
		return nil, pipeline.Invalidf("over", "Nothing of that name to profile", "The model has no setting or parameter %q. Its settings are %s. Its parameters are %s.%s",
			a.Over, words.List(settings, 12), words.List(s.result.Names, 8), words.Suggest(a.Over, slices.Concat(settings, s.result.Names)))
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

func (p *profiler) hold(value float64) (fit.Likelihood, []minimize.Parameter, error) {
	if adjustable, ok := p.held.(fit.Adjustable); ok && p.isSetting {
		model, err := adjustable.Set(p.ctx, p.over, value)
		return model, nil, err
	}
	parameters := slices.Clone(p.held.Parameters())
	held := &parameters[slices.IndexFunc(parameters, func(q minimize.Parameter) bool { return q.Name == p.over })]
	if lower, upper := held.Bounds(); value < lower || value > upper {
		return nil, nil, pipeline.Invalidf("", "Value is outside the parameter's bounds", "%s lies between %g and %g, so it cannot be held at %g.", p.over, lower, upper, value)
	}
	held.Start, held.Fixed = value, true
	return p.held, parameters, nil
}

func (p *profiler) refit(value float64) (run, error) {
	model, parameters, err := p.hold(value)
	if err != nil {
		return run{}, err
	}
	return p.record(method{parameters: parameters, from: p.from, skipErrors: true}.try(p.ctx, model))
}

// minimum refines the lowest point of a curve, in order of value, by refitting
// at the vertex of the parabola through the three nearest until that gains nothing.
// A refit that does not converge ends the search, and is never used.
func (p *profiler) minimum(env *pipeline.Env, curve []profilePoint) (ProfileBest, error) {
	lowest := func() int {
		return slices.Index(curve, slices.MinFunc(curve, func(a, b profilePoint) int { return cmp.Compare(a.objective, b.objective) }))
	}
	i := lowest()
	for round := 0; len(curve) >= 3 && round < 12; round++ {
		middle := min(max(i, 1), len(curve)-2)
		value := vertex(curve[middle-1], curve[middle], curve[middle+1])
		low, high := curve[max(i-1, 0)].value, curve[min(i+1, len(curve)-1)].value
		if !(low < value && value < high && math.Abs(value-curve[i].value) > 1e-4*(high-low)) {
			break
		}
		r, err := p.refit(value)
		if err != nil {
			return ProfileBest{}, err
		}
		if r.Outcome.Trouble != "" {
			env.Warnf("The profile's minimum is rough, since the refit with %s = %g, which would refine it, did not converge. %s", p.over, value, r.Outcome.Trouble)
			break
		}
		change := math.Abs(r.Objective - curve[i].objective)
		if value > curve[i].value {
			i++
		}
		curve = slices.Insert(curve, i, profilePoint{value, r.Objective})
		if i = lowest(); change < 1e-4 {
			break
		}
	}
	return ProfileBest{
		Held: Held{p.over, curve[i].value}, Objective: curve[i].objective,
		Low: crossing(curve, i, -1), High: crossing(curve, i, 1), AtEdge: i == 0 || i == len(curve)-1,
	}, nil
}

func vertex(a, b, c profilePoint) float64 {
	left, right := (b.objective-a.objective)/(b.value-a.value), (c.objective-b.objective)/(c.value-b.value)
	return (a.value+b.value)/2 - left/(right-left)*(c.value-a.value)/2
}

// crossing is where the curve has risen by intervalRise, on one side of its
// lowest point. The square root of the rise is interpolated, which is exact for a parabola.
func crossing(curve []profilePoint, lowest, side int) *float64 {
	root := func(i int) float64 { return math.Sqrt((curve[i].objective - curve[lowest].objective) / intervalRise) }
	for i := lowest + side; i >= 0 && i < len(curve); i += side {
		if inner := i - side; root(i) >= 1 {
			return new(curve[inner].value + (curve[i].value-curve[inner].value)*(1-root(inner))/(root(i)-root(inner)))
		}
	}
	return nil
}
