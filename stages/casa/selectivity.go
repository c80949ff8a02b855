package casa

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// steepest bounds a logistic's slope, per mm. It is a knife edge on any likely bins.
const steepest = 2

// selectivity is a [Selectivity] with its parameters.
type selectivity struct {
	form                           string
	l50, slope, floor              parameter
	descendingL50, descendingSlope parameter
	byBin                          []parameter
}

// layOutSelectivity adds the parameters of a form, named like l50[owner].
func (m *model) layOutSelectivity(path, owner string, a Selectivity) selectivity {
	b := block{m: m, path: path, owner: owner, phases: a.Estimate}
	// take adds a parameter if the form needs it, and reports one that is missing or not needed.
	take := func(name string, value *float64, needed bool, upper, scale float64) parameter {
		switch {
		case needed && value == nil:
			m.invalid(finding.MissingArgument, path, "The %s selectivity of %s needs %s.\nGive its value, or its start if it is estimated.", a.Form, owner, name)
		case !needed && value != nil:
			m.invalid(finding.ConflictingArguments, path, "The %s selectivity of %s has no %s.\nRemove it, or change form.", a.Form, owner, name)
		case needed && strings.HasSuffix(name, "l50") && *value > upper:
			m.invalid(codes.Impossible, path, "The %s of %s is %g mm, over twice the size of the largest animals.\nCheck that it is in mm.", name, owner, *value)
		}
		if !needed {
			return 0
		}
		return b.add(name, or(value, 0), 0, upper, scale)
	}
	sloped := a.Form != "flat" && a.Form != byBin
	domed := a.Form == "double_logistic"
	largest := 2 * m.heights[m.bins()-1] // the upper bound of a midpoint
	s := selectivity{
		form:            a.Form,
		l50:             take("l50", a.L50, sloped, largest, 10),
		slope:           take("slope", a.Slope, sloped, steepest, 0.1),
		floor:           take("floor", a.Floor, strings.HasSuffix(a.Form, "_floor"), 1, 0.2),
		descendingL50:   take("descending_l50", a.DescendingL50, domed, largest, 10),
		descendingSlope: take("descending_slope", a.DescendingSlope, domed, steepest, 0.1),
	}
	switch {
	case (a.Form == byBin) != (a.Values != nil):
		m.invalid(finding.ConflictingArguments, path, "The selectivity of %s is only partly given by bin.\nSet form = %q and values together, or neither.", owner, byBin)
	case a.Form == byBin:
		s.byBin = m.layOutValues(&b, a.Values)
	}
	b.close()
	return s
}

// byBin is the form of selectivity or retention that has a value for each bin.
const byBin = "by_bin"

// layOutValues gives each bin its parameter. The largest value is fixed at 1, since
// the scale would otherwise be confounded with F or q. A zero is a size that is
// never caught, and is fixed too. Bins beyond the last value share its parameter.
func (m *model) layOutValues(b *block, values []float64) (ofBin []parameter) {
	const upperBound = 100
	b.names = append(b.names, "values")
	if len(values) > m.bins() || !slices.ContainsFunc(values, func(v float64) bool { return v > 0 }) {
		m.invalid(codes.WrongBins, b.path, "The selectivity of %s has %d values for %d size bins.\nGive at most one for each bin, and some above 0.", b.owner, len(values), m.bins())
		return nil
	}
	phase, estimated := b.phases["values"]
	reference := floats.MaxIdx(values)
	for bin, value := range values {
		ofBin = append(ofBin, m.add(minimize.Parameter{
			Name:  label("selectivity", fmt.Sprintf("%s, %g mm", b.owner, m.args.Bins.Edges[bin])),
			Start: value / values[reference],
			Phase: phase,
			Fixed: !estimated || bin == reference || value == 0,
			Upper: upperBound,
			Scale: 0.2,
		}))
	}
	return append(ofBin, slices.Repeat(ofBin[len(ofBin)-1:], m.bins()-len(values))...)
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
	case byBin:
		curve = e.x.Gather(s.byBin)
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
