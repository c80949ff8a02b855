package diagnostics

import (
	"strconv"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// warnOfWeights warns of indices with a likelihood weight, which their SDs do not include. Only the user
// knows whether a weight is a precision or an emphasis: as a precision, 0.0001 would imply absurd errors.
func warnOfWeights(env *pipeline.Env, indices []fit.Index) {
	var names []string
	for _, index := range indices {
		if index.Weighted {
			names = append(names, strconv.Quote(index.Name))
		}
	}
	if names != nil {
		env.Warnf("The fit gives %s a weight other than 1, but this stage takes the size of the errors from the SD alone. "+
			"If the weight says how precise the values are, remove it, and give their CV divided by about its square root.", words.List(names, 8))
	}
}
