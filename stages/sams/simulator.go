package sams

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// simulator is the state of one run. A worker reuses it from run to run.
type simulator struct {
	*model
	beds     []*bed
	pool     []openBed // the areas that are open this year
	recruits []float64 // by area
	attempts []attempt // by area, then the pool
	outcomes []outcome // by unit
}

func newSimulator(m *model) *simulator {
	n := len(m.calendars)
	sim := &simulator{
		model:    m,
		recruits: make([]float64, n),
		attempts: make([]attempt, n+1),
		outcomes: make([]outcome, len(m.units)),
	}
	for i, c := range m.calendars {
		sim.beds = append(sim.beds, newBed(c, m.catchRates[i]))
	}
	return sim
}

// simulate projects one run, and calls observe once each year has been fished.
// Nothing that it draws depends on the plan.
func (sim *simulator) simulate(ctx context.Context, run int, observe func(year int)) error {
	// A gamma draw takes a varying count of numbers, so M has its own stream.
	random := pipeline.Stream(sim.args.Seed, 2*run)
	sim.drawMortality(pipeline.Stream(sim.args.Seed, 2*run+1))
	sim.drawStart(run, random)
	for year := range sim.plan {
		if err := ctx.Err(); err != nil {
			return err
		}
		sim.recruitment.draw(sim.recruits, year, random)
		for i, b := range sim.beds {
			b.begin(sim.recruits[i])
		}
		sim.findOverfishingLimits()
		if err := sim.manage(year); err != nil {
			return err
		}
		sim.account(year)
		observe(year)
		for _, b := range sim.beds {
			b.end()
		}
	}
	return nil
}

// mostNaturalMortality keeps M finite when a separation time is drawn near zero. Nothing survives it.
const mostNaturalMortality = 100

// drawMortality follows M = clappers / (live × S), with the separation time S
// gamma distributed (NEFSC 2014, section B7).
func (sim *simulator) drawMortality(random *rand.Rand) {
	for _, s := range sim.starts {
		m := s.NaturalMortality
		if g := s.given; m > 0 && g.SeparationSD > 0 {
			weeks := stats.Gamma(random, g.ClapperRatio/m, g.SeparationSD)
			m = min(g.ClapperRatio/weeks, mostNaturalMortality)
		}
		for _, area := range s.areas {
			sim.beds[area].m = m
		}
	}
}

// drawStart sets each area's starting numbers to the run's replicate, times a
// lognormal error common to its biology and another of its own.
func (sim *simulator) drawStart(run int, random *rand.Rand) {
	for _, s := range sim.starts {
		common := stats.LognormalError(random, s.cv)
		for i, numbers := range s.replicates[run%len(s.replicates)] {
			own := stats.LognormalError(random, s.areaCVs[i])
			floats.ScaleTo(sim.beds[s.areas[i]].numbers(), common*own, numbers)
		}
	}
}

// findOverfishingLimits tries the year with every area, closed or not, at F_MSY.
func (sim *simulator) findOverfishingLimits() {
	if sim.args.FMSY == nil {
		return
	}
	for i, b := range sim.beds {
		b.fish(*sim.args.FMSY)
		sim.outcomes[i][overfishingLimit] = b.f * b.exploitableBiomass
	}
}

// account fills in the year's outcomes. The F of several areas is
//
//	Σ landed numbers / Σ mean exploitable numbers
func (sim *simulator) account(year int) {
	for i, b := range sim.beds {
		o := &sim.outcomes[i]
		o[abundance], o[biomass], o[eggs] = b.count()
		o[discards], o[incidental] = b.losses()
		o[recruits] = b.recruits
		o[fishingMortality] = b.f
		o[exploitable] = b.exploitable
		o[exploitableBiomass] = b.exploitableBiomass
		o[landedNumber] = b.f * b.exploitable
		o[landings] = b.f * b.exploitableBiomass
		o[days] = b.days()
		o[contactHours] = b.f * b.catchRate.hoursPerF
		if fleet := sim.args.Fleet; fleet != nil {
			o[areaSwept] = o[contactHours] * fleet.SweptPerHour
		}
		o[openF], o[openDays], o[openLanded], o[openExploitable] = 0, 0, 0, 0
		if sim.plan[year][i].Rule == open {
			o[openF] = b.f
			o[openDays] = o[days]
			o[openLanded] = o[landedNumber]
			o[openExploitable] = b.exploitable
		}
	}
	for u := len(sim.beds); u < len(sim.units); u++ { // the regions and the whole stock
		o := &sim.outcomes[u]
		*o = outcome{}
		for _, area := range sim.units[u].areas {
			floats.Add(o[:], sim.outcomes[area][:])
		}
		o[fishingMortality] = ratio(o[landedNumber], o[exploitable])
		o[openF] = ratio(o[openLanded], o[openExploitable])
	}
}
