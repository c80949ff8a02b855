package meatanomaly

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/finding"
)

// smoothYear smooths monthly values, of which some may be nil. The year is laid
// out twice and the middle twelve months are kept, so that December leads into
// January.
func smoothYear(values [12]*float64, span float64) (smooth [12]float64, err error) {
	var x, y []float64
	for month := range 24 {
		if v := values[month%12]; v != nil {
			x = append(x, float64(month))
			y = append(y, *v)
		}
	}
	for month := 6; month < 18; month++ {
		value, ok := loess(x, y, span, float64(month))
		if !ok {
			return smooth, finding.OutOfRange.Invalidf("span", "With samples in %d months, a span of %g leaves too few of them for a quadratic around month %d.\n"+
				"Raise span.", len(x)/2, span, month%12+1)
		}
		smooth[month%12] = value
	}
	return smooth, nil
}

// loess is the value at x0 of a quadratic fitted by weighted least squares. A
// point at distance d has the weight (1 − (d/h)³)³, where h is the distance to
// the ⌊n × span⌋-th nearest. It fails if fewer than three points have weight.
func loess(x, y []float64, span, x0 float64) (float64, bool) {
	distances := make([]float64, len(x))
	for i := range x {
		distances[i] = math.Abs(x[i] - x0)
	}
	nearest := int(float64(len(x))*span + 1e-5) // so that 10 × 0.7 is 7
	if nearest < 3 {
		return 0, false
	}
	bandwidth := slices.Sorted(slices.Values(distances))[nearest-1]

	// Each row of the regression is multiplied by the root of its weight.
	var design, response []float64
	for i, d := range distances {
		if d < bandwidth {
			u := d / bandwidth
			rootWeight := math.Pow(1-u*u*u, 1.5)
			dx := x[i] - x0
			design = append(design, rootWeight, rootWeight*dx, rootWeight*dx*dx)
			response = append(response, rootWeight*y[i])
		}
	}
	n := len(response)
	if n < 3 {
		return 0, false
	}
	var coefficients mat.VecDense
	if err := coefficients.SolveVec(mat.NewDense(n, 3, design), mat.NewVecDense(n, response)); err != nil {
		return 0, false
	}
	return coefficients.AtVec(0), true
}
