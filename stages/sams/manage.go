package sams

import "math"

// attempt is the outcome of solving for a target, such as a catch or days at sea.
type attempt struct {
	achieved float64 // in the target's unit
	missed   bool    // whether no F from 0 to max_f meets the target
}

// manage fishes every area by the year's rules. The pool of open areas comes last,
// since a limit on the whole stock's F leaves it what the other areas do not take.
func (sim *simulator) manage(year int) error {
	sim.pool = sim.pool[:0]
	clear(sim.attempts)
	var landed, exploitable float64 // outside the pool
	for i, b := range sim.beds {
		rule := sim.plan[year][i]
		switch rule.Rule {
		case closed:
			b.fish(0)
		case setF:
			b.fish(*rule.Value)
		case setCatch:
			result, err := b.fishToCatch(*rule.Value, sim.args.MaxF)
			if err != nil {
				return err
			}
			sim.attempts[i] = result
		case open:
			sim.pool = append(sim.pool, openBed{bed: b, relativeF: sim.args.Areas[i].Preference * sim.attraction(i)})
			continue
		}
		landed += b.f * b.exploitable
		exploitable += b.exploitable
	}
	if len(sim.pool) == 0 {
		return nil
	}
	var err error
	sim.attempts[len(sim.beds)], err = sim.fishPool(sim.plan.limit(year), landed, exploitable)
	return err
}

// fishToCatch fishes the bed at the F that lands the given weight in t.
func (b *bed) fishToCatch(landings, maxF float64) (attempt, error) {
	_, biomass := b.exploitableAtStart()
	return solve(landings, maxF, line{slope: biomass}, func(f float64) float64 {
		b.fish(f)
		return f * b.exploitableBiomass
	})
}

// openBed is an area in the pool. Its F is k × relativeF, up to max_f.
type openBed struct {
	*bed
	relativeF float64
}

// attraction is what fishing effort follows, as the year starts: an area's
// exploitable biomass per nm², or the weight landed in a day.
func (sim *simulator) attraction(area int) float64 {
	b := sim.beds[area]
	number, biomass := b.exploitableAtStart()
	if sim.args.EffortFollows == byCatchRate {
		return biomass / b.catchRate.daysPerF(number, biomass)
	}
	return biomass / sim.args.Areas[area].Size
}

// fishPool is the fleet-dynamics model. It finds the factor k of the open areas'
// relative F that meets the limit. The other areas' landed and exploitable numbers
// count only toward a limit on the whole stock's F.
func (sim *simulator) fishPool(limit *Rule, otherLanded, otherExploitable float64) (attempt, error) {
	if limit.Rule != totalFLimit {
		otherLanded, otherExploitable = 0, 0
	}
	var maxK float64 // the k that has every area at max_f
	// The first guess assumes that the areas stay as they start the year.
	var daysPerK, landedPerK, poolExploitable float64
	for _, b := range sim.pool {
		if b.relativeF > 0 {
			maxK = max(maxK, min(sim.args.MaxF/b.relativeF, math.MaxFloat64))
		}
		number, biomass := b.exploitableAtStart()
		daysPerK += b.relativeF * b.catchRate.daysPerF(number, biomass)
		landedPerK += b.relativeF * number
		poolExploitable += number
	}
	fish := func(k float64) {
		for _, b := range sim.pool {
			b.fish(min(k*b.relativeF, sim.args.MaxF))
		}
	}
	if limit.Rule == daysLimit {
		return solve(*limit.Value, maxK, line{slope: daysPerK}, func(k float64) (days float64) {
			fish(k)
			for _, b := range sim.pool {
				days += b.days()
			}
			return days
		})
	}
	allExploitable := otherExploitable + poolExploitable
	rough := line{intercept: ratio(otherLanded, allExploitable), slope: ratio(landedPerK, allExploitable)}
	return solve(*limit.Value, maxK, rough, func(k float64) float64 {
		fish(k)
		landed, exploitable := otherLanded, otherExploitable
		for _, b := range sim.pool {
			landed += b.f * b.exploitable
			exploitable += b.exploitable
		}
		return ratio(landed, exploitable)
	})
}

// ratio is a/b, and zero where there is nothing to divide by.
func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
