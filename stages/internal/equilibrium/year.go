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
	r := y.equilibrium(f)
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

// year is the scratch space in which a stock goes through its seasons. The last
// index of every slice is the size bin.
type year struct {
	*Stock
	p *Parameters

	// By fleet.
	rates       [][]population.Fishing // deaths per unit F
	weightRates [][]population.Fishing // those rates times the weight of an animal in g

	// By season.
	z        [][]float64 // total mortality
	survival [][]float64 // e^−Z
	start    [][]float64 // numbers as the season starts

	scratch [2][]float64
}

func table[T any](rows, columns int) [][]T {
	t := make([][]T, rows)
	for i := range t {
		t[i] = make([]T, columns)
	}
	return t
}

func (s *Stock) newYear() *year {
	n := s.Bins.Len()
	fleets := len(s.fleets)
	seasons := len(s.seasons)
	return &year{
		Stock:       s,
		rates:       table[population.Fishing](fleets, n),
		weightRates: table[population.Fishing](fleets, n),
		z:           table[float64](seasons, n),
		survival:    table[float64](seasons, n),
		start:       table[float64](seasons, n),
		scratch:     [2][]float64{make([]float64, n), make([]float64, n)},
	}
}

// set takes the parameters, and computes everything that does not depend on F.
func (y *year) set(p *Parameters) {
	y.p = p
	landedWeights, lostWeights := y.scratch[0], y.scratch[1]
	for k := range y.fleets {
		fleet := &y.fleets[k]
		gear, selectivity := p.Gear, p.Selectivity
		copy(landedWeights, p.FisheryWeights)
		if k > 0 {
			// The other fleets keep their own gear. Their weights vary in proportion to the stock's.
			gear.Incidental = fleet.Incidental
			gear.Efficiency = fleet.DredgeEfficiency
			selectivity = fleet.Selectivity
			floats.DivTo(landedWeights, p.Weights, y.Weights)
			floats.Mul(landedWeights, fleet.Weights)
		}
		y.toCatchDate[k].ApplyTransposed(landedWeights, landedWeights)
		y.toCatchDate[k].ApplyTransposed(lostWeights, p.Weights)
		for i, kept := range y.kept {
			r := gear.FleetRates(fleet, i, selectivity[i], kept)
			y.rates[k][i] = r
			y.weightRates[k][i] = population.Fishing{
				Landed:     r.Landed * landedWeights[i],
				Discarded:  r.Discarded * lostWeights[i],
				Incidental: r.Incidental * lostWeights[i],
			}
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

// equilibrium is the stock per recruit at an F. Its Numbers are scratch space,
// which the next call overwrites.
func (y *year) equilibrium(f float64) PerRecruit {
	y.setMortality(f)
	y.findJanuary()

	var r PerRecruit
	for j, season := range y.seasons {
		for k := range y.fleets {
			if effort := y.effort(k, j, f); effort != 0 {
				y.addDeaths(&r, k, j, effort)
			}
		}
		if j+1 < len(y.seasons) {
			next := floats.MulTo(y.start[j+1], y.start[j], y.survival[j])
			if season.Moult {
				y.annual.Apply(next, next)
			}
		}
	}
	r.Numbers = y.alive(y.scratch[0], y.BiomassDate)
	y.toBiomassDate.Apply(r.Numbers, r.Numbers)
	for i, number := range r.Numbers {
		r.Abundance += number * y.counted[i]
		r.Biomass += number * y.counted[i] * y.p.Weights[i]
	}
	return r
}

// setMortality sets each season's total mortality and survival.
func (y *year) setMortality(f float64) {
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
}

// findJanuary sets the numbers N that start the first season. Let r be the
// recruits, G the growth matrix, S₁ the survival until the moult and S₂ the survival
// after it. The numbers W just after the moult then satisfy
//
//	W = G S₁ S₂ W + G S₁ r        N = S₂ W + r
func (y *year) findJanuary() {
	january := y.start[0]
	survivalSoFar, moultedRecruits := y.scratch[0], y.scratch[1]
	for i := range survivalSoFar {
		survivalSoFar[i] = 1
	}
	afterMoult := len(y.seasons) // the first season after the moult
	for j, season := range y.seasons {
		floats.Mul(survivalSoFar, y.survival[j])
		if season.Moult {
			floats.MulTo(moultedRecruits, survivalSoFar, y.RecruitSizes)
			y.annual.Apply(moultedRecruits, moultedRecruits)
			afterMoult = j + 1
		}
	}
	if y.Moult == nil {
		y.annual.Equilibrium(january, survivalSoFar, y.RecruitSizes)
		return
	}
	y.annual.Equilibrium(january, survivalSoFar, moultedRecruits) // W
	for _, survival := range y.survival[afterMoult:] {
		floats.Mul(january, survival)
	}
	floats.Add(january, y.RecruitSizes)
}

// addDeaths adds what a fleet kills in a season, by Baranov's equation.
func (y *year) addDeaths(r *PerRecruit, fleet, season int, effort float64) {
	for i, number := range y.start[season] {
		exposed := number * population.Baranov(effort, y.z[season][i]) // the deaths at a rate of 1 per unit F
		weighed := y.weightRates[fleet][i]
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
