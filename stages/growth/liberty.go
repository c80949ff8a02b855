package growth

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// annualIncrements scales each increment from its time at liberty t to one year:
// by (1 − e^−K)/(1 − e^−Kt) if there is a curve, and otherwise by 1/t.
func (a *Args) annualIncrements(env *pipeline.Env) ([]Increment, error) {
	increments := slices.Clone(a.Increments)
	unreliable := 0 // increments whose time is far from a year
	for i, shell := range a.Increments {
		if first := a.Increments[0]; (shell.Years == nil) != (first.Years == nil) {
			return nil, finding.BadCell.Invalidf("increments", "Only one of %v and %v has years_at_liberty.\n"+
				"Give it in every row. Write 1 for a yearly ring.", first.Place, shell.Place)
		}
		if shell.Years == nil || *shell.Years == 1 || shell.End < shell.Start {
			continue
		}
		years := *shell.Years
		scale := 1 / years
		if a.Curve != nil {
			scale = math.Expm1(-a.Curve.K) / math.Expm1(-a.Curve.K*years)
		}
		if years < 0.5 || (a.Curve == nil && years > 1.5) {
			unreliable++
		}
		increments[i].End = shell.Start + scale*(shell.End-shell.Start)
	}
	if unreliable > 0 {
		unreliableScaling.Warnf(env, "The time at liberty of %s is under half a year, or over 1.5 years without a curve, so the scaling to one year is unreliable.\n"+
			"Remove the short increments, and give a curve for the long ones.", words.Count(unreliable, "increment"))
	}
	return increments, nil
}
