package casa

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// fleetState is a fleet at the current parameters.
type fleetState struct {
	f                 autodiff.Vec   // in each year with a catch
	curves, retention []autodiff.Vec // by period
	years             []fleetYearState
}

// gear is a fleet's effect at size, per unit of F (NEFSC 2014, equations 4.2-4.4).
// d is the share of discards that die. i is the incidental mortality of animals that
// the gear meets but does not catch, as a multiple of F. q₀ is the dredge's efficiency.
type gear struct {
	selectivity autodiff.Vec // s
	kept        autodiff.Vec // r, the share of the catch that is kept; empty if the fleet has no retention
	dead        autodiff.Vec // s (r + (1 − r) d): caught, and landed or dead
	killed      autodiff.Vec // dead + i (1 − q₀ s): with the incidental deaths
}

// fleetYearState is one fleet in one year. Everything but f is per unit of F.
type fleetYearState struct {
	f        autodiff.Vec // fully recruited F; a scalar
	gear     gear
	exposed  autodiff.Vec // mean numbers while it fishes
	fishable autodiff.Vec // times selectivity: all that it catches

	// What it keeps and puts back, grown to its date, and their weights as scalars.
	landed, landedWeight     autodiff.Vec
	returned, returnedWeight autodiff.Vec // empty if the fleet has no retention
}

func (m *model) newFleetStates() []fleetState {
	states := make([]fleetState, len(m.fleets))
	for k, f := range m.fleets {
		states[k] = fleetState{
			curves:    make([]autodiff.Vec, len(f.selectivity)),
			retention: make([]autodiff.Vec, len(f.retention)),
			years:     make([]fleetYearState, m.years()),
		}
	}
	return states
}

// logF is a fleet's log F in each year with a catch.
func (e *evaluator) logF(f *fleet) autodiff.Vec { return e.x.Slice(f.logF, f.logF+len(f.fished)) }

// setFAndGear gives a fleet its F and its gear in each year.
func (e *evaluator) setFAndGear(k int) {
	f, state := &e.fleets[k], &e.fishing[k]
	for period := range f.selectivity {
		state.curves[period] = e.selected(&f.selectivity[period])
	}
	for period := range f.retention {
		state.retention[period] = e.kept(&f.retention[period])
	}
	state.f = e.logF(f).Exp()
	none := e.tape.Scalar(0)
	for y := range state.years {
		year := &state.years[y]
		year.f = none
		if y > 0 && f.sameGear(y-1, y) {
			year.gear = state.years[y-1].gear
		} else {
			year.gear = e.gearIn(k, y)
		}
	}
	for i, y := range f.fished {
		state.years[y].f = state.f.At(i)
	}
}

// sameGear reports whether two years have the same selectivity and retention.
func (f *fleet) sameGear(y, other int) bool {
	sameRetention := f.retention == nil || f.retentionPeriod[y] == f.retentionPeriod[other]
	return f.period[y] == f.period[other] && sameRetention
}

// gearIn is a fleet's gear in a year.
func (e *evaluator) gearIn(k, y int) gear {
	f, state := &e.fleets[k], &e.fishing[k]
	s := state.curves[f.period[y]]
	g := gear{selectivity: s, dead: s}
	if f.retention != nil {
		g.kept = state.retention[f.retentionPeriod[y]]
		d := *f.DiscardMortality
		dieIfCaught := g.kept.Scale(1 - d).Shift(d)
		g.dead = s.Mul(dieIfCaught)
	}
	missed := s.Scale(-f.DredgeEfficiency).Shift(1)
	g.killed = g.dead.Add(missed.Mul(e.tape.Vector(f.incidental)))
	return g
}

// takeCatch is Baranov's equation, summed over the seasons. Discards are at the stock's weights.
//
//	catch = F s Σ share × N (1 − e^−Z)/Z
//
// s is the selectivity, and share is the part of the fleet's yearly F that falls in a
// season. N is the millions at size as that season starts, and Z is its total mortality.
// The results are stored per unit of F, so they lack the first factor.
func (e *evaluator) takeCatch(k, y int) {
	f, year := &e.fleets[k], &e.fishing[k].years[y]
	isFirst := true
	for j := range e.calendar[y].seasons {
		share := e.calendar[y].seasons[j].Shares[k]
		if share == 0 {
			continue
		}
		exposed := times(e.stock[y].seasons[j].mean, share)
		if isFirst {
			year.exposed = exposed
		} else {
			year.exposed = year.exposed.Add(exposed)
		}
		isFirst = false
	}
	year.fishable = year.exposed.Mul(year.gear.selectivity)
	kept := year.fishable
	if f.retention != nil {
		kept = year.fishable.Mul(year.gear.kept)
		year.returned = e.grow(f.steps[y], year.fishable.Sub(kept))
		year.returnedWeight = year.returned.Dot(e.tape.Vector(e.stockWeights[y]))
	}
	year.landed = e.grow(f.steps[y], kept)
	year.landedWeight = year.landed.Dot(e.tape.Vector(f.weights[y]))
}

// numbers is a part of the catch by size.
func (year *fleetYearState) numbers(part string) autodiff.Vec {
	return partOf(part, year.landed, year.returned)
}

// amount is a part of the catch, in millions or in t.
func (year *fleetYearState) amount(part string, inNumbers bool) autodiff.Vec {
	if inNumbers {
		return year.numbers(part).Sum()
	}
	return partOf(part, year.landedWeight, year.returnedWeight)
}

// partOf is the retained, discarded or total catch.
func partOf(part string, landed, returned autodiff.Vec) autodiff.Vec {
	switch part {
	case retained:
		return landed
	case discarded:
		return returned
	}
	return landed.Add(returned)
}

// fitFleet compares the catches and their sizes, and penalises an F above the maximum.
func (e *evaluator) fitFleet(k int) {
	f, years := &e.fleets[k], e.fishing[k].years
	for i := range f.catches {
		c := &f.catches[i]
		e.parts = e.parts[:0]
		for _, y := range c.years {
			e.parts = append(e.parts, years[y].amount(c.part, c.inNumbers))
		}
		perUnitF := e.tape.Concat(e.parts...)
		predicted := perUnitF.Mul(e.fishing[k].f.Gather(c.fished))
		if e.data.Indices[c.index].Normal {
			e.normalErrors(c.index, predicted, c.spreads, c.weights, c.weight)
		} else {
			e.lognormalErrors(c.index, predicted, c.spreads, c.weights, c.weight)
		}
	}
	if f.MaximumF != nil && f.fished != nil {
		e.penaliseHighF(f)
	}
	for _, s := range f.sized {
		e.fitSizes(s.series, func(y int) autodiff.Vec { return years[y].numbers(s.part) })
	}
}

// penaliseHighF adds the penalty over the years in which F is above its maximum Φ.
//
//	Σ (F − Φ)² + ln²(F/Φ)
func (e *evaluator) penaliseHighF(f *fleet) {
	logExcess := e.logF(f).Shift(-math.Log(*f.MaximumF)).AtLeast(0)
	excess := logExcess.Expm1().Scale(*f.MaximumF)
	penalty := excess.Dot(excess).Add(logExcess.Dot(logExcess))
	e.add(term{kind: "maximum_f", of: f.owner, prior: true, weight: f.MaximumFWeight, value: penalty})
}

// shapeOfLogF describes that penalty to the minimiser. Just above the maximum, it
// is a normal density of log F with the SD 1/√(2 weight (Φ² + 1)).
func (f *fleet) shapeOfLogF() minimize.Shape {
	if f.MaximumF == nil {
		return minimize.Shape{}
	}
	maxF := *f.MaximumF
	return minimize.Shape{Ceiling: math.Log(maxF), CeilingSD: 1 / math.Sqrt(2*f.MaximumFWeight*(maxF*maxF+1))}
}
