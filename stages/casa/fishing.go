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
	years             []takings
}

// gear is a fleet's effect at size, per unit of F (NEFSC 2014, equations 4.2-4.4).
type gear struct {
	selectivity autodiff.Vec // s
	kept        autodiff.Vec // r; empty if the fleet has no retention
	dead        autodiff.Vec // s (r + (1 − r) d): caught, and landed or dead
	killed      autodiff.Vec // dead + i (1 − q₀ s)
}

// takings is a fleet's year. All but f is per unit of F.
type takings struct {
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
		states[k] = fleetState{curves: make([]autodiff.Vec, len(f.selectivity)), retention: make([]autodiff.Vec, len(f.retention)), years: make([]takings, m.years())}
	}
	return states
}

func (e *evaluator) logF(f *fleet) autodiff.Vec { return e.x.Slice(f.logF, f.logF+len(f.fished)) }

// equip gives a fleet its F and its gear in each year.
func (e *evaluator) equip(k int) {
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
		if year.f = none; y > 0 && f.period[y] == f.period[y-1] && (f.retention == nil || f.retentionPeriod[y] == f.retentionPeriod[y-1]) {
			year.gear = state.years[y-1].gear
		} else {
			year.gear = e.gearIn(k, y)
		}
	}
	for i, y := range f.fished {
		state.years[y].f = state.f.At(i)
	}
}

func (e *evaluator) gearIn(k, y int) gear {
	f, state := &e.fleets[k], &e.fishing[k]
	s := state.curves[f.period[y]]
	g := gear{selectivity: s, dead: s}
	if f.retention != nil {
		g.kept = state.retention[f.retentionPeriod[y]]
		g.dead = s.Mul(g.kept.Scale(1 - *f.DiscardMortality).Shift(*f.DiscardMortality))
	}
	missed := s.Scale(-f.DredgeEfficiency).Shift(1)
	g.killed = g.dead.Add(missed.Mul(e.tape.Vector(f.incidental)))
	return g
}

// takeCatch is Baranov's equation, summed over the seasons. Discards are at the stock's weights.
//
//	catch = F s Σ share × N (1 − e^−Z)/Z
func (e *evaluator) takeCatch(k, y int) {
	f, t, first := &e.fleets[k], &e.fishing[k].years[y], true
	for j := range e.calendar[y].seasons {
		switch share, mean := e.calendar[y].seasons[j].Shares[k], e.stock[y].seasons[j].mean; {
		case share == 0:
		case first:
			t.exposed, first = times(mean, share), false
		default:
			t.exposed = t.exposed.Add(times(mean, share))
		}
	}
	t.fishable = t.exposed.Mul(t.gear.selectivity)
	kept := t.fishable
	if f.retention != nil {
		kept = t.fishable.Mul(t.gear.kept)
		t.returned = e.grow(f.steps[y], t.fishable.Sub(kept))
		t.returnedWeight = t.returned.Dot(e.tape.Vector(e.stockWeights[y]))
	}
	t.landed = e.grow(f.steps[y], kept)
	t.landedWeight = t.landed.Dot(e.tape.Vector(f.weights[y]))
}

// numbers is a part of the catch by size.
func (t *takings) numbers(part string) autodiff.Vec { return partOf(part, t.landed, t.returned) }

// amount is a part of the catch, in millions or in t.
func (t *takings) amount(part string, inNumbers bool) autodiff.Vec {
	if inNumbers {
		return t.numbers(part).Sum()
	}
	return partOf(part, t.landedWeight, t.returnedWeight)
}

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
		if predicted := e.tape.Concat(e.parts...).Mul(e.fishing[k].f.Gather(c.fished)); e.data.Indices[c.index].Normal {
			e.normalErrors(c.index, predicted, c.spreads, c.weights, c.weight)
		} else {
			e.lognormalErrors(c.index, predicted, c.spreads, c.weights, c.weight)
		}
	}
	if f.MaximumF != nil && f.fished != nil {
		logExcess := e.logF(f).Shift(-math.Log(*f.MaximumF)).AtLeast(0)
		excess := logExcess.Expm1().Scale(*f.MaximumF)
		e.add(term{kind: "maximum_f", of: f.owner, prior: true, weight: f.MaximumFWeight, value: excess.Dot(excess).Add(logExcess.Dot(logExcess))})
	}
	for _, s := range f.sized {
		e.fitSizes(s.series, func(y int) autodiff.Vec { return years[y].numbers(s.part) })
	}
}

// shapeOfLogF describes the penalty of fitFleet just above the maximum.
func (f *fleet) shapeOfLogF() (shape minimize.Shape) {
	if most := f.MaximumF; most != nil {
		shape.Ceiling, shape.CeilingSD = math.Log(*most), 1/math.Sqrt(2*f.MaximumFWeight*(*most**most+1))
	}
	return shape
}
