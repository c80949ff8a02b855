package geostat

import "math"

// MinLags is the least number of lags that can tell a nugget, a sill and a range apart.
const MinLags = 4

// longestRange is the limit of the practical range, as a multiple of the
// greatest lag. Beyond it the lags see only a straight line.
const longestRange = 2

// AtLimit reports whether a fit to the lags ended at the longest range allowed:
// the semivariance was still rising at the cutoff.
func (v Variogram) AtLimit(lags []Lag) bool {
	return v.Sill > 0 && v.Range*v.Shape.practicalRange() > 0.999*longestRange*lags[len(lags)-1].Distance
}

// FitIsotropic fits a variogram by least squares, weighting each lag by its
// pairs over its squared distance.
func FitIsotropic(lags []Lag, shape Shape) Variogram {
	targets := make([]target, len(lags))
	for i, l := range lags {
		targets[i] = target{l.Distance, l.Semivariance, l.Pairs / (l.Distance * l.Distance)}
	}
	v, _ := fitRange(targets, lags, Variogram{Shape: shape, Ratio: 1})
	return v
}

// FitAnisotropic is FitIsotropic for the lags by sector, with the longest
// range on the given bearing and the best of the ratios 0.2, 0.3, … 0.9.
func FitAnisotropic(lags []Lag, shape Shape, angle float64) Variogram {
	var best Variogram
	least := math.Inf(1)
	for tenths := 9; tenths >= 2; tenths-- {
		form := Variogram{Shape: shape, Angle: angle, Ratio: float64(tenths) / 10}
		var targets []target
		for _, l := range lags {
			for k, c := range l.Sectors {
				if c.Pairs > 0 {
					targets = append(targets, target{c.Distance * form.stretch(Bearing(k)), c.Semivariance, c.Pairs / (l.Distance * l.Distance)})
				}
			}
		}
		if v, loss := fitRange(targets, lags, form); loss < least {
			best, least = v, loss
		}
	}
	return best
}

// target is a point that the curve should pass near.
type target struct{ distance, semivariance, weight float64 }

// fitRange scans the log of the range and narrows in on the best value. The
// nugget and sill have a closed form at each range, so no start is needed and
// the fit cannot fail.
func fitRange(targets []target, lags []Lag, v Variogram) (Variogram, float64) {
	const steps, rounds = 12, 7
	shortest := math.Log(lags[0].Distance / v.Shape.practicalRange())
	longest := math.Log(longestRange * lags[len(lags)-1].Distance / v.Shape.practicalRange())
	best, least := v, math.Inf(1)
	low, high := shortest, longest
	for range rounds {
		step := (high - low) / steps
		for i := range steps + 1 {
			v.Range = math.Exp(low + float64(i)*step)
			if loss := v.fitSills(targets); loss < least {
				best, least = v, loss
			}
		}
		low = max(shortest, math.Log(best.Range)-step)
		high = min(longest, math.Log(best.Range)+step)
	}
	return best, least
}

// fitSills regresses the semivariance on 1 − correlation, keeps the nugget and
// the sill from falling below zero, and returns the weighted sum of squares.
func (v *Variogram) fitSills(targets []target) float64 {
	// These are weighted sums, with x = 1 − correlation and y = the semivariance.
	var w, x, y, xx, xy, yy float64
	for _, t := range targets {
		rise := 1 - v.Shape.correlation(t.distance/v.Range)
		w += t.weight
		x += t.weight * rise
		y += t.weight * t.semivariance
		xx += t.weight * rise * rise
		xy += t.weight * rise * t.semivariance
		yy += t.weight * t.semivariance * t.semivariance
	}
	v.Nugget, v.Sill = y/w, 0
	squares := xx - x*x/w // of x about its mean
	products := xy - x*y/w
	if squares > 1e-12*w && products > 0 {
		v.Sill = products / squares
		v.Nugget = (y - v.Sill*x) / w
		if v.Nugget < 0 {
			v.Nugget, v.Sill = 0, xy/xx
		}
	}
	return yy - v.Nugget*y - v.Sill*xy
}
