package figure

import (
	"math"
	"testing"
)

// The report calls these 95% limits, so 2.5% of the distribution must lie beyond each.
func TestLimitsFromAStandardError(t *testing.T) {
	lowerTail := func(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }
	check := func(name string, zLow, zHigh float64) {
		below, above := lowerTail(zLow), 1-lowerTail(zHigh)
		if math.Abs(below-0.025) > 1e-5 || math.Abs(above-0.025) > 1e-5 {
			t.Errorf("%s: %v lies below the limits and %v above", name, below, above)
		}
	}
	low, high := limits95(-3, 2)
	check("normal", (low+3)/2, (high+3)/2)

	// A lognormal distribution with an SD of σ on the log scale has a CV of √(e^σ² − 1).
	const sigma = 0.5
	low, high = limits95(100, 100*math.Sqrt(math.Expm1(sigma*sigma)))
	check("lognormal", math.Log(low/100)/sigma, math.Log(high/100)/sigma)
}
