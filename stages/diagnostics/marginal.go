package diagnostics

import (
	"cmp"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// A profile maximises over yearly deviations, so it favours any value that lets
// them follow the noise, as a high M does. Integrating the other parameters out,
// by Laplace's approximation, removes that bias (Cox and Reid 1987):
//
//	marginal = objective + ½ ln det H

// heldFit is a refit of a profile, with ½ ln det H over so many parameters.
type heldFit struct {
	Run        run
	HalfLogDet float64
	Dimension  int // 0 if it is unknown
}

func (p *profiler) refitWithCurvature(value float64) (heldFit, error) {
	model, parameters, err := p.hold(value)
	if err != nil {
		return heldFit{}, err
	}
	f, o, err := method{parameters: parameters, from: p.from, skipErrors: true}.try(p.ctx, model)
	var h heldFit
	if h.Run, err = p.record(f, o, err); err != nil || !o.Usable {
		return h, err
	}
	if parameters == nil {
		parameters = model.Parameters()
	}
	r, err := model.Minimizer().Minimize(p.ctx, minimize.Problem{Parameters: parameters, Objective: model.Evaluator().Objective, From: f.result})
	if err == nil {
		h.HalfLogDet, h.Dimension = fit.HalfLogDet(r)
		return h, nil
	}
	_, err = failed(err)
	return h, err
}

// addMarginal finds the marginal curve's minimum and interval. A parameter that reaches
// a bound drops out of H, so only the refits that have as many as the best one are used.
func (p *profiler) addMarginal(env *pipeline.Env, best *ProfileBest, values []float64, fits []heldFit) {
	dimension, least := 0, math.Inf(1)
	for _, f := range fits {
		if f.Dimension > 0 && f.Run.Objective < least {
			dimension, least = f.Dimension, f.Run.Objective
		}
	}
	var curve []profilePoint
	for i, f := range fits {
		if dimension > 0 && f.Dimension == dimension {
			curve = append(curve, profilePoint{values[i], f.Run.Objective + f.HalfLogDet})
		}
	}
	if len(curve) < 3 {
		env.Notef("There is no marginal interval, since fewer than three refits have Hessians over the same parameters.")
		return
	}
	if unused := len(fits) - len(curve); unused > 0 {
		env.Notef("The marginal curve leaves out %s without a Hessian over the same parameters as the best one's.", words.Count(unused, "refit"))
	}
	i := slices.Index(curve, slices.MinFunc(curve, func(a, b profilePoint) int { return cmp.Compare(a.objective, b.objective) }))
	if i > 0 && i < len(curve)-1 {
		if lowest := parabolaMinimum(curve[i-1], curve[i], curve[i+1]); lowest.objective < curve[i].objective {
			if lowest.value > curve[i].value {
				i++
			}
			curve = slices.Insert(curve, i, lowest)
		}
	}
	value := curve[i].value
	if i == 0 || i == len(curve)-1 {
		env.Notef("marginal_value is only a limit: the marginal curve is lowest at %s, the end of the values that it could use. Add values beyond that.", words.Digits(value, 3))
	}
	best.MarginalValue, best.MarginalLow, best.MarginalHigh = &value, crossing(curve, i, -1), crossing(curve, i, 1)
	penalised := slices.ContainsFunc(p.Components, func(c fit.Component) bool { return c.Prior })
	if penalised && ((best.Low != nil && value < *best.Low) || (best.High != nil && value > *best.High)) {
		env.Warnf("The profile over %s is lowest at %s, but at %s once the other parameters are integrated out, which is outside its interval. "+
			"The yearly deviations bias the profile, and would bias an estimate: use marginal_low and marginal_high.", p.over, words.Digits(best.Value, 3), words.Digits(value, 3))
	}
}

func parabolaMinimum(a, b, c profilePoint) profilePoint {
	left, right := (b.objective-a.objective)/(b.value-a.value), (c.objective-b.objective)/(c.value-b.value)
	x := vertex(a, b, c)
	return profilePoint{x, a.objective + (x-a.value)*(left+(x-b.value)*(right-left)/(c.value-a.value))}
}
