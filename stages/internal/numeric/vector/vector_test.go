package vector

import (
	"math"
	"testing"
)

func TestExpsAgreeWithMath(t *testing.T) {
	x := []float64{math.Inf(-1), -1e300, -746, 0, 710, 1e300, math.Inf(1)}
	for v := -745.0; v < 709; v += 0.0137 {
		x = append(x, v)
	}
	y := make([]float64, len(x))
	Exps(y, x, 1)
	for i := range x {
		if want := math.Exp(x[i]); y[i] != want && !(math.Abs(y[i]-want) <= 1e-15*min(y[i], want)+5e-324) {
			t.Fatalf("e^%v = %v, want %v", x[i], y[i], want)
		}
	}
	Exps(y[:1], []float64{math.NaN()}, 1)
	if !math.IsNaN(y[0]) {
		t.Errorf("e^NaN = %v", y[0])
	}
}

func TestShortSlicesPanic(t *testing.T) {
	long := make([]float64, 20)
	for name, call := range map[string]func(){
		"Mul":     func() { Mul(long, long, long[:19]) },
		"Combine": func() { Combine(new([Width]float64), long, 5, long[:2]) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("it read beyond a slice")
				}
			}()
			call()
		})
	}
}
