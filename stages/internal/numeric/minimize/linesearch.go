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
	start := sample{0, s.current.f, floats.Dot(direction, s.current.g)}
	if !(start.slope < 0) {
		return false
	}
	try := func(step float64) sample {
		floats.AddScaledTo(s.trial.u, s.current.u, step, direction)
		if !s.evaluate(&s.trial) {
			return sample{step, math.Inf(1), 0}
		}
		return sample{step, s.trial.f, floats.Dot(direction, s.trial.g)}
	}
	rounding := 1e-12 * (1 + math.Abs(start.f))
	short := start                    // the longest step known to be too short
	long := sample{step: math.Inf(1)} // the shortest known to be too long
	step := min(1, s.longestFirstStep(direction))
	for range 30 {
		t := try(step)
		fellEnough := t.f <= start.f+1e-4*step*start.slope
		fellBySlope := t.f <= start.f+rounding && t.slope <= -0.8*start.slope
		switch {
		case !fellEnough && !fellBySlope:
			long = t
		case t.slope < 0.9*start.slope: // still steep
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

// longestFirstStep lets no coordinate move by more than the larger of 2 and
// its own size. A longer step can land on a plateau, such as a
// selectivity of zero everywhere, from which no gradient leads back.
func (s *search) longestFirstStep(direction []float64) float64 {
	longest := math.Inf(1)
	for k, d := range direction {
		longest = min(longest, max(2, math.Abs(s.current.u[k]))/math.Abs(d))
	}
	return longest
}
