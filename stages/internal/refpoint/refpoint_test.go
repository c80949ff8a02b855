package refpoint

import (
	"math"
	"testing"
)

const m = 0.2 // natural mortality

var solver = Solver{SlopeStep: 1e-6, Halvings: 50}

// bevertonHolt is the yield per recruit of Beverton and Holt for fish that are
// caught from age 0 and weigh 1 − e^−Kt. With K = M it is
//
//	F/(F + M) − F/(F + M + K) = F M/((F + M)(F + 2M))
func bevertonHolt(f float64) float64 { return f * m / ((f + m) * (f + 2*m)) }

// withoutGrowth is the yield per recruit of fish that always weigh 1. It has no maximum.
func withoutGrowth(f float64) float64 { return f / (f + m) }

// spawnersLeft is the spawning potential ratio of those fish.
func spawnersLeft(f float64) float64 { return m / (f + m) }

func TestAgainstClosedForms(t *testing.T) {
	for _, grid := range [][]float64{{0, 3}, {0, 0.1, 0.25, 0.5, 1, 3}} {
		f, found := solver.FMax(bevertonHolt, grid)
		check(t, "F_max", f, found, math.Sqrt2*m, 1e-9)

		// The slope is M/(F + M)², so (F + M)² = 10 M².
		f, found = solver.F01(withoutGrowth, grid)
		check(t, "F_0.1", f, found, m*(math.Sqrt(10)-1), 1e-9)

		f, found = solver.FSPR(spawnersLeft, 0.4, grid)
		check(t, "F_40%", f, found, 1.5*m, 1e-14)
	}
}

// A central difference at the origin would give half the slope of this yield.
func TestYieldThatIsNotDefinedBelowZero(t *testing.T) {
	oneSided := solver
	oneSided.OriginStep = 1e-9
	f, found := oneSided.F01(func(f float64) float64 { return withoutGrowth(max(f, 0)) }, []float64{0, 3})
	check(t, "F_0.1", f, found, m*(math.Sqrt(10)-1), 1e-8)
}

func TestFirstOfSeveralPeaks(t *testing.T) {
	f, found := solver.FMax(math.Sin, []float64{0, 2, 4, 6, 8, 10})
	check(t, "F_max", f, found, math.Pi/2, 1e-9)
}

func TestPointBeyondTheGrid(t *testing.T) {
	if f, found := solver.FMax(withoutGrowth, []float64{0, 1, 2}); found || f != 2 {
		t.Errorf("got %g and %t, want the end of the grid and false", f, found)
	}
}

func check(t *testing.T, name string, got float64, found bool, want, tolerance float64) {
	t.Helper()
	if !found || !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.15g (found: %t), want %.15g within %g", name, got, found, want, tolerance)
	}
}
