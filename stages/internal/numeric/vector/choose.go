// Code generated from loops.go by go generate. DO NOT EDIT.

package vector

// Exps sets y to e^(c x).
func Exps(y, x []float64, c float64) {
	if len(x) < len(y) {
		panic(tooShort)
	}
	if wide {
		expsWide(y, x, c)
		return
	}
	exps(y, x, c)
}

// Scale sets y to c x.
func Scale(y, x []float64, c float64) {
	if len(x) < len(y) {
		panic(tooShort)
	}
	if wide {
		scaleWide(y, x, c)
		return
	}
	scale(y, x, c)
}

// Mul sets y to a b.
func Mul(y, a, b []float64) {
	if len(a) < len(y) || len(b) < len(y) {
		panic(tooShort)
	}
	if wide {
		mulWide(y, a, b)
		return
	}
	mul(y, a, b)
}

// AddScaled sets y to base + c x.
func AddScaled(y, base, x []float64, c float64) {
	if len(base) < len(y) || len(x) < len(y) {
		panic(tooShort)
	}
	if wide {
		addScaledWide(y, base, x, c)
		return
	}
	addScaled(y, base, x, c)
}

// AddTwoScaled adds c a and then d b to y.
func AddTwoScaled(y, a, b []float64, c, d float64) {
	if len(a) < len(y) || len(b) < len(y) {
		panic(tooShort)
	}
	if wide {
		addTwoScaledWide(y, a, b, c, d)
		return
	}
	addTwoScaled(y, a, b, c, d)
}

// AddCrossed adds c b to y and c a to z.
func AddCrossed(y, z, a, b []float64, c float64) {
	if len(z) < len(y) || len(a) < len(y) || len(b) < len(y) {
		panic(tooShort)
	}
	if wide {
		addCrossedWide(y, z, a, b, c)
		return
	}
	addCrossed(y, z, a, b, c)
}

// Chain adds adjoint × slope to y. A zero adjoint adds nothing, even at an infinite slope.
func Chain(y, adjoint, slope []float64) {
	if len(adjoint) < len(y) || len(slope) < len(y) {
		panic(tooShort)
	}
	if wide {
		chainWide(y, adjoint, slope)
		return
	}
	chain(y, adjoint, slope)
}

// SurvivorsAt sets survival to e^(−z date), and left to the numbers that survive to that share of the step.
func SurvivorsAt(left, survival, numbers, z []float64, date float64) {
	if len(survival) < len(left) || len(numbers) < len(left) || len(z) < len(left) {
		panic(tooShort)
	}
	if wide {
		survivorsAtWide(left, survival, numbers, z, date)
		return
	}
	survivorsAt(left, survival, numbers, z, date)
}

// SurvivorsAtBack is the adjoint of [SurvivorsAt].
func SurvivorsAtBack(byNumbers, byZ, ofLeft, left, survival []float64, date float64) {
	if len(byZ) < len(byNumbers) || len(ofLeft) < len(byNumbers) || len(left) < len(byNumbers) || len(survival) < len(byNumbers) {
		panic(tooShort)
	}
	if wide {
		survivorsAtBackWide(byNumbers, byZ, ofLeft, left, survival, date)
		return
	}
	survivorsAtBack(byNumbers, byZ, ofLeft, left, survival, date)
}

// ApplyMortality sets survival to e^−z, left to N e^−z and mean to N (1 − e^−z)/z.
func ApplyMortality(left, mean, survival, numbers, z []float64) {
	if len(mean) < len(left) || len(survival) < len(left) || len(numbers) < len(left) || len(z) < len(left) {
		panic(tooShort)
	}
	if wide {
		applyMortalityWide(left, mean, survival, numbers, z)
		return
	}
	applyMortality(left, mean, survival, numbers, z)
}

// ApplyMortalityBack is the adjoint of [ApplyMortality].
func ApplyMortalityBack(byNumbers, byZ, ofLeft, ofMean, left, mean, survival, numbers, z []float64) {
	if len(byZ) < len(byNumbers) || len(ofLeft) < len(byNumbers) || len(ofMean) < len(byNumbers) || len(left) < len(byNumbers) || len(mean) < len(byNumbers) || len(survival) < len(byNumbers) || len(numbers) < len(byNumbers) || len(z) < len(byNumbers) {
		panic(tooShort)
	}
	if wide {
		applyMortalityBackWide(byNumbers, byZ, ofLeft, ofMean, left, mean, survival, numbers, z)
		return
	}
	applyMortalityBack(byNumbers, byZ, ofLeft, ofMean, left, mean, survival, numbers, z)
}

// ApplyLowMortality takes numbers through z = m × natural + f × fishing + other, and sets their mean
// by the (4,4) Padé approximant of the exponential, which is accurate to 13 digits
// below z = 0.2. At a higher z it leaves the numbers unchanged, and sets mean to −z for the caller to finish.
func ApplyLowMortality(numbers, mean, natural, fishing, other []float64, m, f float64) {
	if len(mean) < len(numbers) || len(natural) < len(numbers) || len(fishing) < len(numbers) || len(other) < len(numbers) {
		panic(tooShort)
	}
	if wide {
		applyLowMortalityWide(numbers, mean, natural, fishing, other, m, f)
		return
	}
	applyLowMortality(numbers, mean, natural, fishing, other, m, f)
}

// BinEquilibrium finds one size bin's equilibrium, N = (recruits + arriving)/(1 − stay × survival),
// at each z = m + f × steps. It adds N × weighed to biomass, and the mean number × landed to yield.
func BinEquilibrium(survivors, yield, biomass, arriving, survival, weighed, steps []float64, recruits, stay, m, f, landed float64) {
	if len(yield) < len(survivors) || len(biomass) < len(survivors) || len(arriving) < len(survivors) || len(survival) < len(survivors) || len(weighed) < len(survivors) || len(steps) < len(survivors) {
		panic(tooShort)
	}
	if wide {
		binEquilibriumWide(survivors, yield, biomass, arriving, survival, weighed, steps, recruits, stay, m, f, landed)
		return
	}
	binEquilibrium(survivors, yield, biomass, arriving, survival, weighed, steps, recruits, stay, m, f, landed)
}
