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
		seen := e.onGround(s, y).Mul(state.selectivity)
		if s.MeasurementError != nil {
			return spread(errors, seen)
		}
		return seen
	})
}

// onGround is the numbers at size that lie before a survey: live scallops, or
// clappers, which are those that died naturally in the days before it.
func (e *evaluator) onGround(s *survey, y int) autodiff.Vec {
	if s.ClapperDays == nil {
		return e.at(y, s.steps[y])
	}
	middle, half := e.steps[s.steps[y]].date, *s.ClapperDays/daysInYear/2
	return e.grow(s.steps[y], e.diedNaturally(y, middle-half, middle+half))
}

// available is the stock A that each of a survey's readings measures.
func (e *evaluator) available(s *survey, selectivity autodiff.Vec) autodiff.Vec {
	counted := selectivity.Mul(e.tape.Vector(s.counted))
	e.parts = e.parts[:0]
	for _, series := range s.series {
		each, weights := counted, []float64(nil)
		for _, r := range s.readings[series.from:series.to] {
			if s.fleet >= 0 {
				e.parts = append(e.parts, e.fishing[s.fleet].years[r.y].amount(s.Catch, !series.biomass))
				continue
			}
			if series.biomass && !slices.Equal(weights, e.stockWeights[r.y]) {
				weights = e.stockWeights[r.y]
				each = counted.Mul(e.tape.Vector(weights))
			}
			e.parts = append(e.parts, e.onGround(s, r.y).Dot(each))
		}
	}
	return e.tape.Concat(e.parts...)
}

// fitIndex compares an index I with q A on the log scale.
func (e *evaluator) fitIndex(s *survey, state *surveyState) {
	t, n := e.tape, len(s.readings)
	observed, sd, df, weights := t.Zeros(n), t.Zeros(n), t.Zeros(n), t.Zeros(n)
	for _, series := range s.series {
		for j, o := range e.data.Indices[series.index].Observations {
			i := series.from + j
			r := s.readings[i]
			observed.Values()[i], sd.Values()[i], df.Values()[i] = o.Observed, r.sd, r.df
			if !o.Withheld {
				weights.Values()[i] = r.weight
			}
		}
	}
	if len(s.Estimate) > 0 {
		sd = e.withExtraCV(s)
	}
	available := e.available(s, state.selectivity)
	ratios := observed.Div(available).Log()
	logQ, factor := s.solveScale(ratios, sd, df, weights)
	nll := ratios.Sub(logQ).Div(sd.Mul(factor)).Map2(df, surprise).Add(factor.Log())
	if len(s.Estimate) > 0 {
		nll = nll.Add(sd.Log())
	}
	nll = nll.Mul(weights)

	q := logQ.Exp()
	state.q, state.sdFactor = q.Value(), factor.Value()
	predicted, sds := available.Mul(q).Values(), sd.Mul(factor).Values()
	for _, series := range s.series {
		from, to := series.from, series.to
		e.series[series.index] = seriesState{predicted[from:to], sds[from:to], weights.Values()[from:to], s.LikelihoodWeight}
		e.add(term{kind: "index", of: e.data.Indices[series.index].Name, weight: s.LikelihoodWeight, value: nll.Slice(from, to).Sum()})
	}
	if p := s.QPrior; p != nil {
		e.add(term{kind: "q_prior", of: s.Name, prior: true, weight: p.LikelihoodWeight, value: q.Scale(1 / p.Maximum).Map(p.surprise)})
	}
}

// solveScale gives the most likely ln q, and factor on the SDs, unless they are
// given or every reading is withheld. With weights w and r = (ln(I/A) − ln q)/σ,
//
//	ln q = Σ w ln(I/A)/σ² / Σ w/σ²        factor² = Σ w r² / Σ w
//
// Under t errors the same formulas are repeated, with outliers trusted less each
// time, which is the EM algorithm.
func (s *survey) solveScale(ratios, sd, df, weights autodiff.Vec) (logQ, factor autodiff.Vec) {
	const robustRounds = 25
	t, total := ratios.Tape(), floats.Sum(weights.Values())
	logQ, factor = t.Scalar(math.Log(s.expectedQ())), t.Scalar(1)
	trusted, variance := weights, sd.Square()
	for round := 1; total > 0; round++ {
		if s.Q == nil {
			precision := trusted.Div(variance)
			logQ = ratios.Dot(precision).Div(precision.Sum())
		}
		residuals := ratios.Sub(logQ).Div(sd)
		if s.Variance != "given" {
			factor = residuals.Square().Dot(trusted).Scale(1 / total).Sqrt()
		}
		if round == robustRounds || floats.Max(df.Values()) == 0 {
			break
		}
		trusted = residuals.Div(factor).Map2(df, trust).Mul(weights)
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

// highestEfficiency is where the beta density gives way to a parabola, so that
// a search that strays above 1 is led smoothly back.
const highestEfficiency = 0.999

// surprise is the prior's negative log density at an efficiency e, less that at its mean μ.
//
//	−(w − 1) ln(e/μ) − (r − 1) ln((1 − e)/(1 − μ))
func (p *QPrior) surprise(efficiency float64) (y, slope float64) {
	w, r := p.shapes()
	e, mean := min(efficiency, highestEfficiency), p.Mean/p.Maximum
	y, slope = -(w-1)*math.Log(e/mean)-(r-1)*math.Log((1-e)/(1-mean)), -(w-1)/e+(r-1)/(1-e)
	beyond, curvature := efficiency-e, max(r-1, 1)/((1-e)*(1-e))
	return y + beyond*(slope+curvature*beyond/2), slope + curvature*beyond
}

// measurementErrors is the matrix that takes each true bin to the bins in which
// it is measured. The normal errors are cut at the reach, and at the first bin.
func (e *evaluator) measurementErrors(s *survey) autodiff.Vec {
	t, n, a := e.tape, e.bins(), s.MeasurementError
	reach, edges := or(a.Bins, n), t.Vector(e.args.Bins.Edges)
	e.parts = e.parts[:0]
	for bin, height := range e.heights {
		sd := e.x.At(s.blur)
		if a.CV != nil {
			sd = sd.Scale(height)
		}
		below := t.Concat(edges.Shift(-height).Div(sd).NormalCDF(), t.Scalar(1))
		from, to := max(bin-reach, 0), min(bin+reach+1, n)
		shares := below.Slice(from+1, to+1).Sub(below.Slice(from, to))
		e.parts = append(e.parts, t.Zeros(from), shares.Div(shares.Sum()), t.Zeros(n-to))
	}
	return t.Concat(e.parts...)
}
