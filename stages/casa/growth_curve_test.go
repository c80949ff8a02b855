package casa

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/stock"
)

func TestCurveMatrixAndSlopesOnUnevenBins(t *testing.T) {
	const years, correlation, h = 0.6, -0.5, 1e-6
	edges, at := []float64{20, 25, 40, 43, 70, 100, 110, 150}, [4]float64{140, 0.45, 18, 0.06}
	matrix := func(p int, change float64) *curveMatrix {
		m := &curveMatrix{at: at}
		m.at[p] += change
		m.integrate(edges, years, correlation)
		return m
	}
	m, curve := matrix(0, 0), growth.Curve{Linf: at[0], K: at[1], LinfSD: at[2], KSD: at[3], Correlation: correlation}
	for from, want := range (growth.Model{Bins: stock.Bins{Edges: edges, Plus: true}, Curve: &curve}).Matrix(years) {
		if got := m.shares[from*len(edges):][:len(edges)]; floats.Distance(got, want, math.Inf(1)) > 1e-6 {
			t.Errorf("bin %d goes to %v, want %v", from, got, want)
		}
	}
	for p, got := range m.slopes {
		want := matrix(p, h).shares
		floats.Sub(want, matrix(p, -h).shares)
		floats.Scale(0.5/h, want)
		if floats.Distance(got, want, math.Inf(1)) > 1e-7 {
			t.Errorf("the slopes by parameter %d are %v, want %v", p, got, want)
		}
	}
}
