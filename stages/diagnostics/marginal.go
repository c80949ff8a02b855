package diagnostics

import (
	"math"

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
//
// H is the Hessian of the objective over those other parameters, at their estimates.

// heldFit is a refit of a profile, with ½ ln det H of the other parameters.
type heldFit struct {
	Run        run
	HalfLogDet float64
	Dimension  int // the number of parameters in H; 0 if H is unknown
}

// refitWithCurvature refits the model at one value. A second fit, which starts at the end of the first, measures H.
func (p *profiler) refitWithCurvature(value float64) (heldFit, error) {
	model, parameters, err := p.hold(value)
	if err != nil {
		return heldFit{}, err
	}
	f, o, err := method{parameters: parameters, from: p.from, skipErrors: true}.try(p.ctx, model)
	var h heldFit
	h.Run, err = p.record(f, o, err)
	if err != nil || !o.Usable {
		return h, err
	}
	if parameters == nil {
		parameters = model.Parameters()
	}
	r, err := model.Minimizer().Minimize(p.ctx, minimize.Problem{Parameters: parameters, Objective: model.Evaluator().Objective, From: f.result})
	if err != nil {
		_, err = outcomeOf(err) // a problem with this fit only leaves H unknown
		return h, err
	}
	h.HalfLogDet, h.Dimension = fit.HalfLogDet(r)
	return h, nil
}

// marginalCurve adds ½ ln det H to the objectives. A parameter that reaches a bound drops
// out of H, so only the refits that have as many parameters in H as the best one are used.
func marginalCurve(values []float64, fits []heldFit) []profilePoint {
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
	return curve
}

// addMarginal finds the marginal curve's minimum and interval.
func (p *profiler) addMarginal(env *pipeline.Env, best *ProfileBest, values []float64, fits []heldFit) {
	curve := marginalCurve(values, fits)
	if len(curve) < 3 {
		env.Notef("There is no marginal interval, since fewer than three refits have Hessians over the same parameters.")
		return
	}
	if unused := len(fits) - len(curve); unused > 0 {
		env.Notef("The marginal curve leaves out %s without a Hessian over the same parameters as the best one's.", words.Count(unused, "refit"))
	}
	curve, lowest := interpolateMinimum(curve)
	value := curve[lowest].value
	if isEnd(curve, lowest) {
		env.Notef("marginal_value is only a limit: the marginal curve is lowest at %s, the end of the values that it could use. Add values beyond that.", words.Digits(value, 3))
	}
	best.MarginalValue = &value
	best.MarginalLow = crossing(curve, lowest, -1)
	best.MarginalHigh = crossing(curve, lowest, 1)

	belowInterval := best.Low != nil && value < *best.Low
	aboveInterval := best.High != nil && value > *best.High
	if hasPriors(p.Components) && (belowInterval || aboveInterval) {
		biasedProfile.Warnf(env, "The profile over %s is lowest at %s. With the other parameters integrated out it is lowest at %s, which is outside the profile's interval.\n"+
			"Use marginal_value, marginal_low and marginal_high.", p.over, words.Digits(best.Value, 3), words.Digits(value, 3))
	}
}

// interpolateMinimum adds to a curve the minimum of the parabola through its lowest point and
// that point's neighbours, if it has both. It returns the curve and the position of its lowest point.
func interpolateMinimum(curve []profilePoint) ([]profilePoint, int) {
	i := lowestPoint(curve)
	if isEnd(curve, i) {
		return curve, i
	}
	minimum := parabolaMinimum(curve[i-1], curve[i], curve[i+1])
	if !(minimum.objective < curve[i].objective) {
		return curve, i
	}
	return insertBeside(curve, i, minimum)
}

// parabolaMinimum is the vertex of the parabola through three points, with its height by Newton's divided differences.
func parabolaMinimum(a, b, c profilePoint) profilePoint {
	left, right := slopeBetween(a, b), slopeBetween(b, c)
	x := vertex(a, b, c)
	return profilePoint{x, a.objective + (x-a.value)*(left+(x-b.value)*(right-left)/(c.value-a.value))}
}
