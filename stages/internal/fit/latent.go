package fit

import (
	"math"
	"math/rand/v2"
)

// Latent is a [Likelihood] whose random states are integrated out. Its
// parameters are not all that is uncertain, and its residuals are not independent.
type Latent interface {
	// OneStepAhead is the data at the parameters x, with each observation's
	// Predicted and SD those from the earlier ones. One that they cannot predict is withheld.
	OneStepAhead(x []float64) Data
	// Simulate draws new observations of the states fitted at x, with their correlations.
	Simulate(x []float64, random *rand.Rand) Data
	// ObservedThrough has every observation up to a year, and none later. Through differs
	// where a series ends before the model does, and keeps that lag.
	ObservedThrough(lastYear int) (Likelihood, error)
}

// SetSE gives a series its standard errors, from those that the parameters cause.
func (s *Series) SetSE(ofParameters []float64) {
	if s.SE = ofParameters; s.StateSE != nil {
		s.SE = make([]float64, len(ofParameters))
		for i, se := range ofParameters {
			s.SE[i] = math.Hypot(se, s.StateSE[i])
		}
	}
}
