package population

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/stock"
)

// gonum's dense algebra is the reference for the banded products and the solve.
func TestGrowthAgainstDenseAlgebra(t *testing.T) {
	stagetest.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 8).Draw(t, "bins")
		shares, dense := make([][]float64, n), mat.NewDense(n, n, nil)
		for from := range shares {
			shares[from] = make([]float64, n)
			for to := from; to < n; to++ {
				shares[from][to] = float64(rapid.IntRange(0, 2).Draw(t, "share"))
			}
			shares[from][rapid.IntRange(from, n-1).Draw(t, "mode")]++
			floats.Scale(1/floats.Sum(shares[from]), shares[from])
			dense.SetCol(from, shares[from])
		}
		g := NewGrowth(shares)
		x := rapid.SliceOfN(rapid.Float64Range(0, 10), n, n).Draw(t, "x")
		survival := rapid.SliceOfN(rapid.Float64Range(0, 0.95), n, n).Draw(t, "survival")
		check := func(name string, got []float64, m mat.Matrix, v, plus []float64) {
			var want mat.VecDense
			want.MulVec(m, mat.NewVecDense(n, v))
			want.AddVec(&want, mat.NewVecDense(n, plus))
			if !floats.EqualApprox(got, want.RawVector().Data, 1e-12) {
				t.Fatalf("%s = %v, want %v", name, got, want.RawVector().Data)
			}
		}

		got, zero := slices.Clone(x), make([]float64, n)
		g.Apply(got, got)
		check("Apply", got, dense, x, zero)
		copy(got, x)
		g.ApplyTransposed(got, got)
		check("ApplyTransposed", got, dense.T(), x, zero)
		g.Equilibrium(got, survival, x)
		check("Equilibrium", got, dense, floats.MulTo(make([]float64, n), got, survival), x)
	})
}

func TestDeathsAndSurvivorsAddUp(t *testing.T) {
	const m, f = 0.2, 0.7
	rates := Gear{DiscardMortality: 0.2, Incidental: 0.1, Efficiency: 0.5}.Rates(0.8, 0.25)
	got := []float64{rates.Landed, rates.Discarded, rates.Incidental}
	if want := []float64{0.2, 0.12, 0.06}; !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("rates = %v, want %v", got, want)
	}
	z := m + f*rates.Total()
	if sum := math.Exp(-z) + Baranov(m, z) + Baranov(f*rates.Total(), z); math.Abs(sum-1) > 1e-15 {
		t.Errorf("the shares add up to %v", sum)
	}
	if got := Baranov(0, 0); got != 0 {
		t.Errorf("Baranov(0, 0) = %v", got)
	}
}

func TestShareAbove(t *testing.T) {
	got := ShareAbove(stock.Bins{Edges: []float64{80, 85, 90, 95}, Plus: true}, 89)
	if want := []float64{0, 0.2, 1, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
