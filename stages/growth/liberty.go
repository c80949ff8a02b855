package growth

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// yearly scales each increment from its time at liberty t to one year: by
// (1 − e^−K)/(1 − e^−Kt) if there is a curve, and otherwise by 1/t.
func (a *Args) yearly(env *pipeline.Env) ([]Increment, error) {
	increments, far := slices.Clone(a.Increments), 0
	for i, shell := range a.Increments {
		if first := a.Increments[0]; (shell.Years == nil) != (first.Years == nil) {
			return nil, pipeline.Invalidf("increments", "No time at liberty", "Only one of %v and %v has years_at_liberty. Write 1 for a yearly ring.", first.Place, shell.Place)
		}
		if shell.Years == nil || *shell.Years == 1 || shell.End < shell.Start {
			continue
		}
		scale := 1 / *shell.Years
		if a.Curve != nil {
			scale = math.Expm1(-a.Curve.K) / math.Expm1(-a.Curve.K**shell.Years)
		}
		if *shell.Years < 0.5 || a.Curve == nil && *shell.Years > 1.5 {
			far++
		}
		increments[i].End = shell.Start + scale*(shell.End-shell.Start)
	}
	if far > 0 {
		env.Warnf("Scaled %s to a year from under half a year, which magnifies errors and seasons, or from over 1.5 years without a curve, which understates growth. "+
			"Leave out the short ones, and give a curve for the long ones.", words.Count(far, "increment"))
	}
	return increments, nil
}
