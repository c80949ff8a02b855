package sams

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// world is the state of one run. A worker reuses it from run to run.
type world struct {
	*model
	beds     []*bed
	pool     []openBed
	recruits []float64 // by area
	attempts []attempt // by area, then the pool
	outcomes []outcome // by unit
}

func newWorld(m *model) *world {
	n := len(m.calendars)
	w := &world{model: m, recruits: make([]float64, n), attempts: make([]attempt, n+1), outcomes: make([]outcome, len(m.units))}
	for i, c := range m.calendars {
		w.beds = append(w.beds, newBed(c, m.catchRates[i]))
	}
	return w
}

// simulate plays one run, and calls observe once each year has been fished.
// Nothing that it draws depends on the plan.
func (w *world) simulate(ctx context.Context, run int, observe func(year int)) error {
	// A gamma draw takes a varying count of numbers, so M has its own stream.
	random := pipeline.Stream(w.args.Seed, 2*run)
	w.drawMortality(pipeline.Stream(w.args.Seed, 2*run+1))
	w.drawStart(run, random)
	for year := range w.plan {
		if err := ctx.Err(); err != nil {
			return err
		}
		w.recruitment.draw(w.recruits, year, random)
		for i, b := range w.beds {
			b.begin(w.recruits[i])
		}
		w.findOverfishingLimits()
		if err := w.manage(year); err != nil {
			return err
		}
		w.account(year)
		observe(year)
		for _, b := range w.beds {
			b.end()
		}
	}
	return nil
}

// mostMortality keeps M finite when a separation time is drawn near zero. Nothing survives it.
const mostMortality = 100

// drawMortality follows M = clappers / (live × S), with the separation time S
// gamma distributed (NEFSC 2014, section B7).
func (w *world) drawMortality(random *rand.Rand) {
	for _, s := range w.starts {
		m := s.NaturalMortality
		if g := s.given; m > 0 && g.SeparationSD > 0 {
			m = min(g.ClapperRatio/stats.Gamma(random, g.ClapperRatio/m, g.SeparationSD), mostMortality)
		}
		for _, area := range s.areas {
			w.beds[area].m = m
		}
	}
}

func (w *world) drawStart(run int, random *rand.Rand) {
	for _, s := range w.starts {
		common := stats.LognormalError(random, s.cv)
		for i, numbers := range s.replicates[run%len(s.replicates)] {
			floats.ScaleTo(w.beds[s.areas[i]].numbers(), common*stats.LognormalError(random, s.areaCVs[i]), numbers)
		}
	}
}

// findOverfishingLimits tries the year with every area, closed or not, at F_MSY.
func (w *world) findOverfishingLimits() {
	if w.args.FMSY == nil {
		return
	}
	for i, b := range w.beds {
		b.fish(*w.args.FMSY)
		w.outcomes[i][overfishingLimit] = b.f * b.exploitableBiomass
	}
}

// account fills in the year's outcomes. The F of several areas is
//
//	Σ landed numbers / Σ mean exploitable numbers
func (w *world) account(year int) {
	for i, b := range w.beds {
		o := &w.outcomes[i]
		o[abundance], o[biomass], o[eggs] = b.count()
		o[discards], o[incidental] = b.waste()
		o[recruits], o[fishingMortality] = b.recruits, b.f
		o[exploitable], o[exploitableBiomass] = b.exploitable, b.exploitableBiomass
		o[landedNumber], o[landings] = b.f*b.exploitable, b.f*b.exploitableBiomass
		o[days], o[contactHours] = b.days(), b.f*b.catchRate.hoursPerF
		if fleet := w.args.Fleet; fleet != nil {
			o[areaSwept] = o[contactHours] * fleet.SweptPerHour
		}
		o[openF], o[openDays], o[openLanded], o[openExploitable] = 0, 0, 0, 0
		if w.plan[year][i].Rule == open {
			o[openF], o[openDays], o[openLanded], o[openExploitable] = b.f, o[days], o[landedNumber], b.exploitable
		}
	}
	for u := len(w.beds); u < len(w.units); u++ {
		o := &w.outcomes[u]
		*o = outcome{}
		for _, area := range w.units[u].areas {
			floats.Add(o[:], w.outcomes[area][:])
		}
		o[fishingMortality], o[openF] = ratio(o[landedNumber], o[exploitable]), ratio(o[openLanded], o[openExploitable])
	}
}
