package calibration

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// spline is the knots of a natural cubic spline in size.
type spline []float64

// sizesAndNumbers is each row's size, and its number of animals.
func (t trial) sizesAndNumbers() (sizes, numbers []float64) {
	for _, r := range t.rows {
		sizes = append(sizes, r.Size)
		numbers = append(numbers, r.Test+r.Control)
	}
	return sizes, numbers
}

// spline spaces knots evenly over the sizes of the middle 95% of the animals.
func (t trial) spline(knots int) spline {
	if knots == 1 {
		return spline{0}
	}
	sizes, numbers := t.sizesAndNumbers()
	first := stat.Quantile(0.025, stat.Empirical, sizes, numbers)
	last := stat.Quantile(0.975, stat.Empirical, sizes, numbers)
	if first == last {
		first, last = sizes[0], sizes[len(sizes)-1]
	}
	return floats.Span(make([]float64, knots), first, last)
}

// basis is 1, x and a truncated cubic for each inner knot, where x runs from
// 0 to 1 over the knots. Each is a straight line outside them.
func (s spline) basis(size float64) []float64 {
	if len(s) == 1 {
		return []float64{1}
	}
	steps := float64(len(s) - 1)
	x := (size - s[0]) / (s[len(s)-1] - s[0])
	truncatedCube := func(from float64) float64 {
		d := max(x-from, 0)
		return d * d * d
	}
	cubic := func(knot int) float64 {
		at := float64(knot) / steps
		return (truncatedCube(at) - truncatedCube(1)) / (1 - at)
	}
	basis := []float64{1, x}
	for knot := range len(s) - 2 {
		basis = append(basis, cubic(knot)-cubic(len(s)-2))
	}
	return basis
}
