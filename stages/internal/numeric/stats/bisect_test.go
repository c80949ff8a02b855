package stats

import (
	"math"
	"testing"
)

func TestBisectBracketsTheRootOfTwo(t *testing.T) {
	low, high := Bisect(0, 2, 30, func(x float64) bool { return x*x < 2 })
	if low >= math.Sqrt2 || high < math.Sqrt2 || high-low != 2.0/(1<<30) {
		t.Errorf("got %v to %v", low, high)
	}
}
