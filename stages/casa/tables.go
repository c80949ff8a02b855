package casa

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

func (f fitted) result() (Result, error) {
	v := f.Verdict
	r := Result{
		Years:        f.yearTable(),
		Fleets:       f.fleetTable(),
		Numbers:      f.numberTable(),
		Selectivity:  f.selectivityTable(),
		Parameters:   f.parameterTable(),
		Catchability: f.catchabilityTable(),
		Likelihood:   f.likelihoodTable(),
		Increments:   f.incrementTable(),
		Convergence: []Convergence{{
			Converged:        v.Converged,
			MaxGradient:      v.MaxGradient,
			PositiveDefinite: v.PositiveDefinite,
			Parameters:       v.Estimated,
			AtBounds:         len(v.AtBounds),
			Evaluations:      v.Evaluations,
		}},
	}
	r.Indices, r.Catch = f.seriesTables()
	r.Sizes, r.Samples = f.sizeTables()
	var err error
	r.Biology, err = f.biology()
	if err != nil {
		return r, err
	}
	r.Model, err = pipeline.NewModel(modelKind, published{Args: f.args, Factors: f.factors})
	return r, err
}

func (f fitted) parameterTable() []Parameter {
	rows := make([]Parameter, len(f.parameters))
	for i, p := range f.parameters {
		rows[i] = Parameter{Name: p.Name, Estimate: f.X[i], Estimated: !p.Fixed, AtBound: slices.Contains(f.Verdict.AtBounds, p.Name)}
		if f.SE != nil && !p.Fixed && !rows[i].AtBound {
			rows[i].SE = &f.SE[i]
		}
	}
	return rows
}

func (f fitted) catchabilityTable() []Catchability {
	var rows []Catchability
	for i, s := range f.surveys {
		if s.readings == nil {
			continue
		}
		row := Catchability{Survey: s.Name, Q: f.surveyed[i].q, QSE: f.qSE(i), SDFactor: f.surveyed[i].sdFactor}
		if p := s.QPrior; p != nil {
			row.PriorMean = &p.Mean
			row.Efficiency = new(row.Q / p.Maximum)
		}
		rows = append(rows, row)
	}
	return rows
}

func (f fitted) likelihoodTable() []Component {
	var rows []Component
	total := Component{Name: "total", Weight: 1}
	for _, t := range f.terms {
		value := t.value.Value()
		rows = append(rows, Component{Name: t.name(), Weight: t.weight, Unweighted: value, Value: t.weight * value})
		total.Unweighted += value
		total.Value += t.weight * value
	}
	return append(rows, total)
}

func (f fitted) seriesTables() (indices, catch []FittedValue) {
	const z95 = 1.959964
	for i, index := range f.data.Indices {
		state := &f.series[i]
		for j, o := range index.Observations {
			predicted, sd := state.predicted[j], state.sd[j]
			row := FittedValue{Series: index.Name, Year: o.Year, Observed: o.Observed, Predicted: predicted, SD: sd, Weight: state.weight * state.weights[j]}
			if index.Normal {
				row.Low = max(o.Observed-z95*sd, 0)
				row.High = o.Observed + z95*sd
				row.Residual = (o.Observed - predicted) / sd
			} else {
				row.Low = o.Observed * math.Exp(-z95*sd)
				row.High = o.Observed * math.Exp(z95*sd)
				row.Residual = math.Log(o.Observed/predicted) / sd
			}
			if index.Catch {
				catch = append(catch, row)
			} else {
				indices = append(indices, row)
			}
		}
	}
	return indices, catch
}

func (f fitted) sizeTables() (sizes []FittedSize, samples []FittedSample) {
	for i, series := range f.sized {
		for _, s := range series.samples {
			year := f.args.FirstYear + s.y
			fit := f.sampleFit(i, s)
			row := FittedSample{
				Series:        series.name,
				Year:          year,
				Given:         s.sampleSize,
				SampleSize:    fit.sampleSize,
				ObservedMean:  fit.observedMean,
				PredictedMean: fit.predictedMean,
				MeanSE:        fit.meanSE,
			}
			if !math.IsInf(fit.implied, 0) {
				row.Implied = &fit.implied
			}
			samples = append(samples, row)
			for j, height := range s.heights {
				bin := stock.Bin{Lower: s.edges[j]}
				if s.edges[j+1] != unbounded {
					bin.Upper = &s.edges[j+1]
				}
				share := fittedShare(fit.observed[j], fit.predicted[j], fit.sampleSize)
				sizes = append(sizes, FittedSize{Series: series.name, Year: year, Bin: bin, Height: height, FittedShare: share})
			}
		}
	}
	return sizes, samples
}

// fittedShare gives the Pearson and deviance residuals of an observed proportion p,
// given the predicted θ and the sample size n. The second has the sign of the first.
//
//	(p − θ) / √(θ (1 − θ)/n)        √(2n (p ln(p/θ) − p + θ))
func fittedShare(observed, predicted, sampleSize float64) FittedShare {
	difference := observed - predicted
	variance := max(predicted*(1-predicted), leastShare) / sampleSize
	deviance := predicted - observed
	if observed > 0 {
		deviance += observed * math.Log(observed/max(predicted, leastShare))
	}
	return FittedShare{
		Observed:  observed,
		Predicted: predicted,
		Residual:  difference / math.Sqrt(variance),
		Deviance:  math.Copysign(math.Sqrt(2*sampleSize*max(deviance, 0)), difference),
	}
}

func (f fitted) incrementTable() []FittedIncrement {
	var rows []FittedIncrement
	for step, s := range f.steps {
		period := &f.growth[s.period]
		if !s.annual || period.increments == nil {
			continue
		}
		matrix := f.growthMatrix(step)
		edges := f.args.Bins.Edges
		for _, sample := range period.increments {
			for i, share := range f.endings(matrix, sample.from).Values() {
				rows = append(rows, FittedIncrement{
					Period:      period.From,
					From:        edges[sample.from],
					To:          edges[sample.from+i],
					FittedShare: fittedShare(sample.observed[i], share, sample.sampleSize),
				})
			}
		}
	}
	return rows
}
