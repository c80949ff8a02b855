package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// LognormalSD is the SD of the log of a lognormal variable: √ln(1 + CV²).
func LognormalSD(cv float64) float64 { return math.Sqrt(math.Log1p(cv * cv)) }

// LognormalCV is the CV of a variable whose log has the given SD: √(e^(SD²) − 1).
func LognormalCV(sd float64) float64 { return math.Sqrt(math.Expm1(sd * sd)) }

// LognormalInterval is the central interval at a level such as 0.95, with the
// estimate as the median: estimate × exp(±z SD).
func LognormalInterval(estimate, cv, level float64) (low, high float64) {
	factor := math.Exp(distuv.UnitNormal.Quantile((1+level)/2) * LognormalSD(cv))
	return estimate / factor, estimate * factor
}
