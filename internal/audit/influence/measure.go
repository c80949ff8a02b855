package influence

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/pecten-engine/pecten/internal/words"
)

// Shape is how an output answers to an assumption, near its value.
type Shape string

// The shapes.
const (
	Smooth Shape = "smooth"
	Flat   Shape = "flat"   // no move changed the output
	Kink   Shape = "kink"   // the slope differs on the two sides
	Step   Shape = "step"   // the output jumps
	Noisy  Shape = "noisy"  // it scatters, as a sampler's result does
	Failed Shape = "failed" // no move gave an output
)

// Moves, in steps.
const (
	near = 0.1
	wide = 10
	far  = 40
)

// negligible is a relative change in the output that a minimiser's tolerance can cause.
const negligible = 2e-6

// side is the output's answer to a move in one direction.
type side struct {
	*subject
	sign float64
}

// slope is the secant over so many steps; NaN if that run gave nothing.
func (s side) slope(ctx context.Context, steps float64) float64 {
	t := s.try(ctx, s.moved(s.sign*steps))
	if t.Output == nil {
		return math.NaN()
	}
	return (*t.Output - s.ranking.Value) / (t.Value - s.Value)
}

// agree holds if two slopes differ by at most a share of their mean size.
func agree(a, b, share float64) bool { return math.Abs(a-b) <= share*(math.Abs(a)+math.Abs(b))/2 }

// measure finds the shape and the slope. A smooth output takes two runs.
func (x *subject) measure(ctx context.Context) error {
	if x.discrete != "" {
		return nil
	}
	up, down := side{x, 1}, side{x, -1}
	above := x.try(ctx, x.moved(1))
	if x.Value == 0 && above.Output != nil {
		x.oneSided(ctx, up)
	} else {
		switch below := x.try(ctx, x.moved(-1)); {
		case above.Output != nil && below.Output != nil:
			x.twoSided(ctx, up, down)
		case above.Output != nil:
			x.oneSided(ctx, up)
		case below.Output != nil:
			x.oneSided(ctx, down)
		default:
			x.Shape, x.discrete = Failed, x.refusedAs(ctx, above, below)
		}
	}
	x.Elasticity = nil
	if x.Slope != nil && x.ranking.Value != 0 {
		x.Elasticity = new(*x.Slope*x.Value/x.ranking.Value + 0) // adding zero drops the sign of −0
	}
	x.propagate(ctx)
	return x.err
}

func (x *subject) found(shape Shape, slope float64, note string) {
	if x.Shape, x.Slope, x.Note = shape, &slope, note; math.IsNaN(slope) {
		x.Slope = nil
	}
}

func (x *subject) isNegligible(slope float64) bool {
	return !x.rounded && math.Abs(slope*(x.moved(1)-x.Value)) < negligible*math.Abs(x.ranking.Value)
}

// central is the secant between so many steps down and up.
func (x *subject) central(ctx context.Context, steps float64) float64 {
	above, below := x.try(ctx, x.moved(steps)), x.try(ctx, x.moved(-steps))
	if above.Output == nil || below.Output == nil {
		return math.NaN()
	}
	return (*above.Output - *below.Output) / (above.Value - below.Value)
}

func (x *subject) twoSided(ctx context.Context, up, down side) {
	right, left := up.slope(ctx, 1), down.slope(ctx, 1)
	slope, size := x.central(ctx, 1), math.Abs(right)+math.Abs(left)
	switch {
	case size == 0:
		x.flat(ctx, up, down)
		return
	case x.isNegligible(size), agree(right, left, 0.08) && !x.rounded && !x.suspect:
		x.found(Smooth, slope, "")
		return
	}
	// Over a tenth of the step, a curve's two slopes come ten times closer, and a kink's do not.
	nearRight, nearLeft := up.slope(ctx, near), down.slope(ctx, near)
	straightRight, straightLeft := agree(right, nearRight, 0.15), agree(left, nearLeft, 0.15)
	switch {
	case math.Abs(nearRight+nearLeft-right-left) < 0.05*size && math.Abs(nearRight-nearLeft) < 0.15*size && (nearRight != 0 || nearLeft != 0):
		x.found(Smooth, x.central(ctx, near), "")
	case straightRight && straightLeft:
		x.found(Kink, (left+right)/2, fmt.Sprintf("The slope is %s below this value and %s above it; their mean is given.", words.Digits(left+0, 3), words.Digits(right+0, 3)))
	case nearRight != 0 && agree(nearRight, nearLeft, 0.05) && (straightRight || straightLeft):
		x.found(Step, x.central(ctx, near), "The output jumps or bends within 1% of this value. The slope is that short of it.")
	case nearRight == 0 || nearLeft == 0 || (x.rounded && (straightRight || straightLeft)):
		x.steps(ctx)
	default:
		x.found(Noisy, x.central(ctx, wide), "")
		// The scatter is the furthest that a small move lies from a line through the output's value.
		scatter := math.Abs(x.moved(near)-x.Value) * max(math.Abs(nearRight-slope), math.Abs(nearLeft-slope), math.Abs(right-slope)/near)
		x.Note = fmt.Sprintf("Small moves scatter the output by about %s, so the slope is taken over ±10%% and is rough.", words.Digits(scatter, 2))
	}
}

// oneSided extrapolates the secants over a step and over a tenth of one to no step.
func (x *subject) oneSided(ctx context.Context, s side) {
	x.OneSided = true
	whole := s.slope(ctx, 1)
	if whole == 0 {
		x.flat(ctx, s)
		return
	}
	switch tenth := s.slope(ctx, near); {
	case x.isNegligible(whole):
		x.found(Smooth, whole, "")
	case tenth == 0, math.Abs(tenth*near) > 0.7*math.Abs(whole) && x.rounded:
		x.steps(ctx)
	case agree(whole, tenth, 0.3), math.Abs(tenth) < math.Abs(whole) && tenth*whole > 0:
		x.found(Smooth, (tenth-near*whole)/(1-near), "")
	case agree(tenth*near, whole, 0.1):
		x.steps(ctx)
	default:
		x.found(Noisy, s.slope(ctx, wide), "Small moves do not agree, so the slope is taken over a move ten times as long and is rough.")
	}
}

// flat looks further for a change, where a step made none.
func (x *subject) flat(ctx context.Context, sides ...side) {
	for _, steps := range []float64{wide, far} {
		for _, s := range sides {
			if slope := s.slope(ctx, steps); slope == 0 || math.IsNaN(slope) {
				continue
			}
			// Past a cap or a floor the output moves on; past a step it stays.
			if there, beyond := x.try(ctx, x.moved(s.sign*steps)), x.try(ctx, x.moved(s.sign*(steps+near))); !x.rounded && beyond.Output != nil && *beyond.Output != *there.Output {
				x.found(Flat, 0, "It has no effect here, but "+x.change(&there)+".")
			} else {
				x.found(Step, 0, "A step function, level here: "+x.change(&there)+".")
			}
			return
		}
	}
	if x.rounded {
		x.found(Step, 0, "It is rounded or compared, so the output can only jump. No move that was tried made it.")
	} else {
		x.found(Flat, 0, "")
	}
}

// steps reports a jump within one step. A staircase, as a share of draws is, has a trend over a wide move.
func (x *subject) steps(ctx context.Context) {
	note := "A step function: " + x.change(x.nearestChange(x.ranking.Value)) + "."
	if right, left := (side{x, 1}).slope(ctx, wide), (side{x, -1}).slope(ctx, wide); right != 0 && agree(right, left, 0.7) {
		x.found(Step, x.central(ctx, wide), note+" The slope is the trend over ±10%.")
	} else {
		x.found(Step, math.NaN(), note)
	}
}

func (x *subject) change(t *Trial) string {
	return fmt.Sprintf("at %s the output is %s", words.Digits(t.Value, 5), words.Number(*t.Output))
}

// propagate finds the error that a variable gives the output: |slope| × se if it
// is smooth, and otherwise half the change from one se below to one above.
func (x *subject) propagate(ctx context.Context) {
	switch {
	case x.SE == nil || x.Shape == Failed:
	case x.Shape == Smooth || *x.SE == 0:
		x.OutputSE = new(math.Abs(or(x.Slope)) * *x.SE)
	default:
		above, below := x.try(ctx, x.Value+*x.SE).Output, x.try(ctx, x.Value-*x.SE).Output
		if above != nil && below != nil {
			x.OutputSE = new(math.Abs(*above-*below) / 2)
		} else if one := cmp.Or(above, below); one != nil {
			x.OutputSE = new(math.Abs(*one - x.ranking.Value))
		}
	}
}
