package diagnostics

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// warnOfWeights warns of indices with a likelihood weight, which their SDs do not include. Only the user
// knows whether a weight is a precision or an emphasis: as a precision, 0.0001 would imply absurd errors.
func warnOfWeights(env *pipeline.Env, indices []fit.Index) {
	for _, index := range indices {
		if index.Weighted {
			weightedIndex.About(index.Name).Warnf(env, "The fit gives %q a weight other than 1, but this stage takes the size of the errors from the SD alone.\n"+
				"If the weight says how precise the values are, remove it, and divide their CV by about its square root.", index.Name)
		}
	}
}
