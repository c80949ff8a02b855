package klamz

import (
	"math"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// meanLevel is the mean over a year of a stock that starts at 1 and changes at
// the rate x, with its derivative.
//
//	(e^x − 1)/x
func meanLevel(x float64) (level, slope float64) {
	if math.Abs(x) < 1e-3 { // the Taylor series avoids cancellation
		return 1 + x*(1.0/2+x*(1.0/6+x*(1.0/24+x/120))), 1.0/2 + x*(1.0/3+x*(1.0/8+x/30))
	}
	change := math.Expm1(x)
	return change / x, (change + 1 - change/x) / x
}

// catchEquation is the generalised catch equation, in which the stock grows as
// it is fished. Its net rate of change is X = G − M − F, where G is its
// instantaneous rate of growth in weight. All are per year.
type catchEquation struct {
	maxF float64
	// direction is forward if the catch is a share of the stock at the start of
	// the year, and backward if it is a share of the stock at the end.
	direction float64
}

const forward, backward = 1, -1

// share is catch/stock at an F, with its derivatives. gain is G − M.
//
//	F × (e^X − 1)/X
//
// In the backward direction, −X takes the place of X.
func (c catchEquation) share(f, gain float64) (share, dF, dGain float64) {
	level, slope := meanLevel(c.direction * (gain - f))
	dGain = f * c.direction * slope
	return f * level, level - dGain, dGain
}

// solve returns the F that takes a target share of the stock, or maxF if even that takes
// too little. It takes Newton steps, and goes to the middle of the bracket if one would leave it.
func (c catchEquation) solve(target, gain float64) float64 {
	if most, _, _ := c.share(c.maxF, gain); !(target < most) {
		return c.maxF
	}
	low, high := 0.0, c.maxF
	f := min(target, c.maxF/2)
	for range 100 {
		share, slope, _ := c.share(f, gain)
		if share < target {
			low = f
		} else {
			high = f
		}
		step := (target - share) / slope
		if math.Abs(step) <= 1e-9*f { // the next step would be below rounding
			return f + step
		}
		f += step
		if !(f > low && f < high) {
			f = (low + high) / 2
		}
	}
	return f
}

// fishingMortality is solve on the tape, differentiated implicitly.
func (c catchEquation) fishingMortality(catch float64, stock, gain ad.Vec) ad.Vec {
	return stock.Map2(gain, func(stock, gain float64) (f, dStock, dGain float64) {
		f = c.solve(catch/stock, gain)
		if f == c.maxF {
			return f, 0, 0
		}
		share, shareByF, shareByGain := c.share(f, gain)
		return f, -share / stock / shareByF, -shareByGain / shareByF
	})
}
