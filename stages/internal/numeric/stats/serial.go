package stats

import "gonum.org/v1/gonum/stat"

// Autocorrelation is the sample autocorrelation at lag one, as R's acf gives
// it. It is zero for a series that does not vary.
func Autocorrelation(x []float64) float64 {
	mean := stat.Mean(x, nil)
	var products, squares float64
	for i, value := range x {
		squares += (value - mean) * (value - mean)
		if i > 0 {
			products += (value - mean) * (x[i-1] - mean)
		}
	}
	if squares == 0 {
		return 0
	}
	return products / squares
}
