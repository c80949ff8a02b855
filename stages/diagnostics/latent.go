package diagnostics

import (
	"context"
	"math/rand/v2"

	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// newData simulates observations from the fit. A model with latent states simulates its own.
func (f *fitted) newData(random *rand.Rand) fit.Data {
	if latent, ok := f.model.(fit.Latent); ok {
		return latent.Simulate(f.result.X, random)
	}
	return simulate(f.Data, random)
}

// observedThrough returns the model with all its observations up to a year.
func observedThrough(ctx context.Context, model fit.Likelihood, year int) (fit.Model, error) {
	if latent, ok := model.(fit.Latent); ok {
		return latent.ObservedThrough(year)
	}
	return model.Through(ctx, year)
}
