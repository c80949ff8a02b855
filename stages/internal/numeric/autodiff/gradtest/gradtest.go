// Package gradtest checks a gradient against central differences.
package gradtest

import (
	"math"
	"slices"
	"testing"
)

// Check fails the test unless every derivative of f at x agrees with a
// fourth-order central difference to 1 part in 10⁶, beyond the rounding error
// of the difference itself.
func Check(tb testing.TB, f func(x, grad []float64) float64, x []float64) {
	tb.Helper()
	grad, scratch := make([]float64, len(x)), make([]float64, len(x))
	value := f(x, grad)
	for i := range x {
		h := 1e-4 * max(math.Abs(x[i]), 0.1)
		at := func(steps float64) float64 {
			moved := slices.Clone(x)
			moved[i] += steps * h
			return f(moved, scratch)
		}
		want := (8*(at(1)-at(-1)) - (at(2) - at(-2))) / (12 * h)
		rounding := 1e-14 * max(math.Abs(value), 1) / h
		if !(math.Abs(grad[i]-want) <= 1e-6*math.Abs(want)+rounding) {
			tb.Errorf("derivative %d is %.10g, but central differences give %.10g", i, grad[i], want)
		}
	}
}
