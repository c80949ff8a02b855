package autodiff

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
)

var point = []float64{0.5, 2, 1.5, 3}

// Each case gives the last element of its result at point, worked by hand.
var cases = []struct {
	name string
	f    func(Vec) Vec
	last float64
}{
	{"add", func(x Vec) Vec { return x.Slice(0, 2).Add(x.Slice(2, 4)) }, 5},
	{"scalar minus vector", func(x Vec) Vec { return x.At(0).Sub(x) }, -2.5},
	{"vector times scalar", func(x Vec) Vec { return x.Mul(x.At(1)) }, 6},
	{"div", func(x Vec) Vec { return x.At(2).Div(x) }, 0.5},
	{"affine", func(x Vec) Vec { return x.Scale(2).Shift(1).Neg() }, -7},
	{"exp", Vec.Exp, math.E * math.E * math.E},
	{"expm1", Vec.Expm1, math.E*math.E*math.E - 1},
	{"log", Vec.Log, 1.0986122886681098},
	{"log1p", Vec.Log1p, 2 * math.Ln2},
	{"square", Vec.Square, 9},
	{"sqrt", Vec.Sqrt, 1.7320508075688772},
	{"logistic", Vec.Logistic, 0.9525741268224334},
	{"normal", Vec.NormalCDF, 0.9986501019683699},
	{"floor", func(x Vec) Vec { return x.AtLeast(1) }, 3},
	{"gather", func(x Vec) Vec { return x.Gather([]int{1, 3, 1}) }, 2},
	{"concat", func(x Vec) Vec { return x.Tape().Concat(x, x.Slice(0, 0), x.At(2)) }, 1.5},
	{"mean", Vec.Mean, 1.75},
	{"max", Vec.Max, 3},
	{"dot", func(x Vec) Vec { return x.Dot(x) }, 15.5},
	{"unused infinite slope", func(x Vec) Vec { return x.Sub(x.At(0)).Sqrt().At(1).Square() }, 1.5},
}

func TestValuesAndGradients(t *testing.T) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			y := c.f(new(Tape).Vector(point)).Values()
			if got := y[len(y)-1]; !(math.Abs(got-c.last) <= 1e-12) {
				t.Errorf("got %v, want %v", got, c.last)
			}
			// Unequal weights tell the elements' derivatives apart.
			weights := []float64{1, -2, 3, 5, 7}[:len(y)]
			f := Gradient(func(x Vec) Vec { return c.f(x).Dot(x.Tape().Vector(weights)).Square() })
			gradtest.Check(t, f, point)
			grad := make([]float64, len(point))
			if n := testing.AllocsPerRun(3, func() { f(point, grad) }); n > 0 {
				t.Errorf("a warm tape allocates %v times", n)
			}
		})
	}
}

func TestTapeGrowsDuringAnEvaluation(t *testing.T) {
	gradtest.Check(t, Gradient(func(x Vec) Vec {
		y := x
		for range 500 {
			y = y.Mul(x).Log1p()
		}
		return y.Sum()
	}), point)
}
