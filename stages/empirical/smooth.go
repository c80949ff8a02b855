package empirical

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/gam"
)

const (
	minSmoothBins = 5
	maxBasis      = 10 // mgcv's default
)

// smooth fits a spline to F at size, and takes its peak as the fully recruited
// F. The model is quasi-Poisson with the abundances as weights, which is to fit
// the numbers landed with abundance as their exposure.
func (a *Args) smooth(year *Year, sizes []Size) error {
	var rows []*Size
	var heights, f, weights []float64
	for k := range sizes {
		if s := &sizes[k]; s.F != nil {
			rows, heights, f, weights = append(rows, s), append(heights, a.Bins.Middle(k)), append(f, *s.F), append(weights, s.Number/year.Abundance)
		}
	}
	if len(rows) == 0 {
		return nil
	}
	smooth, err := spline(heights, f, weights)
	if err != nil {
		return err
	}
	peak := slices.Max(smooth)
	year.FullF = &peak
	fishable := 0.0
	for i, row := range rows {
		if row.SmoothF = &smooth[i]; peak > 0 {
			row.Selectivity, year.Fishable = new(smooth[i]/peak), &fishable
			fishable += *row.Selectivity * row.Number
		}
	}
	return nil
}

// peakOfCommonSizes is the highest smoothed F in the bins that each hold 0.1% or
// more of the abundance. In rarer ones F is a ratio of two guesses.
func peakOfCommonSizes(year Year, sizes []Size) (peak float64, ok bool) {
	for _, s := range sizes {
		if s.SmoothF != nil && s.Number >= 0.001*year.Abundance {
			peak, ok = max(peak, *s.SmoothF), true
		}
	}
	return peak, ok
}

func spline(x, y, weights []float64) ([]float64, error) {
	if slices.Max(y)-slices.Min(y) <= 1e-9*slices.Max(y) {
		return y, nil
	}
	if len(x) < minSmoothBins {
		return nil, fmt.Errorf("a smooth needs %d bins with animals in them", minSmoothBins)
	}
	_, design, err := gam.NewBasis(gam.Formula{{Variables: []string{"size"}, K: min(maxBasis, len(x)-1)}},
		gam.Data{Rows: len(x), Variables: map[string]gam.Variable{"size": {Values: x}}})
	if err != nil {
		return nil, err
	}
	model, err := gam.Fit(gam.QuasiPoisson, design, y, weights, nil)
	if err != nil {
		return nil, err
	}
	return model.Means(design), nil
}
