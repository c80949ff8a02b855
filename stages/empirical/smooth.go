package empirical

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/gam"
)

const (
	minSmoothBins = 5
	maxBasis      = 10 // the size of the spline's basis; mgcv's default
)

// smooth fits a spline to F at size, and takes its peak as the fully recruited
// F. The model is quasi-Poisson with the abundances as weights, which is the same
// as fitting the numbers landed with abundance as their exposure.
func (a *Args) smooth(year *Year, sizes []Size) error {
	var rows []*Size
	var heights, f, weights []float64
	for k := range sizes {
		if s := &sizes[k]; s.F != nil {
			rows = append(rows, s)
			heights = append(heights, a.Bins.Middle(k))
			f = append(f, *s.F)
			weights = append(weights, s.Number/year.Abundance)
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
		row.SmoothF = &smooth[i]
		if peak > 0 {
			row.Selectivity = new(smooth[i] / peak)
			fishable += *row.Selectivity * row.Number
		}
	}
	if peak > 0 {
		year.Fishable = &fishable
	}
	return nil
}

// peakOfCommonSizes is the highest smoothed F in the bins that each contain 0.1% or
// more of the abundance. In rarer bins, F is a ratio of two very uncertain numbers.
func peakOfCommonSizes(year Year, sizes []Size) (peak float64, ok bool) {
	for _, s := range sizes {
		if s.SmoothF != nil && s.Number >= 0.001*year.Abundance {
			peak = max(peak, *s.SmoothF)
			ok = true
		}
	}
	return peak, ok
}

// spline returns the fitted values of a quasi-Poisson spline of y on x. A constant y is its own fit.
func spline(x, y, weights []float64) ([]float64, error) {
	if slices.Max(y)-slices.Min(y) <= 1e-9*slices.Max(y) {
		return y, nil
	}
	if len(x) < minSmoothBins {
		return nil, fmt.Errorf("a smooth needs %d bins with animals in them", minSmoothBins)
	}
	formula := gam.Formula{{Variables: []string{"size"}, K: min(maxBasis, len(x)-1)}}
	data := gam.Data{Rows: len(x), Variables: map[string]gam.Variable{"size": {Values: x}}}
	_, design, err := gam.NewBasis(formula, data)
	if err != nil {
		return nil, err
	}
	model, err := gam.Fit(gam.QuasiPoisson, design, y, weights, nil)
	if err != nil {
		return nil, err
	}
	return model.Means(design), nil
}
