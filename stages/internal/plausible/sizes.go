package plausible

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// smallestAdult is a size in mm that the largest animals of nearly every fished stock exceed.
const smallestAdult = 25

// LargestSize warns if a size near the top of a stock's range, such as the largest animal
// or L∞, is so small that the sizes are probably in cm or inches. The subject names it.
func LargestSize(env *pipeline.Env, subject string, mm float64) {
	if mm < smallestAdult {
		codes.SuspectUnit.About(subject).Warnf(env, "%s is only %.3g mm.\nCheck that the sizes are in mm, and not in cm or inches.", subject, mm)
	}
}
