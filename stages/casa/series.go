package casa

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// yearlyQuantities are the results that get standard errors, and that diagnostics can follow.
var yearlyQuantities = []struct {
	name, unit string
	standIns   int
	in         func(e *evaluator, y int) float64
}{
	{"biomass", "t", 0, func(e *evaluator, y int) float64 { return weigh(e.census(y), e.counted, e.stockWeights[y]) }},
	{"abundance", "millions", 0, func(e *evaluator, y int) float64 { return floats.Dot(e.census(y), e.counted) }},
	{"recruits", "millions", 1, (*evaluator).recruits},
	{"f", "1/yr", 0, func(e *evaluator, y int) float64 { return e.stock[y].f.Value() }},
	{"fishable", "millions", 0, func(e *evaluator, y int) float64 { return floats.Sum(e.stock[y].fishable.Values()) }},
	{"natural_mortality", "1/yr", 0, func(e *evaluator, y int) float64 { return e.natural.yearly.Values()[y] }},
}

// yearly gives each of yearlyQuantities at the last evaluation.
func (e *evaluator) yearly() []fit.Series {
	series := make([]fit.Series, len(yearlyQuantities))
	for i, q := range yearlyQuantities {
		series[i] = fit.Series{Name: q.name, Unit: q.unit, StandIns: q.standIns, Values: make([]float64, e.years())}
		for y := range e.years() {
			series[i].Values[y] = q.in(e, y)
		}
	}
	return series
}

// census is the stock at biomass_date.
func (e *evaluator) census(y int) []float64 { return e.at(y, e.calendar[y].census).Values() }

// recruits are those of a year. The first year's are hidden in its stock, and
// their expectation, the geometric mean, stands for them.
func (e *evaluator) recruits(y int) float64 {
	logs := e.logNumbers().Values()
	if y == 0 {
		return math.Exp(floats.Sum(logs[1:]) / float64(len(logs)-1))
	}
	return math.Exp(logs[y])
}

// weigh is Σ numbers × share × weight.
func weigh(numbers, shares, weights []float64) float64 {
	total := 0.0
	for i, number := range numbers {
		total += number * shares[i] * weights[i]
	}
	return total
}

// derived lists all that gets a standard error: the yearly quantities, each
// survey's catchability, and the number that survive the last year.
func (e *evaluator) derived([]float64) []float64 {
	values := make([]float64, 0, len(yearlyQuantities)*e.years()+len(e.surveys)+1)
	for _, s := range e.yearly() {
		values = append(values, s.Values...)
	}
	for _, s := range e.surveyed {
		values = append(values, s.q)
	}
	return append(values, floats.Sum(e.stock[e.years()-1].survivors.Values()))
}
