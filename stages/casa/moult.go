package casa

import (
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// Moult is growth that happens all at one date, to a share of each size.
type Moult struct {
	Date        float64   `arg:"date" alias:"timing" min:"0" max:"1" doc:"Fraction of the year at which the animals moult. A count or a pulse on that date comes first."`
	L50         *float64  `arg:"l50,optional" unit:"mm" above:"0" doc:"Size at which half moult. Fewer of the larger do."`
	Slope       *float64  `arg:"slope,optional" unit:"1/mm" above:"0" doc:"Steepness of that logistic fall."`
	Probability []float64 `arg:"probability,optional" min:"0" max:"1" doc:"In place of the curve: the share of each size bin that moults. Without either, all follow the growth matrix."`
	Estimate    Phases    `arg:"estimate,optional" min:"1" max:"100" doc:"Phase in which to start estimating l50 or slope."`
}

// moult contains the parameters of the curve of moult probability, if there is one.
type moult struct{ l50, slope parameter }

func (m *model) layOutMoult() {
	a := m.args.Moult
	if a == nil {
		return
	}
	b := block{m: m, path: "moult", prefix: "moult_", phases: a.Estimate}
	switch {
	case (a.L50 == nil) != (a.Slope == nil) || (a.L50 != nil && a.Probability != nil):
		m.invalid(finding.ConflictingArguments, "moult", "The probability of moulting is incomplete, or is given in two ways.\nGive both l50 and slope, or probability, or none of them.")
		return
	case a.L50 != nil:
		m.moult = moult{
			l50:   b.add("l50", *a.L50, 0, 2*m.heights[m.bins()-1], 10),
			slope: b.add("slope", *a.Slope, 0, steepest, 0.1),
		}
	case a.Probability != nil:
		m.perBin("moult.probability", a.Probability)
	}
	b.close()
}

// someSkip reports whether some animals go a year without moulting.
func (a *Moult) someSkip() bool { return a != nil && (a.L50 != nil || a.Probability != nil) }

// moultProbability is the share of each bin that moults.
func (e *evaluator) moultProbability() autodiff.Vec {
	a := e.args.Moult
	switch {
	case a.L50 != nil:
		return e.falling(e.moult.l50, e.moult.slope)
	case a.Probability != nil:
		return e.tape.Vector(a.Probability)
	}
	return e.tape.Zeros(e.bins()).Shift(1)
}

// withSkipped turns the growth matrix G of the animals that moult into that of all
// animals. The share p of each bin moults, and the rest stay in their bin.
//
//	G diag(p) + diag(1 − p)
func (e *evaluator) withSkipped(shares autodiff.Vec) autodiff.Vec {
	n := e.bins()
	p := e.moultProbability()
	e.parts = e.parts[:0]
	for from := range n {
		stay := e.tape.Zeros(n)
		stay.Values()[from] = 1
		probability := p.At(from)
		ifMoulting := shares.Slice(from*n, (from+1)*n)
		e.parts = append(e.parts, plus(stay, probability, ifMoulting.Sub(stay)))
	}
	return e.tape.Concat(e.parts...)
}
