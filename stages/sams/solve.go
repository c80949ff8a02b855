package sams

import "math"

// tolerance is the relative error within which a target counts as met.
const tolerance = 1e-8

// line is a linear approximation of a function, which gives the first guess.
type line struct{ intercept, slope float64 }

// solve finds the x from 0 to maxX at which the increasing function at meets a
// target. If there is none, it stops at the nearer end and reports a miss. Its
// last call of the function is at the answer, so the beds are left in that state.
// It takes secant steps, and bisects when a step would leave the bracket or
// progress is slow.
func solve(target, maxX float64, rough line, at func(x float64) float64) (attempt, error) {
	const secantSteps, mostSteps = 12, 2000
	low, high := math.Inf(-1), math.Inf(1) // the nearest x tried on each side
	lastX, lastY := 0.0, rough.intercept
	x := 0.0
	if guess := (target - rough.intercept) / rough.slope; guess > 0 {
		x = min(guess, maxX)
	}
	for i := range mostSteps {
		y := at(x)
		switch {
		case math.Abs(y-target) <= tolerance*target:
			return attempt{achieved: y}, nil
		case y < target && x == maxX, y > target && x == 0:
			return attempt{achieved: y, missed: true}, nil
		case y < target:
			low = x
		default:
			high = x
		}
		next := x + (target-y)*(x-lastX)/(y-lastY)
		if i >= secantSteps || !(low < next && next < high) {
			next = (low + high) / 2 // infinite until both sides are known, which tries the end
		}
		lastX, lastY = x, y
		x = min(max(next, 0), maxX)
	}
	return attempt{}, targetNotSolved.Failf("No fishing mortality was found that gives the target of %g.\nCheck the units of the stock and of the target.", target)
}
