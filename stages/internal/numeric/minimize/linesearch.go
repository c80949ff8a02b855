package minimize

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// lineSearch leaves in s.trial a point along the direction that meets the
// Wolfe conditions, and reports whether it found one. Where the change in the
// objective is lost in rounding, the slope decides (Hager and Zhang 2005).
func (s *search) lineSearch(direction []float64) bool {
	type sample struct{ step, f, slope float64 }
	start := sample{0, s.at.f, floats.Dot(direction, s.at.g)}
	if !(start.slope < 0) {
		return false
	}
	try := func(step float64) sample {
		floats.AddScaledTo(s.trial.u, s.at.u, step, direction)
		if !s.evaluate(&s.trial) {
			return sample{step, math.Inf(1), 0}
		}
		return sample{step, s.trial.f, floats.Dot(direction, s.trial.g)}
	}
	rounding := 1e-12 * (1 + math.Abs(start.f))
	short, long := start, sample{step: math.Inf(1)}
	step := min(1, s.reach(direction))
	for range 30 {
		t := try(step)
		lower := t.f <= start.f+1e-4*step*start.slope || (t.f <= start.f+rounding && t.slope <= -0.8*start.slope)
		switch {
		case !lower:
			long = t
		case t.slope < 0.9*start.slope:
			short = t
		default:
			return true
		}
		if math.IsInf(long.step, 1) {
			step *= 4
			continue
		}
		// The minimum of the parabola through the two ends, kept away from both.
		width := long.step - short.step
		fraction := -short.slope * width / (2 * (long.f - short.f - short.slope*width))
		if !(fraction > 0.1) {
			fraction = 0.1
		}
		step = short.step + min(fraction, 0.7)*width
	}
	return short.step > 0 && try(short.step).f < start.f
}

// reach is the longest first step: no parameter moves by more than 2, or by
// more than its own size. A longer leap can land on a plateau, such as a
// selectivity of zero everywhere, from which no gradient leads back.
func (s *search) reach(direction []float64) float64 {
	reach := math.Inf(1)
	for k, d := range direction {
		reach = min(reach, max(2, math.Abs(s.at.u[k]))/math.Abs(d))
	}
	return reach
}
