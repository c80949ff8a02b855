package equilibrium

import (
	"math"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
)

// Grid is evenly spaced values of F from zero.
type Grid struct{ Max, Step float64 }

// Len is the number of values.
func (g Grid) Len() int { return int(math.Round(g.Max/g.Step)) + 1 }

// F is the i-th value. Rounding lets a pipeline look up 0.3 and not 0.30000000000000004.
func (g Grid) F(i int) float64 { return math.Round(float64(i)*g.Step*1e12) / 1e12 }

// Check reports a grid that does not end at its maximum, or that is too coarse or too fine.
func (g Grid) Check() error {
	if g.Len() < 6 || math.Abs(g.F(g.Len()-1)-g.Max) > 1e-9 {
		return finding.ConflictingArguments.Invalidf("f_step",
			"max_f (%g) must be a whole number of steps of %g, and at least five steps.\nChange max_f or f_step.", g.Max, g.Step)
	}
	return capacity.Count("f_step", g.Len()-1, mostSteps, "steps of F")
}

const mostSteps = 50_000
