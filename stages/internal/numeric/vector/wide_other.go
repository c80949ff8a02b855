// Code generated from loops.go by go generate. DO NOT EDIT.

//go:build !amd64

package vector

const wide = false

func combineWide(sums *[Width]float64, rows []float64, stride int, weights []float64) {}

func expsWide(y, x []float64, c float64) {}

func scaleWide(y, x []float64, c float64) {}

func mulWide(y, a, b []float64) {}

func addScaledWide(y, base, x []float64, c float64) {}

func addTwoScaledWide(y, a, b []float64, c, d float64) {}

func addCrossedWide(y, z, a, b []float64, c float64) {}

func chainWide(y, adjoint, slope []float64) {}

func survivorsAtWide(left, survival, numbers, z []float64, date float64) {}

func survivorsAtBackWide(byNumbers, byZ, ofLeft, left, survival []float64, date float64) {}

func applyMortalityWide(left, mean, survival, numbers, z []float64) {}

func applyMortalityBackWide(byNumbers, byZ, ofLeft, ofMean, left, mean, survival, numbers, z []float64) {
}

func applyLowMortalityWide(numbers, mean, natural, fishing, other []float64, m, f float64) {}

func binEquilibriumWide(survivors, yield, biomass, arriving, survival, weighed, steps []float64, recruits, stay, m, f, landed float64) {
}
