package casa

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// seriesState is the fit to one of data.Indices.
type seriesState struct {
	predicted []float64
	sd        []float64 // of the error, before weights
	weights   []float64 // of the observations
	weight    float64   // of the component
}

// normalErrors adds the likelihood of a series whose errors are normal, with an
// SD in proportion to the prediction.
//
//	½ Σ weight ((observed − predicted)/(cv × predicted))²
//
// The weight in the sum is each observation's own, from weights. The argument
// weight multiplies the whole sum.
func (e *evaluator) normalErrors(series int, predicted autodiff.Vec, cvs, weights []float64, weight float64) {
	observed, used := e.observed(series, weights)
	sd := predicted.Mul(e.tape.Vector(cvs))
	e.series[series] = seriesState{predicted: predicted.Values(), sd: sd.Values(), weights: weights, weight: weight}
	residuals := observed.Sub(predicted).Div(sd)
	e.add(term{kind: e.data.Indices[series].Name, weight: weight, value: residuals.Square().Dot(used).Scale(0.5)})
}

// lognormalErrors adds the likelihood of a series whose logarithms have normal errors.
//
//	½ Σ weight (ln(observed/predicted)/sd)²
func (e *evaluator) lognormalErrors(series int, predicted autodiff.Vec, sds, weights []float64, weight float64) {
	observed, used := e.observed(series, weights)
	e.series[series] = seriesState{predicted: predicted.Values(), sd: sds, weights: weights, weight: weight}
	residuals := observed.Div(predicted).Log().Div(e.tape.Vector(sds))
	e.add(term{kind: e.data.Indices[series].Name, weight: weight, value: residuals.Square().Dot(used).Scale(0.5)})
}

// observed gives a series' observations, and the weights of those that are not withheld.
func (e *evaluator) observed(series int, weights []float64) (observed, used autodiff.Vec) {
	observed = e.tape.Zeros(len(weights))
	used = e.tape.Zeros(len(weights))
	for i, o := range e.data.Indices[series].Observations {
		observed.Values()[i] = o.Observed
		if !o.Withheld {
			used.Values()[i] = weights[i]
		}
	}
	return observed, used
}

// negLogDensity is the negative log density, without constants, of a standardised
// residual r: normal for df = 0, and otherwise Student's t. It also returns the
// derivative by r. That by df is returned as zero, since df is never estimated.
//
//	r²/2        (df + 1)/2 × ln(1 + r²/df)
func negLogDensity(r, df float64) (y, byR, byDF float64) {
	if df == 0 {
		return r * r / 2, r, 0
	}
	return (df + 1) / 2 * math.Log1p(r*r/df), (df + 1) * r / (df + r*r), 0
}

// studentWeight is the weight that Student's t gives a residual, relative to a
// normal's 1. Its derivatives are as in [negLogDensity].
//
//	(df + 1)/(df + r²)
func studentWeight(r, df float64) (y, byR, byDF float64) {
	if df == 0 {
		return 1, 0, 0
	}
	y = (df + 1) / (df + r*r)
	return y, -2 * r * y / (df + r*r), 0
}

// fewestForSD is the fewest residuals from which an SD is estimated. Fewer can
// be fitted exactly, which sends the likelihood to minus infinity.
const fewestForSD = 5

// checkPenalties reports penalties on a series with too few values.
func (m *model) checkPenalties(path string, penalties []Penalty, values int) {
	for _, p := range penalties {
		if values < 2 || (p.SD == nil && values <= fewestForSD) {
			m.invalid(codes.TooFew, path, "The %s penalty has %d values, but needs 2, or %d if sd is not given.\nSet its sd, or remove the penalty.", p.Kind, values, fewestForSD+1)
		}
	}
}

// penalise adds the penalties on a series of logarithms. Each is the normal
// likelihood of the deviations from the mean, or of the steps between years.
func (e *evaluator) penalise(kind, owner string, penalties []Penalty, logs autodiff.Vec) {
	for _, p := range penalties {
		residuals := logs.Sub(logs.Mean())
		if p.Kind == "random_walk" {
			residuals = logs.Slice(1, logs.Len()).Sub(logs.Slice(0, logs.Len()-1))
		}
		squares := residuals.Dot(residuals)
		sd := or(p.SD, provisionalSD)
		value := squares.Scale(0.5 / (sd * sd))
		if p.SD == nil && !e.provisional { // n (ln σ + ½) at the maximum-likelihood σ
			n := float64(residuals.Len())
			value = squares.Scale(1 / n).Log().Shift(1).Scale(n / 2)
		}
		e.add(term{kind: kind, owner: owner, of: p.Kind, prior: true, weight: p.LikelihoodWeight, value: value})
	}
}
