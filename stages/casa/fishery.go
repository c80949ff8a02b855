package casa

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// fisheryName stands for the fishery wherever a survey's name would.
const fisheryName = "fishery"

type fishery struct {
	landings, discards []float64 // t by year; the discards that die
	fished             []int     // the years with a catch
	logF               parameter // the first of one for each of those
	series             int       // in data.Indices, with an observation for each of those
	weights            []float64 // of those observations

	periods     []SelectivityPeriod
	selectivity []selectivity // by period
	period      []int         // by year
	incidental  []float64     // at size per unit F, before the catch is taken out
	exploitable []float64     // 1 in the bins under the exploitation index
}

func (m *model) layOutFishery() {
	a, f := &m.args.Fishery, &m.fishery
	m.layOutCatch()
	f.periods, f.period = periods(m, "fishery.selectivity", a.Selectivity, func(s SelectivityPeriod) int { return s.From })
	for _, p := range f.periods {
		f.selectivity = append(f.selectivity, m.layOutSelectivity("fishery.selectivity", p.name(), p.Selectivity))
	}
	m.layOutIncidental()
	f.exploitable = m.counted
	if a.ExploitationSize != nil {
		f.exploitable = m.above("fishery.exploitation_size", *a.ExploitationSize)
	}
	m.checkPenalties("fishery", a.Penalties, len(f.fished))
	for _, s := range m.layOutSizes("fishery", fisheryName, &a.Compositions) {
		if f.landings[s.y]+f.discards[s.y] == 0 && m.problems == nil {
			m.invalid("fishery.sizes", "Sizes without a catch", "There are sizes for %d, when nothing was caught. Correct the landings, or leave the year out of sizes.", m.args.FirstYear+s.y)
		}
	}
}

func (m *model) layOutIncidental() {
	a, f := &m.args.Fishery, &m.fishery
	f.incidental = slices.Repeat([]float64{a.Incidental}, m.bins())
	if a.IncidentalPattern == nil || !m.perBin("fishery.incidental_pattern", a.IncidentalPattern) {
		return
	}
	total := floats.Sum(a.IncidentalPattern)
	if a.DredgeEfficiency != 0 || total == 0 {
		m.invalid("fishery.incidental_pattern", "Incidental mortality is unclear", "Give either dredge_efficiency, or a pattern with some value above 0.")
	}
	floats.ScaleTo(f.incidental, a.Incidental*float64(m.bins())/total, a.IncidentalPattern)
}

// gear is one period's effect at size, per unit of F.
type gear struct {
	selectivity autodiff.Vec // s
	killed      autodiff.Vec // s + i (1 − q₀ s): NEFSC (2014), equations 4.2-4.4
}

func (e *evaluator) gearOf(period int) gear {
	s := e.selected(&e.fishery.selectivity[period])
	missed := s.Scale(-e.args.Fishery.DredgeEfficiency).Shift(1)
	return gear{s, s.Add(missed.Mul(e.tape.Vector(e.fishery.incidental)))}
}

func (e *evaluator) logF() autodiff.Vec {
	return e.x.Slice(e.fishery.logF, e.fishery.logF+len(e.fishery.fished))
}

// fitCatch compares the catch weights, and penalises an F above the maximum.
func (e *evaluator) fitCatch() {
	a, f := &e.args.Fishery, &e.fishery
	if len(f.fished) == 0 {
		return
	}
	e.parts = e.parts[:0]
	for _, y := range f.fished {
		e.parts = append(e.parts, e.stock[y].catchWeight)
	}
	cvs := e.tape.Zeros(len(f.fished)).Shift(a.CV)
	e.normalErrors(f.series, e.tape.Concat(e.parts...), cvs.Values(), f.weights, a.LikelihoodWeight)

	if a.MaximumF != nil {
		logExcess := e.logF().Shift(-math.Log(*a.MaximumF)).AtLeast(0)
		excess := logExcess.Expm1().Scale(*a.MaximumF)
		e.add(term{kind: "maximum_f", prior: true, weight: a.MaximumFWeight, value: excess.Dot(excess).Add(logExcess.Dot(logExcess))})
	}
}
