package casa

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// fitted is a model evaluated at its estimates.
type fitted struct {
	*evaluator
	*fit.Solved
}

const (
	// Reweighting stops when no log sample size would change by this much.
	reweightTolerance = 0.01
	// It fails after this many refits, or if a factor or its inverse reaches mostFactor.
	mostRounds = 50
	mostFactor = 1e6
)

// estimate fits the model, first scaling the sample sizes of any series that asks for it.
func (m *model) estimate(ctx context.Context) (fitted, error) {
	reweighted, err := m.reweighted(ctx)
	if err != nil {
		return fitted{}, err
	}
	e := reweighted.newEvaluator()
	result, err := fit.Solve(ctx, reweighted, e, e.derived)
	return fitted{evaluator: e, Solved: result}, err
}

// reweighted refits the model until its sample sizes agree with its fit.
func (m *model) reweighted(ctx context.Context) (*model, error) {
	if !slices.ContainsFunc(m.sized, func(s sizeSeries) bool { return s.reweight != "none" }) {
		return m, nil
	}
	reweighted := *m
	reweighted.factors = slices.Clone(m.factors)
	e := reweighted.newEvaluator()
	var (
		result *minimize.Result
		worst  int // the series whose sample sizes would change most
	)
	for range mostRounds {
		var err error
		result, err = m.args.Minimize(ctx, minimize.Problem{Parameters: m.parameters, Objective: e.Objective, From: result})
		if err != nil {
			return nil, err
		}
		changes := make([]float64, len(m.sized))
		for i := range m.sized {
			changes[i] = math.Log(e.reweightingFactor(i))
			if math.Abs(changes[i]) > math.Abs(changes[worst]) || math.IsNaN(changes[i]) {
				worst = i
			}
		}
		if math.Abs(changes[worst]) < reweightTolerance {
			return &reweighted, nil
		}
		for i, change := range changes {
			reweighted.factors[i] *= math.Exp(change)
		}
		if !(math.Abs(math.Log(reweighted.factors[worst])) < math.Log(mostFactor)) {
			break
		}
	}
	return nil, unsettledWeights.Failf(
		"The sample sizes of %q were still changing at %.3g times those given.\nSet reweight = \"none\" for them.",
		m.sized[worst].name, reweighted.factors[worst])
}

// reweightingFactor is the factor on a series' present sample sizes that its fit calls for.
func (e *evaluator) reweightingFactor(i int) float64 {
	var assumed, implied, residuals []float64
	for _, s := range e.sized[i].samples {
		if s.weight > 0 {
			f := e.sampleFit(i, s)
			assumed = append(assumed, f.sampleSize)
			implied = append(implied, f.implied)
			residuals = append(residuals, (f.observedMean-f.predictedMean)/f.meanSE)
		}
	}
	switch e.sized[i].reweight {
	case "implied": // NEFSC (2014), section B6
		return stats.Quantiles(implied, 0.5)[0] / stats.Quantiles(assumed, 0.5)[0]
	case "francis": // Francis (2011), method TA1.8
		return 1 / stat.Variance(residuals, nil)
	}
	return 1
}

// sampleFit is how well one size composition is fitted.
type sampleFit struct {
	observed, predicted []float64 // shares
	sampleSize          float64   // after reweighting
	// implied is Σ p̂ (1 − p̂) / Σ (p − p̂)², the sample size that would fit as well by chance.
	implied                             float64
	observedMean, predictedMean, meanSE float64 // mm
}

func (e *evaluator) sampleFit(series int, s sample) sampleFit {
	f := sampleFit{
		observed:   e.data.Compositions[s.composition].Observed,
		predicted:  proportions(e.compositions[s.composition]),
		sampleSize: s.sampleSize * e.factors[series],
	}
	distance := floats.Distance(f.observed, f.predicted, 2)
	f.implied = (1 - floats.Dot(f.predicted, f.predicted)) / (distance * distance)
	mean, variance := stat.PopMeanVariance(s.heights, f.predicted)
	f.observedMean = floats.Dot(s.heights, f.observed)
	f.predictedMean = mean
	f.meanSE = math.Sqrt(variance / f.sampleSize)
	return f
}

// proportions scales numbers to a sum of 1, in a new slice.
func proportions(numbers []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(numbers)), 1/floats.Sum(numbers), numbers)
}
