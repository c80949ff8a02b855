package fit

import (
	"math"
	"math/rand/v2"
)

// Latent is a [Likelihood] whose random states are integrated out. Its
// parameters are not all that is uncertain, and its residuals are not independent.
type Latent interface {
	// OneStepAhead returns the data at the parameters x. Each observation's Predicted and SD
	// come from the earlier observations alone. One that they cannot predict is withheld.
	OneStepAhead(x []float64) Data
	// Simulate draws new observations of the states fitted at x, with their correlations.
	Simulate(x []float64, random *rand.Rand) Data
	// ObservedThrough returns the model with every observation up to a year, and none later.
	// [Model.Through] differs for a series that ends before the model does: it keeps that lag.
	ObservedThrough(lastYear int) (Likelihood, error)
}

// SetSE sets a series' standard errors from those that the parameters cause.
// For a [Latent] model it adds the variance of the states.
func (s *Series) SetSE(ofParameters []float64) {
	if s.StateSE == nil {
		s.SE = ofParameters
		return
	}
	s.SE = make([]float64, len(ofParameters))
	for i, se := range ofParameters {
		s.SE[i] = math.Hypot(se, s.StateSE[i])
	}
}
