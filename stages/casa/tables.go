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
		Years: f.yearTable(), Fleets: f.fleetTable(), Numbers: f.numberTable(), Selectivity: f.selectivityTable(), Parameters: f.parameterTable(),
		Catchability: f.catchabilityTable(), Likelihood: f.likelihoodTable(), Increments: f.incrementTable(),
		Convergence: []Convergence{{v.Converged, v.MaxGradient, v.PositiveDefinite, v.Estimated, len(v.AtBounds), v.Evaluations}},
	}
	r.Indices, r.Catch = f.seriesTables()
	r.Sizes, r.Samples = f.sizeTables()
	var err error
	if r.Biology, err = f.biology(); err != nil {
		return r, err
	}
	r.Model, err = pipeline.NewModel(modelKind, published{f.args, f.factors})
	return r, err
}

// derivedSE is the standard error at a place in [evaluator.derived], if the fit has any.
func (f fitted) derivedSE(i int) *float64 {
	if f.DerivedSE == nil {
		return nil
	}
	return &f.DerivedSE[i]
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
		row := Catchability{Survey: s.Name, Q: f.surveyed[i].q, QSE: f.derivedSE(len(f.quantities())*f.years() + i), SDFactor: f.surveyed[i].sdFactor}
		if p := s.QPrior; p != nil {
			row.PriorMean, row.Efficiency = &p.Mean, new(row.Q/p.Maximum)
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
		rows = append(rows, Component{t.name(), t.weight, value, t.weight * value})
		total.Unweighted, total.Value = total.Unweighted+value, total.Value+t.weight*value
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
				row.Low, row.High, row.Residual = max(o.Observed-z95*sd, 0), o.Observed+z95*sd, (o.Observed-predicted)/sd
			} else {
				row.Low, row.High, row.Residual = o.Observed*math.Exp(-z95*sd), o.Observed*math.Exp(z95*sd), math.Log(o.Observed/predicted)/sd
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
			year, fit := f.args.FirstYear+s.y, f.sampleFit(i, s)
			row := FittedSample{series.name, year, s.sampleSize, fit.sampleSize, nil, fit.observedMean, fit.predictedMean, fit.meanSE}
			if !math.IsInf(fit.implied, 0) {
				row.Implied = &fit.implied
			}
			samples = append(samples, row)
			for j, height := range s.heights {
				bin := stock.Bin{Lower: s.edges[j]}
				if s.edges[j+1] != unbounded {
					bin.Upper = &s.edges[j+1]
				}
				sizes = append(sizes, FittedSize{series.name, year, bin, height, fittedShare(fit.observed[j], fit.predicted[j], fit.sampleSize)})
			}
		}
	}
	return sizes, samples
}

func fittedShare(observed, predicted, sampleSize float64) FittedShare {
	miss, deviance := observed-predicted, predicted-observed
	if observed > 0 {
		deviance += observed * math.Log(observed/max(predicted, leastShare))
	}
	return FittedShare{
		Observed: observed, Predicted: predicted,
		Residual: miss / math.Sqrt(max(predicted*(1-predicted), leastShare)/sampleSize),
		Deviance: math.Copysign(math.Sqrt(2*sampleSize*max(deviance, 0)), miss),
	}
}

func (f fitted) incrementTable() []FittedIncrement {
	var rows []FittedIncrement
	for step, s := range f.steps {
		period := &f.growth[s.period]
		if !s.annual || period.increments == nil {
			continue
		}
		matrix, edges := f.shares(step), f.args.Bins.Edges
		for _, sample := range period.increments {
			for i, share := range f.endings(matrix, sample.from).Values() {
				rows = append(rows, FittedIncrement{period.From, edges[sample.from], edges[sample.from+i], fittedShare(sample.observed[i], share, sample.sampleSize)})
			}
		}
	}
	return rows
}
