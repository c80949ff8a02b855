package diagnostics

import (
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// withoutPriors turns the priors on catchability off, and notes if there were none.
func withoutPriors(env *pipeline.Env, model fit.Likelihood) (fit.Likelihood, error) {
	adjustable, err := requireAbility[fit.Adjustable](model, "turn its priors off")
	if err != nil {
		return nil, err
	}
	without := adjustable.WithoutPriors()
	if slices.Equal(atStart(model).Components, atStart(without).Components) {
		env.Notef("The model has no prior on catchability, so priors = false changes nothing.")
	}
	return without, nil
}
