package casa

import (
	"strings"

	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// steepest bounds a logistic's slope, per mm. It is a knife edge on any likely bins.
const steepest = 2

// selectivity is a [Selectivity] with its parameters.
type selectivity struct {
	form                           string
	l50, slope, floor              parameter
	descendingL50, descendingSlope parameter
}

// layOutSelectivity adds the parameters of a form, named like l50[owner].
func (m *model) layOutSelectivity(path, owner string, a Selectivity) selectivity {
	b := block{m: m, path: path, owner: owner, phases: a.Estimate}
	take := func(name string, value *float64, needed bool, upper, scale float64) parameter {
		switch {
		case needed && value == nil:
			m.invalid(path, "Selectivity lacks a parameter", "The %s selectivity of %s needs %s, as its value or its start.", a.Form, owner, name)
		case !needed && value != nil:
			m.invalid(path, "Selectivity has a parameter too many", "The %s selectivity of %s has no %s. Remove it, or change form.", a.Form, owner, name)
		case needed && strings.HasSuffix(name, "l50") && *value > upper:
			m.invalid(path, "Selectivity lies beyond the bins", "The %s of %s is %g mm, over twice the height of the largest scallops.", name, owner, *value)
		}
		if !needed {
			return 0
		}
		return b.add(name, or(value, 0), 0, upper, scale)
	}
	sloped, domed, largest := a.Form != "flat", a.Form == "double_logistic", 2*m.heights[m.bins()-1]
	s := selectivity{
		form:            a.Form,
		l50:             take("l50", a.L50, sloped, largest, 10),
		slope:           take("slope", a.Slope, sloped, steepest, 0.1),
		floor:           take("floor", a.Floor, strings.HasSuffix(a.Form, "_floor"), 1, 0.2),
		descendingL50:   take("descending_l50", a.DescendingL50, domed, largest, 10),
		descendingSlope: take("descending_slope", a.DescendingSlope, domed, steepest, 0.1),
	}
	b.close()
	return s
}

// selected is the curve by bin, scaled to a maximum of 1.
func (e *evaluator) selected(s *selectivity) autodiff.Vec {
	var curve autodiff.Vec
	switch s.form {
	case "logistic":
		curve = e.rising(s.l50, s.slope)
	case "logistic_floor":
		curve = withFloor(e.rising(s.l50, s.slope), e.x.At(s.floor))
	case "descending":
		curve = e.falling(s.l50, s.slope)
	case "descending_floor":
		curve = withFloor(e.falling(s.l50, s.slope), e.x.At(s.floor))
	case "double_logistic":
		curve = e.rising(s.l50, s.slope).Mul(e.falling(s.descendingL50, s.descendingSlope))
	default:
		return e.tape.Zeros(e.bins()).Shift(1)
	}
	return curve.Div(curve.Max())
}

// rising is 1/(1 + exp(−slope (H − l50))).
func (e *evaluator) rising(l50, slope parameter) autodiff.Vec {
	return e.tape.Vector(e.heights).Sub(e.x.At(l50)).Mul(e.x.At(slope)).Logistic()
}

// falling is 1 − rising.
func (e *evaluator) falling(l50, slope parameter) autodiff.Vec {
	return e.x.At(l50).Sub(e.tape.Vector(e.heights)).Mul(e.x.At(slope)).Logistic()
}

// withFloor is curve (1 − floor) + floor.
func withFloor(curve, floor autodiff.Vec) autodiff.Vec {
	return curve.Mul(floor.Neg().Shift(1)).Add(floor)
}
