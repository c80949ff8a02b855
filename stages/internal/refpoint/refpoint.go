// Package refpoint defines the per-recruit reference points F_max, F_0.1 and
// F_%SPR, and solves for them. Each model supplies its own curves of yield and
// of spawning potential against F.
package refpoint

import "github.com/pecten-engine/pecten/stages/internal/numeric/stats"

// Curve is a quantity in equilibrium as a function of fishing mortality.
type Curve func(f float64) float64

// Solver contains the numerical settings of a model's reference points. They
// decide the last digits of each result.
//
// Each method searches a grid of increasing values of F, which may be only the
// two ends of a bracket. If the point is not reached on the grid, the method
// returns the grid's last value and false.
type Solver struct {
	// SlopeStep is h in the central difference (y(F + h) − y(F − h))/2h.
	SlopeStep float64
	// OriginStep is for a yield that is not defined below F = 0. If it is set,
	// the slope at the origin is y(OriginStep)/OriginStep.
	OriginStep float64
	// Halvings is how many times the grid's interval that contains the point is halved.
	Halvings int
}

// FMax is the first F at which the yield y stops rising.
//
//	y′(F) = 0
func (s Solver) FMax(yield Curve, grid []float64) (f float64, found bool) {
	return s.fallsTo(0, s.slope(yield), grid)
}

// F01 is the first F at which the slope of the yield is a tenth of that at the origin.
//
//	y′(F) = 0.1 y′(0)
func (s Solver) F01(yield Curve, grid []float64) (f float64, found bool) {
	return s.fallsTo(0.1*s.slopeAtOrigin(yield), s.slope(yield), grid)
}

// FSPR is the first F at which the spawning potential ratio falls to a target,
// such as 0.4. The ratio is spawning per recruit over its unfished value.
func (s Solver) FSPR(ratio Curve, target float64, grid []float64) (f float64, found bool) {
	return s.fallsTo(target, ratio, grid)
}

// fallsTo finds where a curve that starts above a level first reaches it. It
// steps along the grid, and then bisects the interval that it stopped in.
func (s Solver) fallsTo(level float64, curve Curve, grid []float64) (f float64, found bool) {
	isAbove := func(f float64) bool { return curve(f) > level }
	for i := 1; i < len(grid); i++ {
		if !isAbove(grid[i]) {
			_, high := stats.Bisect(grid[i-1], grid[i], s.Halvings, isAbove)
			return high, true
		}
	}
	return grid[len(grid)-1], false
}

func (s Solver) slope(y Curve) Curve {
	h := s.SlopeStep
	return func(f float64) float64 { return (y(f+h) - y(f-h)) / (2 * h) }
}

func (s Solver) slopeAtOrigin(y Curve) float64 {
	if s.OriginStep > 0 {
		return y(s.OriginStep) / s.OriginStep
	}
	return s.slope(y)(0)
}
