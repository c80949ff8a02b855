package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/population"
)

// PerRecruit is the equilibrium of one recruit a year, at one F.
type PerRecruit struct {
	Numbers      []float64          // by bin, at the biomass date
	AtSpawning   []float64          // by bin, as the fit counts them; nil if it does not
	Abundance    float64            // at the minimum size and up
	Biomass      float64            // g, likewise
	LandedNumber float64            // a year
	Killed       population.Fishing // g a year; landings in fishery weights, losses in stock weights
	Bycatch      float64            // g a year: all that the bycatch fleets kill
}

// At is the equilibrium at a fully recruited F. Mortality goes by the size at
// the start of the year or after the moult, and animals grow to the date when they are weighed.
func (s *Stock) At(f float64) PerRecruit {
	y := s.newYear()
	y.set(&s.Fitted)
	r := y.settle(f)
	if s.Spawning != nil {
		r.AtSpawning = y.alive(make([]float64, s.Bins.Len()), s.Spawning.Date)
	}
	return r
}

// Unfished is the equilibrium without any fleet, not even those held at their F.
func (s *Stock) Unfished() PerRecruit {
	idle := *s
	idle.fleets = slices.Clone(s.fleets)
	for k := range idle.fleets {
		idle.fleets[k].F = 0
	}
	return idle.At(0)
}

// year is the scratch space in which a stock goes through its seasons. All its lists end in bins.
type year struct {
	*Stock
	p                  *Parameters
	rates, weighed     [][]population.Fishing // by fleet: deaths per unit F, and their weight
	z, survival, start [][]float64            // by season
	a, b               []float64
}

func table[T any](rows, columns int) [][]T {
	t := make([][]T, rows)
	for i := range t {
		t[i] = make([]T, columns)
	}
	return t
}

func (s *Stock) newYear() *year {
	n, fleets, seasons := s.Bins.Len(), len(s.fleets), len(s.seasons)
	return &year{
		Stock: s, rates: table[population.Fishing](fleets, n), weighed: table[population.Fishing](fleets, n),
		z: table[float64](seasons, n), survival: table[float64](seasons, n), start: table[float64](seasons, n),
		a: make([]float64, n), b: make([]float64, n),
	}
}

// set works out all that does not depend on F.
func (y *year) set(p *Parameters) {
	y.p = p
	for k := range y.fleets {
		fleet, gear, selectivity, landed, lost := &y.fleets[k], p.Gear, p.Selectivity, y.a, y.b
		copy(landed, p.FisheryWeights)
		if k > 0 { // its weights vary as the stock's do
			gear.Incidental, gear.Efficiency, selectivity = fleet.Incidental, fleet.DredgeEfficiency, fleet.Selectivity
			floats.Mul(floats.DivTo(landed, p.Weights, y.Weights), fleet.Weights)
		}
		y.toCatchDate[k].ApplyTransposed(landed, landed)
		y.toCatchDate[k].ApplyTransposed(lost, p.Weights)
		for i, kept := range y.kept {
			r := gear.FleetRates(fleet, i, selectivity[i], kept)
			y.rates[k][i] = r
			y.weighed[k][i] = population.Fishing{Landed: r.Landed * landed[i], Discarded: r.Discarded * lost[i], Incidental: r.Incidental * lost[i]}
		}
	}
}

// effort is the F of a fleet in a season, when the stock's is f.
func (y *year) effort(fleet, season int, f float64) float64 {
	if y.fleets[fleet].Bycatch {
		f = 1
	}
	return f * y.fleets[fleet].F * y.seasons[season].Shares[fleet]
}

// settle finds the equilibrium. Its Numbers last until the next call.
func (y *year) settle(f float64) PerRecruit {
	for j, season := range y.seasons {
		z := floats.ScaleTo(y.z[j], y.p.NaturalMortality*season.Length(), y.MortalityPattern)
		for k := range y.fleets {
			if effort := y.effort(k, j, f); effort != 0 {
				for i, r := range y.rates[k] {
					z[i] += effort * r.Total()
				}
			}
		}
		for i, rate := range z {
			y.survival[j][i] = math.Exp(-rate)
		}
	}
	y.findJanuary()

	var r PerRecruit
	for j, season := range y.seasons {
		for k := range y.fleets {
			if effort := y.effort(k, j, f); effort != 0 {
				y.addDeaths(&r, k, j, effort)
			}
		}
		if j+1 < len(y.seasons) {
			if next := floats.MulTo(y.start[j+1], y.start[j], y.survival[j]); season.Moult {
				y.annual.Apply(next, next)
			}
		}
	}
	r.Numbers = y.alive(y.a, y.BiomassDate)
	y.toBiomassDate.Apply(r.Numbers, r.Numbers)
	for i, number := range r.Numbers {
		r.Abundance += number * y.counted[i]
		r.Biomass += number * y.counted[i] * y.p.Weights[i]
	}
	return r
}

// findJanuary sets the numbers that start the first season. With survival S₁
// until growth and S₂ after it, those that have just grown are W:
//
//	W = G S₁ S₂ W + G S₁ r        N = S₂ W + r
func (y *year) findJanuary() {
	annual, entering, january := y.a, y.b, y.start[0]
	for i := range annual {
		annual[i] = 1
	}
	after := len(y.seasons)
	for j, season := range y.seasons {
		if floats.Mul(annual, y.survival[j]); season.Moult {
			y.annual.Apply(entering, floats.MulTo(entering, annual, y.RecruitSizes))
			after = j + 1
		}
	}
	if y.Moult == nil {
		y.annual.Equilibrium(january, annual, y.RecruitSizes)
		return
	}
	y.annual.Equilibrium(january, annual, entering)
	for _, survival := range y.survival[after:] {
		floats.Mul(january, survival)
	}
	floats.Add(january, y.RecruitSizes)
}

// addDeaths adds what a fleet kills in a season, by Baranov's equation.
func (y *year) addDeaths(r *PerRecruit, fleet, season int, effort float64) {
	for i, number := range y.start[season] {
		exposed, weighed := number*population.Baranov(effort, y.z[season][i]), y.weighed[fleet][i]
		if y.fleets[fleet].Bycatch {
			r.Bycatch += exposed * weighed.Total()
			continue
		}
		r.LandedNumber += exposed * y.rates[fleet][i].Landed
		r.Killed.Landed += exposed * weighed.Landed
		r.Killed.Discarded += exposed * weighed.Discarded
		r.Killed.Incidental += exposed * weighed.Incidental
	}
}

// alive fills in the survivors to a date, in the bins that set their mortality.
func (y *year) alive(numbers []float64, date float64) []float64 {
	season, fraction := population.Find(y.seasons, date)
	for i, number := range y.start[season] {
		numbers[i] = number * math.Exp(-fraction*y.z[season][i])
	}
	return numbers
}
