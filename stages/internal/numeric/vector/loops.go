package vector

import "math"

// The generator reads this file. A function without a result is one loop over
// its first slice, and one with a result is inlined. Both may use arithmetic,
// math.FMA, math.RoundToEven, powerOfTwo, and an if that assigns to variables.
//
// In the adjoint of a loop, ofX is the derivative of the objective with respect to the
// output X, and byX is that with respect to the input X, to which the loop adds.
// z is the total mortality over a step, and N the numbers at its start.

// exps sets y to e^(c x).
func exps(y, x []float64, c float64) {
	for i := range y {
		y[i] = exp(c * x[i])
	}
}

// scale sets y to c x.
func scale(y, x []float64, c float64) {
	for i := range y {
		y[i] = c * x[i]
	}
}

// mul sets y to a b.
func mul(y, a, b []float64) {
	for i := range y {
		y[i] = a[i] * b[i]
	}
}

// addScaled sets y to base + c x.
func addScaled(y, base, x []float64, c float64) {
	for i := range y {
		y[i] = base[i] + c*x[i]
	}
}

// addTwoScaled adds c a and then d b to y.
func addTwoScaled(y, a, b []float64, c, d float64) {
	for i := range y {
		y[i] = y[i] + c*a[i] + d*b[i]
	}
}

// addCrossed adds c b to y and c a to z.
func addCrossed(y, z, a, b []float64, c float64) {
	for i := range y {
		y[i] += c * b[i]
		z[i] += c * a[i]
	}
}

// chain adds adjoint × slope to y. A zero adjoint adds nothing, even at an infinite slope.
func chain(y, adjoint, slope []float64) {
	for i := range y {
		sum := y[i]
		if adjoint[i] != 0 {
			sum += adjoint[i] * slope[i]
		}
		y[i] = sum
	}
}

// survivorsAt sets survival to e^(−z date), and left to the numbers that survive to that share of the step.
func survivorsAt(left, survival, numbers, z []float64, date float64) {
	for i := range left {
		s := exp(-z[i] * date)
		survival[i] = s
		left[i] = numbers[i] * s
	}
}

// survivorsAtBack is the adjoint of [SurvivorsAt].
func survivorsAtBack(byNumbers, byZ, ofLeft, left, survival []float64, date float64) {
	for i := range byNumbers {
		byNumbers[i] += ofLeft[i] * survival[i]
		byZ[i] -= ofLeft[i] * date * left[i]
	}
}

// Below smallZ, the mean survival (1 − e^−z)/z is taken from its series. A pulse
// of fishing has such a z at the sizes that it does not catch.
const smallZ = 1e-3

// meanSurvivalSeries is (1 − e^−z)/z to third order in z.
func meanSurvivalSeries(z float64) float64 { return 1 - z*(0.5-z*(1.0/6-z/24)) }

// applyMortality sets survival to e^−z, left to N e^−z and mean to N (1 − e^−z)/z.
func applyMortality(left, mean, survival, numbers, z []float64) {
	for i := range left {
		s := exp(-z[i])
		average := numbers[i] * (1 - s) / z[i]
		if z[i] < smallZ {
			average = numbers[i] * meanSurvivalSeries(z[i])
		}
		survival[i] = s
		left[i] = numbers[i] * s
		mean[i] = average
	}
}

// applyMortalityBack is the adjoint of [ApplyMortality].
func applyMortalityBack(byNumbers, byZ, ofLeft, ofMean, left, mean, survival, numbers, z []float64) {
	for i := range byNumbers {
		perZ := ofMean[i] / z[i]
		throughNumbers := perZ * (1 - survival[i])
		throughZ := perZ * (left[i] - mean[i])
		if z[i] < smallZ {
			throughNumbers = ofMean[i] * meanSurvivalSeries(z[i])
			throughZ = ofMean[i] * numbers[i] * (z[i]*(1.0/3-z[i]*0.125) - 0.5)
		}
		byNumbers[i] += ofLeft[i]*survival[i] + throughNumbers
		byZ[i] += throughZ - ofLeft[i]*left[i]
	}
}

// applyLowMortality takes numbers through z = m × natural + f × fishing + other, and sets their mean
// by the (4,4) Padé approximant of the exponential, which is accurate to 13 digits
// below z = 0.2. At a higher z it leaves the numbers unchanged, and sets mean to −z for the caller to finish.
func applyLowMortality(numbers, mean, natural, fishing, other []float64, m, f float64) {
	for i := range numbers {
		z := m*natural[i] + f*fishing[i] + other[i]
		z2 := z * z
		left := numbers[i]
		average := left * ((1680 + 40*z2) / (1680 + 840*z + z2*(180+20*z+z2)))
		left -= z * average
		if 0.2 <= z {
			left = numbers[i]
			average = -z
		}
		numbers[i] = left
		mean[i] = average
	}
}

// binEquilibrium finds one size bin's equilibrium, N = (recruits + arriving)/(1 − stay × survival),
// at each z = m + f × steps. It adds N × weighed to biomass, and the mean number × landed to yield.
func binEquilibrium(survivors, yield, biomass, arriving, survival, weighed, steps []float64, recruits, stay, m, f, landed float64) {
	for i := range survivors {
		z := m + f*steps[i]
		perZ := (recruits + arriving[i]) / ((1 - stay*survival[i]) * z) // one division serves N and Baranov's equation
		number := perZ * z
		survivors[i] = number * survival[i]
		biomass[i] += number * weighed[i]
		yield[i] += perZ * (1 - survival[i]) * landed
	}
}

// exp is e^x by the method of Shibata (2010), as in math.Exp: with x = k ln 2 + 16 r,
// a series gives e^r − 1, and four doublings of r give e^16r.
func exp(x float64) float64 {
	if x < -750 {
		x = -750
	}
	if 750 < x {
		x = 750
	}
	k := math.RoundToEven(x * (1 / ln2))
	r := math.FMA(k, -ln2Low, math.FMA(k, -ln2High, x)) * 0.0625
	y := math.FMA(r, 1.0/40320, 1.0/5040)
	y = math.FMA(y, r, 1.0/720)
	y = math.FMA(y, r, 1.0/120)
	y = math.FMA(y, r, 1.0/24)
	y = math.FMA(y, r, 1.0/6)
	y = math.FMA(y, r, 0.5)
	y = math.FMA(y, r, 1) * r
	y *= y + 2
	y *= y + 2
	y *= y + 2
	half := math.RoundToEven(k * 0.5) // 2^k alone could overflow
	return math.FMA(y, y+2, 1) * powerOfTwo(half) * powerOfTwo(k-half)
}

// The high part of ln 2 has few enough digits that its product with k is exact.
const (
	ln2     = 0.693147180559945309417232121458176568075500134360255254
	ln2High = 0.69314718055966295651160180568695068359375
	ln2Low  = ln2 - ln2High
)

// powerOfTwo is 2^k for a whole k within ±1022. The sum leaves the biased exponent in the lowest bits.
func powerOfTwo(k float64) float64 {
	return math.Float64frombits(math.Float64bits(k+(1<<52+1023)) << 52)
}
