package influence

import (
	"context"
	"fmt"
	"math"

	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/words"
)

// Shape is how an output responds to an assumption, near its value.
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

// The sizes of other moves, as multiples of [step].
const (
	nearest = 0.01 // tells a sharp curve from noise
	near    = 0.1  // tells a curve from a kink or a jump
	wide    = 10   // gives the trend of a noisy output or of a staircase
	far     = 40   // the last try at changing an output that seems flat
)

// negligible is a relative change in the output that a minimiser's tolerance can cause.
const negligible = 2e-6

// side is a subject and a direction in which to move it.
type side struct {
	*subject
	sign float64 // +1 or −1
}

func (x *subject) up() side   { return side{x, +1} }
func (x *subject) down() side { return side{x, -1} }

// trial runs the pipeline with the assumption moved by a number of steps to this side.
func (s side) trial(ctx context.Context, steps float64) Trial {
	return s.try(ctx, s.moved(s.sign*steps))
}

// slope is the secant over a number of steps to this side. It is NaN if that run gave no output.
func (s side) slope(ctx context.Context, steps float64) float64 {
	t := s.trial(ctx, steps)
	if t.Output == nil {
		return math.NaN()
	}
	return (*t.Output - s.ranking.Value) / (t.Value - s.Value)
}

// agree reports whether two slopes differ by at most a share of their mean size.
func agree(a, b, share float64) bool { return math.Abs(a-b) <= share*(math.Abs(a)+math.Abs(b))/2 }

// measure finds the shape, the slope, the elasticity and the error caused in the
// output. A smooth output takes two runs.
func (x *subject) measure(ctx context.Context) error {
	x.findSlope(ctx)
	x.Elasticity = nil
	if x.Slope != nil && x.ranking.Value != 0 {
		x.Elasticity = new(*x.Slope*x.Value/x.ranking.Value + 0) // adding zero drops the sign of −0
	}
	x.propagateSE(ctx)
	return x.err
}

// findSlope moves the assumption to each side that gives an output. A zero is
// lowered only if it cannot be raised.
func (x *subject) findSlope(ctx context.Context) {
	above := x.up().trial(ctx, 1)
	if x.Value == 0 && above.Output != nil {
		x.measureOneSide(ctx, x.up())
		return
	}
	below := x.down().trial(ctx, 1)
	switch {
	case x.actsAsKey(above, below):
		x.discrete = source.Key
	case above.Output != nil && below.Output != nil:
		x.measureBothSides(ctx)
	case above.Output != nil:
		x.measureOneSide(ctx, x.up())
	case below.Output != nil:
		x.measureOneSide(ctx, x.down())
	default:
		x.Shape = Failed
		x.discrete = x.useFromRefusals(ctx, above, below)
	}
}

// conclude records the result. A slope of NaN means that there is none.
func (x *subject) conclude(shape Shape, slope float64, note string) {
	x.Shape = shape
	x.Note = note
	x.Slope = nil
	if !math.IsNaN(slope) {
		x.Slope = &slope
	}
}

// isNegligible reports whether one step at this slope changes the output too little to show its shape.
func (x *subject) isNegligible(slope float64) bool {
	change := slope * (x.moved(1) - x.Value)
	return !x.rounded && math.Abs(change) < negligible*math.Abs(x.ranking.Value)
}

// central is the secant from a number of steps down to as many up. It is NaN if either run gave no output.
func (x *subject) central(ctx context.Context, steps float64) float64 {
	above := x.up().trial(ctx, steps)
	below := x.down().trial(ctx, steps)
	if above.Output == nil || below.Output == nil {
		return math.NaN()
	}
	return (*above.Output - *below.Output) / (above.Value - below.Value)
}

// measureBothSides finds the shape by comparing the secants on the two sides, first
// over one step and then, if that is not enough, over a tenth of a step.
func (x *subject) measureBothSides(ctx context.Context) {
	right := x.up().slope(ctx, 1)
	left := x.down().slope(ctx, 1)
	slope := x.central(ctx, 1)
	size := math.Abs(right) + math.Abs(left)
	if size == 0 {
		x.measureFlat(ctx, x.up(), x.down())
		return
	}
	isClearlySmooth := agree(right, left, 0.08) && !x.rounded && !x.mayBeNoise
	if isClearlySmooth || x.isNegligible(size) {
		x.conclude(Smooth, slope, "")
		return
	}

	nearRight := x.up().slope(ctx, near)
	nearLeft := x.down().slope(ctx, near)
	isStraightRight := agree(right, nearRight, 0.15)
	isStraightLeft := agree(left, nearLeft, 0.15)
	hasStraightSide := isStraightRight || isStraightLeft
	switch {
	case x.converges(ctx, 1, near):
		x.conclude(Smooth, x.central(ctx, near), "")
	case isStraightRight && isStraightLeft:
		note := fmt.Sprintf("The slope is %s below this value and %s above it; their mean is given.", words.Digits(left+0, 3), words.Digits(right+0, 3))
		x.conclude(Kink, (left+right)/2, note)
	case nearRight != 0 && agree(nearRight, nearLeft, 0.05) && hasStraightSide:
		x.conclude(Step, x.central(ctx, near), "The output jumps or bends within 1% of this value. The slope is that short of it.")
	case nearRight == 0, nearLeft == 0, x.rounded && hasStraightSide:
		x.measureJump(ctx)
	case x.converges(ctx, near, nearest):
		note := fmt.Sprintf("The output curves sharply, so the slope is true only for small moves. Over 1%% it is %s below this value and %s above it.", words.Digits(left+0, 3), words.Digits(right+0, 3))
		x.conclude(Smooth, x.central(ctx, nearest), note)
	default:
		// The scatter is the furthest that a small move lies from a line through the output's value.
		nearMove := math.Abs(x.moved(near) - x.Value)
		scatter := nearMove * max(math.Abs(nearRight-slope), math.Abs(nearLeft-slope), math.Abs(right-slope)/near)
		note := fmt.Sprintf("Small moves scatter the output by about %s, so the slope is taken over ±10%% and is rough.", words.Digits(scatter, 2))
		x.conclude(Noisy, x.central(ctx, wide), note)
	}
}

// converges reports whether the secants on the two sides approach one slope as a move
// gets ten times shorter. Those of a curve then come ten times closer, and those of a kink or of noise do not.
func (x *subject) converges(ctx context.Context, long, short float64) bool {
	right := x.up().slope(ctx, long)
	left := x.down().slope(ctx, long)
	shortRight := x.up().slope(ctx, short)
	shortLeft := x.down().slope(ctx, short)
	size := math.Abs(right) + math.Abs(left)
	keepsItsMean := math.Abs(shortRight+shortLeft-right-left) < 0.05*size
	sidesMeet := math.Abs(shortRight-shortLeft) < 0.15*size
	movesNearby := shortRight != 0 || shortLeft != 0
	return keepsItsMean && sidesMeet && movesNearby
}

// extrapolated is the slope for a move of zero, from the secants over a move and over a tenth of it.
func extrapolated(whole, tenth float64) float64 { return (tenth - near*whole) / (1 - near) }

// measureOneSide compares the secants over a whole step, over a tenth of one and, if
// those differ, over a hundredth. For a smooth output it extrapolates them to a move of zero.
func (x *subject) measureOneSide(ctx context.Context, s side) {
	x.OneSided = true
	whole := s.slope(ctx, 1)
	if whole == 0 {
		x.measureFlat(ctx, s)
		return
	}
	tenth := s.slope(ctx, near)
	// After a jump, a tenth of a step changes the output as much as a whole one does.
	mostOfChangeIsEarly := math.Abs(tenth*near) > 0.7*math.Abs(whole)
	allOfChangeIsEarly := agree(tenth*near, whole, 0.1)
	steepens := math.Abs(tenth) < math.Abs(whole) && tenth*whole > 0 // as x² does from zero
	switch {
	case x.isNegligible(whole):
		x.conclude(Smooth, whole, "")
	case tenth == 0, x.rounded && mostOfChangeIsEarly:
		x.measureJump(ctx)
	case agree(whole, tenth, 0.3):
		x.conclude(Smooth, extrapolated(whole, tenth), "")
	case allOfChangeIsEarly:
		x.measureJump(ctx)
	case agree(tenth, s.slope(ctx, nearest), 0.3):
		x.conclude(Smooth, extrapolated(tenth, s.slope(ctx, nearest)), "")
	case steepens:
		x.conclude(Smooth, extrapolated(whole, tenth), "")
	default:
		x.conclude(Noisy, s.slope(ctx, wide), "Small moves do not agree, so the slope is taken over a move ten times as long and is rough.")
	}
}

// measureFlat tries larger moves, after one step did not change the output.
func (x *subject) measureFlat(ctx context.Context, sides ...side) {
	for _, steps := range []float64{wide, far} {
		for _, s := range sides {
			if slope := s.slope(ctx, steps); slope == 0 || math.IsNaN(slope) {
				continue
			}
			// Beyond a cap or a floor the output keeps changing. Beyond a jump it is level again.
			there := s.trial(ctx, steps)
			beyond := s.trial(ctx, steps+near)
			keepsChanging := beyond.Output != nil && *beyond.Output != *there.Output
			if keepsChanging && !x.rounded {
				x.conclude(Flat, 0, "It has no effect here, but "+there.describe()+".")
			} else {
				x.conclude(Step, 0, "A step function, level here: "+there.describe()+".")
			}
			return
		}
	}
	if x.rounded {
		x.conclude(Step, 0, "It is rounded or compared, so the output can only jump. No move that was tried made it.")
	} else {
		x.conclude(Flat, 0, "")
	}
}

// measureJump is for an output that jumps within one step. It has no slope, unless
// it is a staircase, as a share of random draws is. That has a trend over a wide move.
func (x *subject) measureJump(ctx context.Context) {
	note := "A step function: " + x.nearestChange(x.ranking.Value).describe() + "."
	right := x.up().slope(ctx, wide)
	left := x.down().slope(ctx, wide)
	if right != 0 && agree(right, left, 0.7) {
		x.conclude(Step, x.central(ctx, wide), note+" The slope is the trend over ±10%.")
	} else {
		x.conclude(Step, math.NaN(), note)
	}
}

// describe states a trial that gave an output, for a note.
func (t *Trial) describe() string {
	return fmt.Sprintf("at %s the output is %s", words.Digits(t.Value, 5), words.Number(*t.Output))
}

// propagateSE finds the error that a variable's standard error causes in the output.
// It is |slope| × se if the output is smooth. Otherwise it is half the change from one
// se below to one above, or the change on one side if the other gives no output.
func (x *subject) propagateSE(ctx context.Context) {
	if x.SE == nil || x.Shape == Failed {
		return
	}
	se := *x.SE
	if x.Shape == Smooth || se == 0 {
		x.OutputSE = new(math.Abs(orZero(x.Slope)) * se)
		return
	}
	above := x.try(ctx, x.Value+se).Output
	below := x.try(ctx, x.Value-se).Output
	switch {
	case above != nil && below != nil:
		x.OutputSE = new(math.Abs(*above-*below) / 2)
	case above != nil:
		x.OutputSE = new(math.Abs(*above - x.ranking.Value))
	case below != nil:
		x.OutputSE = new(math.Abs(*below - x.ranking.Value))
	}
}
