package influence

import (
	"math"

	"github.com/pecten-engine/pecten/internal/report/figure"
	"github.com/pecten-engine/pecten/internal/words"
)

// Chart is a tornado, as SVG: the output's change when each assumption is raised and lowered by 1%.
func (r *Ranking) Chart() []byte {
	scale, label := 1.0, words.Join(" ", "Change in", r.Output, words.Enclose("(", r.Unit, ")"))
	if r.Value != 0 {
		scale, label = 100/math.Abs(r.Value), "Change in "+r.Output+" (%)"
	}
	var swings []figure.Swing
	for _, a := range r.Assumptions {
		s := figure.Swing{Name: a.Name}
		if a.Shape != Smooth {
			s.Name += " (" + string(a.Shape) + ")"
		}
		if a.Value == 0 {
			s.Name += ", by 0.01"
		}
		for _, t := range a.Trials[:min(len(a.Trials), 2)] {
			if t.Output == nil || (a.Value == 0 && math.Abs(t.Value) != step) {
				continue
			}
			change := *t.Output - r.Value
			if a.Shape == Noisy && a.Slope != nil {
				change = *a.Slope * (t.Value - a.Value)
			}
			if t.Value > a.Value {
				s.Raised = scale * change
			} else {
				s.Lowered = scale * change
			}
		}
		swings = append(swings, s)
	}
	return figure.Tornado("What moves "+r.Title(), "The change in the output when each assumption alone is raised and lowered by 1%.",
		label+" for 1% in the assumption", swings)
}
