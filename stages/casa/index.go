package casa

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// surveyState is a survey at the current parameters.
type surveyState struct {
	selectivity autodiff.Vec
	q           float64
	sdFactor    float64 // multiplies the readings' SDs
}

// fitSurvey adds the likelihood of a survey's index and of its sizes.
func (e *evaluator) fitSurvey(i int) {
	s, state := &e.surveys[i], &e.surveyed[i]
	state.selectivity = e.selected(&s.selectivity)
	if s.readings != nil {
		e.fitIndex(s, state)
	}
	if s.sized < 0 {
		return
	}
	var errors autodiff.Vec
	if s.MeasurementError != nil {
		errors = e.measurementErrors(s)
	}
	e.fitSizes(s.sized, func(y int) autodiff.Vec {
		seen := e.surveyable(s, y).Mul(state.selectivity)
		if s.MeasurementError != nil {
			return redistribute(errors, seen)
		}
		return seen
	})
}

// surveyable is the numbers at size that a survey could see, before selectivity.
// They are live scallops, or clappers: the hinged shells of those that died
// naturally in the days before the survey.
func (e *evaluator) surveyable(s *survey, y int) autodiff.Vec {
	if s.ClapperDays == nil {
		return e.at(y, s.steps[y])
	}
	middle := e.steps[s.steps[y]].date // of the time in which they died
	half := *s.ClapperDays / daysInYear / 2
	return e.grow(s.steps[y], e.diedNaturally(y, middle-half, middle+half))
}

// available is the stock A that each of a survey's readings measures.
func (e *evaluator) available(s *survey, selectivity autodiff.Vec) autodiff.Vec {
	counted := selectivity.Mul(e.tape.Vector(s.counted))
	e.parts = e.parts[:0]
	for _, series := range s.series {
		perAnimal := counted  // what one animal in each bin adds to the index
		var weights []float64 // those in perAnimal, which changes only when they do
		for _, r := range s.readings[series.from:series.to] {
			if s.fleet >= 0 { // a catch rate
				e.parts = append(e.parts, e.fishing[s.fleet].years[r.y].amount(s.Catch, !series.biomass))
				continue
			}
			if series.biomass && !slices.Equal(weights, e.stockWeights[r.y]) {
				weights = e.stockWeights[r.y]
				perAnimal = counted.Mul(e.tape.Vector(weights))
			}
			e.parts = append(e.parts, e.surveyable(s, r.y).Dot(perAnimal))
		}
	}
	return e.tape.Concat(e.parts...)
}

// readingsOnTape gives a survey's observations, with the log-scale SD, the degrees
// of freedom and the weight of each. A withheld observation has a weight of zero.
func (e *evaluator) readingsOnTape(s *survey) (observed, sd, df, weights autodiff.Vec) {
	n := len(s.readings)
	observed = e.tape.Zeros(n)
	sd = e.tape.Zeros(n)
	df = e.tape.Zeros(n)
	weights = e.tape.Zeros(n)
	for _, series := range s.series {
		for j, o := range e.data.Indices[series.index].Observations {
			i := series.from + j
			r := s.readings[i]
			observed.Values()[i] = o.Observed
			sd.Values()[i] = r.sd
			df.Values()[i] = r.df
			if !o.Withheld {
				weights.Values()[i] = r.weight
			}
		}
	}
	if s.estimatesExtraCV() {
		sd = e.withExtraCV(s)
	}
	return observed, sd, df, weights
}

// fitIndex compares an index I with q A on the log scale, where q is the catchability.
func (e *evaluator) fitIndex(s *survey, state *surveyState) {
	observed, sd, df, weights := e.readingsOnTape(s)
	available := e.available(s, state.selectivity)
	logRatios := observed.Div(available).Log()
	logQ, factor := s.solveScale(logRatios, sd, df, weights)
	residuals := logRatios.Sub(logQ).Div(sd.Mul(factor))
	nll := residuals.Map2(df, negLogDensity).Add(factor.Log())
	if s.estimatesExtraCV() { // otherwise ln σ is a constant
		nll = nll.Add(sd.Log())
	}
	nll = nll.Mul(weights)

	q := logQ.Exp()
	state.q = q.Value()
	state.sdFactor = factor.Value()
	predicted := available.Mul(q).Values()
	sds := sd.Mul(factor).Values()
	for _, series := range s.series {
		from, to := series.from, series.to
		e.series[series.index] = seriesState{
			predicted: predicted[from:to],
			sd:        sds[from:to],
			weights:   weights.Values()[from:to],
			weight:    s.LikelihoodWeight,
		}
		e.add(term{kind: "index", of: e.data.Indices[series.index].Name, weight: s.LikelihoodWeight, value: nll.Slice(from, to).Sum()})
	}
	if p := s.QPrior; p != nil {
		efficiency := q.Scale(1 / p.Maximum)
		e.add(term{kind: "q_prior", of: s.Name, prior: true, weight: p.LikelihoodWeight, value: efficiency.Map(p.negLogDensity)})
	}
}

// solveScale gives the most likely ln q, and factor on the SDs, unless they are
// given or every reading is withheld. A reading has the weight w, the log-scale SD σ
// and the residual r = (ln(I/A) − ln q)/σ.
//
//	ln q = Σ w ln(I/A)/σ² / Σ w/σ²        factor² = Σ w r² / Σ w
//
// Under t errors the same formulas are repeated, with the weight of each
// residual multiplied by [studentWeight]. This is the EM algorithm.
func (s *survey) solveScale(logRatios, sd, df, weights autodiff.Vec) (logQ, factor autodiff.Vec) {
	const robustRounds = 25
	total := floats.Sum(weights.Values())
	logQ = logRatios.Tape().Scalar(math.Log(s.expectedQ()))
	factor = logRatios.Tape().Scalar(1)
	variance := sd.Square()
	robustWeights := weights
	for round := 1; total > 0; round++ {
		if s.Q == nil {
			precision := robustWeights.Div(variance)
			logQ = logRatios.Dot(precision).Div(precision.Sum())
		}
		residuals := logRatios.Sub(logQ).Div(sd)
		if s.Variance != "given" {
			factor = residuals.Square().Dot(robustWeights).Scale(1 / total).Sqrt()
		}
		allNormal := floats.Max(df.Values()) == 0
		if allNormal || round == robustRounds {
			break
		}
		robustWeights = residuals.Div(factor).Map2(df, studentWeight).Mul(weights)
	}
	return logQ, factor
}

// expectedQ is the catchability before the index is seen.
func (s *Survey) expectedQ() float64 {
	return or(s.Q, or(s.QPrior, QPrior{Mean: 1}).Mean)
}

// shapes are the beta distribution's parameters, by the method of moments.
func (p *QPrior) shapes() (w, r float64) {
	mean := p.Mean / p.Maximum
	size := (1-mean)/(mean*p.CV*p.CV) - 1
	return mean * size, (1 - mean) * size
}

// Above highestEfficiency a parabola replaces the beta's negative log density, so
// that a search that goes above an efficiency of 1 is led smoothly back.
const highestEfficiency = 0.999

// negLogDensity is the prior's negative log density at an efficiency e, less that at its mean μ.
//
//	−(w − 1) ln(e/μ) − (r − 1) ln((1 − e)/(1 − μ))
//
// The efficiency is q over the prior's Maximum. Here w and r are the two shapes
// of the beta distribution.
func (p *QPrior) negLogDensity(efficiency float64) (y, slope float64) {
	w, r := p.shapes()
	mean := p.Mean / p.Maximum
	e := min(efficiency, highestEfficiency)
	y = -(w-1)*math.Log(e/mean) - (r-1)*math.Log((1-e)/(1-mean))
	slope = -(w-1)/e + (r-1)/(1-e)

	beyond := efficiency - e // zero unless the parabola applies
	curvature := max(r-1, 1) / ((1 - e) * (1 - e))
	return y + beyond*(slope+curvature*beyond/2), slope + curvature*beyond
}

// measurementErrors is the matrix that takes each true bin to the bins in which
// it is measured. The normal errors are truncated at the block's
// number of bins to either side, and at the first bin.
func (e *evaluator) measurementErrors(s *survey) autodiff.Vec {
	t, a := e.tape, s.MeasurementError
	n := e.bins()
	reach := or(a.Bins, n)
	edges := t.Vector(e.args.Bins.Edges)
	e.parts = e.parts[:0]
	for bin, height := range e.heights {
		sd := e.x.At(s.errorSize)
		if a.CV != nil {
			sd = sd.Scale(height)
		}
		// The probability of a measurement below each edge, and below infinity.
		below := t.Concat(edges.Shift(-height).Div(sd).NormalCDF(), t.Scalar(1))
		from, to := max(bin-reach, 0), min(bin+reach+1, n)
		shares := below.Slice(from+1, to+1).Sub(below.Slice(from, to))
		e.parts = append(e.parts, t.Zeros(from), shares.Div(shares.Sum()), t.Zeros(n-to))
	}
	return t.Concat(e.parts...)
}
