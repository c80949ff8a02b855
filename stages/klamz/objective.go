package klamz

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// evaluator computes the objective, for one goroutine, and keeps what its last call found.
type evaluator struct {
	*model
	gradient   func(x, grad []float64) float64
	ratioNames []string // of the terms for q_ratio
	history    history

	x           ad.Vec
	population  population
	predictions []prediction // by index
	expected    ad.Vec       // E[ln R]
	terms       []term
}

// term is one part of the objective, with its weight applied.
type term struct {
	name  string
	value ad.Vec
	prior bool
}

func (m *model) newEvaluator() *evaluator {
	e := &evaluator{model: m}
	e.gradient = ad.Gradient(e.objective)
	for _, r := range m.args.QRatios {
		e.ratioNames = append(e.ratioNames, fmt.Sprintf("prior[q[%s]/q[%s]]", r.Numerator, r.Denominator))
	}
	return e
}

func (e *evaluator) Objective(x, grad []float64) float64 { return e.gradient(x, grad) }

func (e *evaluator) objective(x ad.Vec) ad.Vec {
	e.x = x
	e.terms = e.terms[:0]
	e.population = e.populate(x, &e.history)

	e.fitIndices(x)
	e.fitCatch()
	e.penaliseCatchability()
	e.penaliseRecruitment(x)
	e.penaliseMortality(x)
	e.penaliseInitialState(x)
	e.penaliseProduction(x)
	e.penaliseHardFishing()

	total := x.Tape().Zeros(1)
	for _, t := range e.terms {
		total = total.Add(t.value)
	}
	return total
}

// addLikelihood adds a term that measures the fit to data.
func (e *evaluator) addLikelihood(name string, value ad.Vec) {
	e.terms = append(e.terms, term{name, value, false})
}

// addPenalty adds a term that is a prior or a constraint.
func (e *evaluator) addPenalty(name string, value ad.Vec) {
	e.terms = append(e.terms, term{name, value, true})
}

// fitCatch adds ½ Σ w ((Ĉ − C)/(CV Ĉ))² if F is estimated. If F is solved, Ĉ = C unless the
// stock is too small even at max_f, and a steep term then leads the search to a larger stock.
// C is a year's observed catch, Ĉ the predicted one, and w that year's weight.
func (e *evaluator) fitCatch() {
	if len(e.fished) == 0 {
		return
	}
	tape := e.x.Tape()
	ratio := tape.Vector(e.catch).Gather(e.fished).Div(e.population.catch.Gather(e.fished))
	if cv := e.args.CatchCV; cv != nil {
		e.addLikelihood("catch", ratio.Shift(-1).Square().Dot(tape.Vector(e.catchWeight).Gather(e.fished)).Scale(0.5/(*cv**cv)))
	} else {
		e.addLikelihood("catch", halfSquares(ratio.Log(), 0.02))
	}
}

func (e *evaluator) penaliseInitialState(x ad.Vec) {
	a, p := &e.args.Initial, &e.population
	if n := a.GrowthYears; n > 0 {
		e.addPenalty("initial_growth", halfSquares(p.growthOld.Slice(0, n).Div(p.growthOld.At(n)).Log(), *a.GrowthSD))
	}
	if a.PristineWeight > 0 {
		life := perRecruit{j: stat.Mean(e.j, nil)}
		pristine := p.rho.Map2(e.mortality.logMean.of(x).Exp(), life.stockAt).Mul(p.recruits.Mean())
		e.addPenalty("pristine", pristine.Div(p.previousStock).Log().Square().Scale(a.PristineWeight))
	}
}

// productionCurve is the expected surplus production of each stock size.
//
//	Schaefer  4 MSY (B/K) (1 − B/K)    Fox  −e MSY (B/K) ln(B/K)
//
// B is the stock and K its carrying capacity. MSY, the maximum sustainable yield, is
// the height of the curve's peak: the factors 4 and e (2.718…) make it so.
func (m *model) productionCurve(x, stock ad.Vec) ad.Vec {
	depletion, msy := stock.Div(m.logK.of(x).Exp()), m.logMSY.of(x).Exp()
	if m.args.Production.Curve == "fox" {
		return depletion.Mul(depletion.Log()).Mul(msy).Scale(-math.E)
	}
	return depletion.Sub(depletion.Square()).Mul(msy).Scale(4)
}

// peak is the share of K at which the curve is highest.
func (p *Production) peak() float64 {
	if p.Curve == "fox" {
		return 1 / math.E
	}
	return 0.5
}

func (e *evaluator) penaliseProduction(x ad.Vec) {
	a, p := e.args.Production, &e.population
	if a == nil {
		return
	}
	residuals := p.production().Sub(e.productionCurve(x, p.stock.Slice(0, len(e.years)-1)))
	e.addPenalty("production", halfSquares(residuals, a.SD).Scale(a.Weight))
}

func (e *evaluator) penaliseHardFishing() {
	a, p := e.args.Limits, &e.population
	if a == nil {
		return
	}
	excessF := p.f.Shift(-a.F).AtLeast(0)
	excessShare := p.catch.Div(p.stock).Shift(-a.Exploitation).AtLeast(0)
	e.addPenalty("limits", halfSquares(excessF, 1).Add(halfSquares(excessShare, 1)).Scale(a.Weight))
}
