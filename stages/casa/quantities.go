package casa

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// quantity is a yearly result that gets standard errors, and that diagnostics can follow.
type quantity struct {
	name, unit   string
	placeholders int                               // the number of first years whose values are not estimates
	in           func(e *evaluator, y int) float64 // its value in a year
}

var yearlyQuantities = []quantity{
	{name: "biomass", unit: "t", in: (*evaluator).biomass},
	{name: "abundance", unit: "millions", in: (*evaluator).abundance},
	{name: "recruits", unit: "millions", placeholders: 1, in: (*evaluator).recruits},
	{name: "f", unit: "1/yr", in: (*evaluator).stockF},
	{name: "fishable", unit: "millions", in: (*evaluator).fishable},
	{name: "natural_mortality", unit: "1/yr", in: (*evaluator).yearlyM},
	{name: "spawning_biomass", unit: "t", in: (*evaluator).spawningBiomass},
}

// quantities are those that the model has: the last needs a spawning block.
func (m *model) quantities() []quantity {
	if m.spawning == nil {
		return yearlyQuantities[:len(yearlyQuantities)-1]
	}
	return yearlyQuantities
}

// yearly gives each quantity at the last evaluation.
func (e *evaluator) yearly() []fit.Series {
	series := make([]fit.Series, len(e.quantities()))
	for i, q := range e.quantities() {
		series[i] = fit.Series{Name: q.name, Unit: q.unit, Placeholders: q.placeholders, Values: make([]float64, e.years())}
		for y := range e.years() {
			series[i].Values[y] = q.in(e, y)
		}
	}
	return series
}

func (e *evaluator) biomass(y int) float64 { return weigh(e.census(y), e.counted, e.stockWeights[y]) }

func (e *evaluator) abundance(y int) float64 { return floats.Dot(e.census(y), e.counted) }

func (e *evaluator) yearlyM(y int) float64 { return e.natural.yearly.Values()[y] }

func (e *evaluator) spawningBiomass(y int) float64 {
	return weigh(e.atSpawning(y), e.spawning.Maturity, e.stockWeights[y])
}

// stockF adds up the fully recruited F of the fleets, except bycatch fleets.
func (e *evaluator) stockF(y int) (f float64) {
	for k := range e.fleets {
		if !e.fleets[k].bycatch {
			f += e.fishing[k].years[y].f.Value()
		}
	}
	return f
}

// shareOfF is a fleet's part in stockF. In a year without fishing, the fishery has it all.
func (e *evaluator) shareOfF(k, y int) float64 {
	total := e.stockF(y)
	switch {
	case e.fleets[k].bycatch:
		return 0
	case total > 0:
		return e.fishing[k].years[y].f.Value() / total
	case k == 0:
		return 1
	}
	return 0
}

// fishable is the number caught per unit of stockF.
func (e *evaluator) fishable(y int) (number float64) {
	for k := range e.fleets {
		number += e.shareOfF(k, y) * floats.Sum(e.fishing[k].years[y].fishable.Values())
	}
	return number
}

// atSpawning is the survivors to that date, at their size in January or since the moult.
func (e *evaluator) atSpawning(y int) []float64 { return e.aliveAt(y, e.spawning.Date).Values() }

// census is the stock at biomass_timing.
func (e *evaluator) census(y int) []float64 { return e.at(y, e.calendar[y].census).Values() }

// recruits are those of a year. The first year's cannot be separated from its stock,
// so the geometric mean of the later years' is a placeholder for them.
func (e *evaluator) recruits(y int) float64 {
	logs := e.logRecruits().Values()
	if y == 0 {
		return math.Exp(floats.Sum(logs) / float64(len(logs)))
	}
	return math.Exp(logs[y-1])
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

// yearlySE is the standard error of the i-th of the model's quantities in a year.
func (f fitted) yearlySE(i, y int) *float64 { return f.derivedSE(i*f.years() + y) }

// qSE is the standard error of the i-th survey's catchability.
func (f fitted) qSE(i int) *float64 { return f.derivedSE(len(f.quantities())*f.years() + i) }

// survivorsSE is the standard error of the number that survive the last year.
func (f fitted) survivorsSE() *float64 { return f.derivedSE(len(f.Derived) - 1) }

// derivedSE is the standard error at an index into [evaluator.derived]. It is nil if the fit has none.
func (f fitted) derivedSE(i int) *float64 {
	if f.DerivedSE == nil {
		return nil
	}
	return &f.DerivedSE[i]
}
