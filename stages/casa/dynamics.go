package casa

import (
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// evaluator computes a model at given parameters, on its own tape. Its vectors
// describe the last evaluation.
type evaluator struct {
	*model
	gradient func(x, grad []float64) float64
	tape     *autodiff.Tape
	x        autodiff.Vec
	// provisional holds the SD of any penalty that would estimate it at provisionalSD.
	provisional bool

	growthShares  []autodiff.Vec // by growth step, where the curve is estimated
	recruitShares autodiff.Vec
	natural       mortalityState
	gears         []gear // by selectivity period
	stock         []yearState
	surveyed      []surveyState
	series        []seriesState // by data.Indices
	compositions  [][]float64   // expected numbers, by data.Compositions
	terms         []term
	parts         []autodiff.Vec // scratch space for a concatenation
}

// yearState is the stock in one year. Vectors run over the size bins, and
// mortality goes by a scallop's size on January 1.
type yearState struct {
	numbers   autodiff.Vec // millions on January 1, recruits included
	survivors autodiff.Vec // of those, on December 31, before they grow
	mean      autodiff.Vec // of those, over the year
	m, z      autodiff.Vec // natural and total mortality
	f         autodiff.Vec // fully recruited F; a scalar
	crowding  autodiff.Vec // density-dependent mortality of the smallest; a scalar

	fishable       autodiff.Vec // mean numbers over the year, times selectivity: the catch per unit F
	landable       autodiff.Vec // the same, grown to the fishery's date
	fishableWeight autodiff.Vec // its weight; a scalar
	catchWeight    autodiff.Vec // a scalar

	seen []snapshot
}

// snapshot is the stock at the end of a growth step.
type snapshot struct {
	step    int
	numbers autodiff.Vec
}

// term is one component of the objective, before its weight.
type term struct {
	kind, of string
	prior    bool
	weight   float64
	value    autodiff.Vec
}

func (m *model) newEvaluator() *evaluator {
	e := &evaluator{
		model:        m,
		growthShares: make([]autodiff.Vec, len(m.steps)),
		gears:        make([]gear, len(m.fishery.selectivity)),
		stock:        make([]yearState, m.years()),
		surveyed:     make([]surveyState, len(m.surveys)),
		series:       make([]seriesState, len(m.data.Indices)),
		compositions: make([][]float64, len(m.data.Compositions)),
	}
	e.gradient = autodiff.Gradient(e.objective)
	return e
}

// Objective is the negative log-likelihood with its priors and penalties.
func (e *evaluator) Objective(x, grad []float64) float64 { return e.gradient(x, grad) }

func (e *evaluator) objective(x autodiff.Vec) autodiff.Vec {
	e.x, e.tape, e.terms = x, x.Tape(), e.terms[:0]
	e.estimateGrowth()
	e.project()

	e.fitCatch()
	if len(e.sized) > 0 && e.sized[0].name == fisheryName {
		e.fitSizes(0, func(y int) autodiff.Vec { return e.stock[y].landable })
	}
	for i := range e.surveys {
		e.fitSurvey(i)
	}
	if e.lpue != nil {
		e.fitLPUE()
	}
	e.penalise("recruitment_penalty", e.args.Recruitment.Penalties, e.logNumbers().Slice(1, e.years()))
	e.penalise("f_penalty", e.args.Fishery.Penalties, e.logF())
	if d := e.args.MortalityDeviations; d != nil {
		e.penalise("m_penalty", d.Penalties, e.natural.deviations)
	}

	total := e.tape.Scalar(0)
	for _, t := range e.terms {
		if t.weight > 0 {
			total = total.Add(t.value.Scale(t.weight))
		}
	}
	return total
}

func (e *evaluator) add(t term) { e.terms = append(e.terms, t) }

// logNumbers are the logs of the first year's stock and of each later year's recruits.
func (e *evaluator) logNumbers() autodiff.Vec {
	return e.x.Slice(e.recruitment.logNumbers, e.recruitment.logNumbers+e.years())
}

// project runs the stock through the years.
//
//	N(y+1) = G (N(y) e^−Z) + R(y+1)
func (e *evaluator) project() {
	e.recruitShares, e.natural = e.recruitSizes(), e.naturalMortality()
	for period := range e.gears {
		e.gears[period] = e.gearOf(period)
	}
	entering, f, none := e.logNumbers().Exp(), e.logF().Exp(), e.tape.Scalar(0)
	for y := range e.stock {
		e.stock[y].f, e.stock[y].seen = none, e.stock[y].seen[:0]
	}
	for i, y := range e.fishery.fished {
		e.stock[y].f = f.At(i)
	}

	for y := range e.stock {
		year, gear := &e.stock[y], &e.gears[e.fishery.period[y]]
		year.m = e.natural.atSize.Mul(e.natural.yearly.At(y))
		year.z = plus(year.m, year.f, gear.killed)
		if y == 0 {
			year.numbers = e.initialSizes(year.z).Mul(entering.At(y))
		} else {
			year.numbers = plus(e.grow(e.calendar[y-1].annual, e.stock[y-1].survivors), entering.At(y), e.recruitShares)
		}
		if e.args.DensityDependence != nil {
			year.crowding = year.numbers.Dot(e.natural.juvenile).Mul(e.x.At(e.mortality.rate))
			year.m, year.z = plus(year.m, year.crowding, e.natural.juvenile), plus(year.z, year.crowding, e.natural.juvenile)
		}
		year.survivors, year.mean = die(year.numbers, year.z)

		// Baranov's equation: the catch is F s N (1 − e^−Z)/Z.
		year.fishable = year.mean.Mul(gear.selectivity)
		year.landable = e.grow(e.calendar[y].catch, year.fishable)
		year.fishableWeight = year.landable.Dot(e.tape.Vector(e.fisheryWeights[y]))
		year.catchWeight = year.fishableWeight.Mul(year.f)
	}
}

// at is the stock at a date in a year: what has survived until then, grown by that step.
func (e *evaluator) at(y, step int) autodiff.Vec {
	year := &e.stock[y]
	for _, s := range year.seen {
		if s.step == step {
			return s.numbers
		}
	}
	numbers := e.grow(step, alive(year.numbers, year.z, e.steps[step].date))
	year.seen = append(year.seen, snapshot{step, numbers})
	return numbers
}
