package autodiff

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
)

// Map applies to each element a function that gives its value and its slope.
func (v Vec) Map(f func(x float64) (y, slope float64)) Vec {
	y, slope := v.tape.Zeros(v.Len()), v.tape.Zeros(v.Len())
	into, slopes := y.Values(), slope.Values()
	for k, x := range v.Values() {
		into[k], slopes[k] = f(x)
	}
	v.tape.Record(chain, y, v, slope)
	return y
}

// Exp is e^v.
func (v Vec) Exp() Vec {
	y := v.tape.Zeros(v.Len())
	vector.Exps(y.Values(), v.Values(), 1)
	v.tape.Record(chain, y, v, y)
	return y
}

// Expm1 is e^v − 1, accurate near zero.
func (v Vec) Expm1() Vec {
	return v.Map(func(x float64) (float64, float64) {
		y := math.Expm1(x)
		return y, y + 1
	})
}

// Log is the natural logarithm.
func (v Vec) Log() Vec {
	return v.Map(func(x float64) (float64, float64) { return math.Log(x), 1 / x })
}

// Log1p is ln(1 + v), accurate near zero.
func (v Vec) Log1p() Vec {
	return v.Map(func(x float64) (float64, float64) { return math.Log1p(x), 1 / (1 + x) })
}

// Square is v².
func (v Vec) Square() Vec { return v.Mul(v) }

// Sqrt is √v.
func (v Vec) Sqrt() Vec {
	return v.Map(func(x float64) (float64, float64) {
		y := math.Sqrt(x)
		return y, 0.5 / y
	})
}

// Logistic is 1 / (1 + e^−v).
func (v Vec) Logistic() Vec {
	return v.Map(func(x float64) (float64, float64) {
		y := 1 / (1 + math.Exp(-x))
		return y, y * (1 - y)
	})
}

// NormalCDF is Φ(v), the standard normal distribution function.
func (v Vec) NormalCDF() Vec {
	return v.Map(func(x float64) (float64, float64) {
		return math.Erfc(-x/math.Sqrt2) / 2, math.Exp(-x*x/2) / (math.Sqrt2 * math.SqrtPi)
	})
}

// AtLeast is the greater of v and floor.
func (v Vec) AtLeast(floor float64) Vec {
	return v.Map(func(x float64) (float64, float64) {
		if x < floor {
			return floor, 0
		}
		return x, 1
	})
}
