package influence

import (
	"math"

	"github.com/pecten-engine/pecten/internal/report/figure"
	"github.com/pecten-engine/pecten/internal/words"
)

// Chart is a tornado, as SVG: the output's change when each assumption is raised and lowered by 1%.
// The change is a percentage, unless the output is zero.
func (r *Ranking) Chart() []byte {
	scale := 1.0
	label := words.Join(" ", "Change in", r.Output, words.Enclose("(", r.Unit, ")"))
	if r.Value != 0 {
		scale = 100 / math.Abs(r.Value)
		label = "Change in " + r.Output + " (%)"
	}
	var swings []figure.Swing
	for _, a := range r.Assumptions {
		swings = append(swings, a.swing(r.Value, scale))
	}
	return figure.Tornado("What moves "+r.Title(), "The change in the output when each assumption alone is raised and lowered by 1%.",
		label+" for 1% in the assumption", swings)
}

// swing is the assumption's row in the chart: the changes in the output, times scale.
func (a *Assumption) swing(output, scale float64) figure.Swing {
	s := figure.Swing{Name: a.Name}
	if a.Shape != Smooth {
		s.Name += " (" + string(a.Shape) + ")"
	}
	if a.Value == 0 {
		s.Name += ", by 0.01"
	}
	// The first two trials are one step up and one step down. The exception is a
	// zero that can be raised, whose second trial is another move up.
	for _, t := range a.Trials[:min(len(a.Trials), 2)] {
		isOneStep := a.Value != 0 || math.Abs(t.Value) == step
		if t.Output == nil || !isOneStep {
			continue
		}
		change := *t.Output - output
		if a.Shape == Noisy && a.Slope != nil {
			change = *a.Slope * (t.Value - a.Value)
		}
		if t.Value > a.Value {
			s.Raised = scale * change
		} else {
			s.Lowered = scale * change
		}
	}
	return s
}
