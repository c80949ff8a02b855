package laplace

import "math"

// Function gives its value and its first three derivatives.
type Function func(x float64) (y, d1, d2, d3 float64)

func identity(x float64) (y, d1, d2, d3 float64) { return x, 1, 0, 0 }

func halfSquare(x float64) (y, d1, d2, d3 float64) { return x * x / 2, x, 1, 0 }

// Exp is e^x.
func Exp(x float64) (y, d1, d2, d3 float64) {
	y = math.Exp(x)
	return y, y, y, y
}

// Log is the natural logarithm.
func Log(x float64) (y, d1, d2, d3 float64) {
	r := 1 / x
	return math.Log(x), r, -r * r, 2 * r * r * r
}

// Tanh is the hyperbolic tangent.
func Tanh(x float64) (y, d1, d2, d3 float64) {
	y = math.Tanh(x)
	d1 = 1 - y*y
	return y, d1, -2 * y * d1, d1 * (6*y*y - 2)
}
