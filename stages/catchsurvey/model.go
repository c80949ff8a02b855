// Package catchsurvey is catch-survey analysis (Collie and Kruse 1998, as Smith
// and Lundy 2002 use it): two stages, recruits and recruited animals, in
// numbers, with process error and errors in both survey indices.
package catchsurvey

import (
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// The kinds of residual, in the order of model.Terms.
const (
	recruitedTerm = iota
	recruitsTerm
	processTerm
)

// model is the data and assumptions of a fit. Its slices run over the years.
// The parameters are ln q, then ln N by year, then ln R by year. q is the
// catchability of the recruited animals N, and R is the recruits.
type model struct {
	FirstYear  int
	Catch      []float64 // millions, between a survey and the next
	Mortality  []float64 // 1/yr, likewise
	MeanWeight []float64 // g; nil if not given
	CatchDate  float64   // τ, the part of a year from the survey to the catch
	QRatio     float64   // catchability of the recruited over that of recruits
	FixedQ     float64   // zero to estimate q
	Terms      [3]term
	Fitting    minimize.Args
}

// term is one kind of observation. Process error counts as an observation of 1
// for the ratio of each year's number to what was expected, so that a bootstrap
// varies it along with the indices.
type term struct {
	Name     string
	Observed []float64
	Weights  []float64 // zero for an observation that is withheld
	Weight   float64   // of every observation that is not withheld
}

func newTerm(name string, observed []float64, weight float64) term {
	return term{Name: name, Observed: observed, Weight: weight, Weights: slices.Repeat([]float64{weight}, len(observed))}
}

// Parameters start at the indices, with a q low enough for every catch to be possible.
func (m *model) Parameters() []minimize.Parameter {
	recruited, recruits := m.Terms[recruitedTerm].Observed, m.Terms[recruitsTerm].Observed
	q := math.Inf(1)
	for i, catch := range m.Catch {
		q = min(q, (recruited[i]+m.QRatio*recruits[i])/(catch*math.Exp(m.Mortality[i]*m.CatchDate))/2)
	}
	parameters := []minimize.Parameter{{Name: "log_q", Start: math.Log(q)}}
	if m.FixedQ > 0 {
		parameters[0].Start = math.Log(m.FixedQ)
		parameters[0].Fixed = true
		q = min(q, m.FixedQ)
	}
	for i, index := range recruited {
		parameters = append(parameters, minimize.Parameter{Name: fmt.Sprintf("log_n[%d]", m.FirstYear+i), Start: math.Log(index / q)})
	}
	for i, index := range recruits {
		parameters = append(parameters, minimize.Parameter{Name: fmt.Sprintf("log_r[%d]", m.FirstYear+i), Start: math.Log(index * m.QRatio / q)})
	}
	return parameters
}

// evaluator computes the model, and keeps what it last found.
type evaluator struct {
	*model
	objective func(x, grad []float64) float64

	toCatch     []float64    // the share that survives to the catch
	logObserved [3][]float64 // by term
	df          float64      // observations less parameters

	x            []float64
	logPredicted [3][]float64
	squares      float64 // the weighted sum of squared log residuals
}

func (m *model) newEvaluator() *evaluator {
	e := &evaluator{model: m, df: -float64(2*len(m.Catch) + 1)}
	for _, mortality := range m.Mortality {
		e.toCatch = append(e.toCatch, math.Exp(-mortality*m.CatchDate))
	}
	for k, term := range m.Terms {
		for i, observed := range term.Observed {
			e.logObserved[k] = append(e.logObserved[k], math.Log(observed))
			if term.Weights[i] > 0 {
				e.df++
			}
		}
	}
	e.objective = autodiff.Gradient(e.negativeLogLikelihood)
	return e
}

// Objective is as in [minimize.Problem].
func (e *evaluator) Objective(x, grad []float64) float64 { return e.objective(x, grad) }

// negativeLogLikelihood is df/2 ln(weighted sum of squares). Two parameters a
// year leave few degrees of freedom, and using those and not the number of
// observations gives the standard errors of least squares.
//
//	N′ = ((N + R) e^(−M τ) − C) e^(−M (1 − τ)) e^ε
//
// N is the number already recruited at a survey, and N′ that at the next. R is the
// number that recruit between the two, and C is the catch, all in millions. The catch
// is taken τ years after the survey, and ε is the process error on the log scale.
func (e *evaluator) negativeLogLikelihood(x autodiff.Vec) autodiff.Vec {
	t, years := x.Tape(), len(e.Catch)
	logQ := x.At(0)
	logN := x.Slice(1, 1+years)
	logR := x.Slice(1+years, 1+2*years)
	beforeCatch := logN.Exp().Add(logR.Exp()).Mul(t.Vector(e.toCatch))
	logEscaped := beforeCatch.Sub(t.Vector(e.Catch)).Log()
	logExpected := logEscaped.Sub(t.Vector(e.Mortality).Scale(1 - e.CatchDate))

	squares := t.Scalar(0)
	for k, logPredicted := range [...]autodiff.Vec{
		recruitedTerm: logN.Add(logQ),
		recruitsTerm:  logR.Add(logQ).Shift(-math.Log(e.QRatio)),
		processTerm:   logExpected.Slice(0, years-1).Sub(logN.Slice(1, years)),
	} {
		squares = squares.Add(t.Vector(e.logObserved[k]).Sub(logPredicted).Square().Dot(t.Vector(e.Terms[k].Weights)))
		e.logPredicted[k] = append(e.logPredicted[k][:0], logPredicted.Values()...)
	}
	e.x = append(e.x[:0], x.Values()...)
	e.squares = squares.Value()
	if math.IsNaN(logEscaped.At(years - 1).Value()) { // no survey follows the last catch, but it must be possible too
		return t.Scalar(math.Inf(1))
	}
	return squares.Shift(exactFit).Log().Scale(e.df / 2)
}

// exactFit keeps the objective finite for data without errors.
const exactFit = 1e-6

// sigma is the SD of a residual of weight 1.
func (e *evaluator) sigma() float64 { return math.Sqrt(e.squares / e.df) }

// series are the yearly quantities at the last parameters.
func (e *evaluator) series() []fit.Series {
	years := len(e.Catch)
	var abundance, recruits, f, biomass []float64
	for i, catch := range e.Catch {
		n, r := math.Exp(e.x[1+i]), math.Exp(e.x[1+years+i])
		abundance = append(abundance, n)
		recruits = append(recruits, r)
		f = append(f, -math.Log1p(-catch/((n+r)*e.toCatch[i])))
		if e.MeanWeight != nil {
			biomass = append(biomass, n*e.MeanWeight[i])
		}
	}
	all := []fit.Series{{Name: "abundance", Unit: "millions", Values: abundance}, {Name: "recruits", Unit: "millions", Values: recruits}, {Name: "f", Unit: "1/yr", Values: f}}
	if biomass != nil {
		all = append(all, fit.Series{Name: "biomass", Unit: "t", Values: biomass})
	}
	return all
}
