package diagnostics

import (
	"context"
	"math/rand/v2"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// refuseLatent refuses a method of intervals that would leave out the uncertainty of a model's states.
func refuseLatent(model fit.Likelihood, kind, because string) error {
	if _, latent := model.(fit.Latent); !latent {
		return nil
	}
	return pipeline.Invalidf("model", "Intervals would be too narrow",
		"The stock of a %s model is random, and %s. Use the fit's standard errors, which include its states; self_test checks them.", kind, because)
}

// newData draws observations from the fit.
func (f *fitted) newData(random *rand.Rand) fit.Data {
	if latent, ok := f.model.(fit.Latent); ok {
		return latent.Simulate(f.result.X, random)
	}
	return simulate(f.Data, random)
}

// until is the model with all its observations up to a year.
func until(ctx context.Context, model fit.Likelihood, year int) (fit.Model, error) {
	if latent, ok := model.(fit.Latent); ok {
		return latent.Until(year)
	}
	return model.Through(ctx, year)
}
