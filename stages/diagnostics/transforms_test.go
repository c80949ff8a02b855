package diagnostics

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// A normal density of x must keep its mass and mean when it is carried to u.
func TestTransformsLeaveTheDensity(t *testing.T) {
	const mean, sd, h = 1.0, 0.2, 4e-3
	for _, shape := range []minimize.Shape{{LogAmount: true}, {Ceiling: 1.1, CeilingSD: 0.007}, {LogAmount: true, Ceiling: 1.1, CeilingSD: 0.03}} {
		b := straighten(shape, mean, sd)
		if b == nil {
			t.Fatalf("%+v is not transformed", shape)
		}
		var mass, moment float64
		for u := -10.0; u < 600; u += h {
			x, _, logJacobian, _ := b.natural(u)
			share := h * math.Exp(logJacobian-(x-mean)*(x-mean)/(2*sd*sd)) / (sd * math.Sqrt(2*math.Pi))
			mass += share
			moment += share * x
		}
		near(t, "the mass", mass, 1, 1e-6)
		near(t, "the mean", moment, mean, 1e-6)
		for _, u := range []float64{-20, -1, 0.9, 1.3, 2.2, 50} {
			const step = 1e-5
			x, slope, _, jacobianSlope := b.natural(u)
			above, _, logAbove, _ := b.natural(u + step)
			below, _, logBelow, _ := b.natural(u - step)
			near(t, "the slope", slope/((above-below)/(2*step)), 1, 1e-6)
			near(t, "the Jacobian's slope", 1+jacobianSlope-(logAbove-logBelow)/(2*step), 1, 1e-6)
			near(t, "the round trip", b.inverse(x), u, 1e-9)
		}
	}
}
