// Code generated from loops.go by go generate. DO NOT EDIT.

package vector

import "golang.org/x/sys/cpu"

var wide = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func combineWide(sums *[Width]float64, rows []float64, stride int, weights []float64)

//go:noescape
func expsWide(y, x []float64, c float64)

//go:noescape
func scaleWide(y, x []float64, c float64)

//go:noescape
func mulWide(y, a, b []float64)

//go:noescape
func addScaledWide(y, base, x []float64, c float64)

//go:noescape
func addTwoScaledWide(y, a, b []float64, c, d float64)

//go:noescape
func addCrossedWide(y, z, a, b []float64, c float64)

//go:noescape
func chainWide(y, adjoint, slope []float64)

//go:noescape
func survivorsAtWide(left, survival, numbers, z []float64, date float64)

//go:noescape
func survivorsAtBackWide(byNumbers, byZ, ofLeft, left, survival []float64, date float64)

//go:noescape
func applyMortalityWide(left, mean, survival, numbers, z []float64)

//go:noescape
func applyMortalityBackWide(byNumbers, byZ, ofLeft, ofMean, left, mean, survival, numbers, z []float64)

//go:noescape
func applyLowMortalityWide(numbers, mean, natural, fishing, other []float64, m, f float64)

//go:noescape
func binEquilibriumWide(survivors, yield, biomass, arriving, survival, weighed, steps []float64, recruits, stay, m, f, landed float64)
