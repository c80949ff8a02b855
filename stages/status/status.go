package status

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// limits are the reference points, and equally likely values of them.
type limits struct {
	point        Reference
	distribution []Reference
	threshold    float64 // a share of B_MSY
}

// status takes the estimates to be lognormal, and independent of the reference points:
//
//	P(overfished) = mean P(B < threshold × B_MSY)    P(overfishing) = mean P(F > F_MSY)
//
// B is the biomass, and B_MSY and F_MSY are the values at maximum sustainable yield.
// Each mean is over the equally likely reference points.
func (l limits) status(e Estimate) Year {
	y := Year{
		Year:       e.Year,
		Biomass:    e.Biomass,
		BiomassSE:  e.BiomassSE,
		F:          e.F,
		FSE:        e.FSE,
		BMSY:       l.point.BMSY,
		BThreshold: l.threshold * l.point.BMSY,
		FMSY:       l.point.FMSY,
		BRatio:     e.Biomass / l.point.BMSY,
		FRatio:     e.F / l.point.FMSY,
	}
	y.Overfished = y.Biomass < y.BThreshold
	y.Overfishing = y.F > y.FMSY
	biomassSD := logSD(e.Biomass, e.BiomassSE)
	fSD := logSD(e.F, e.FSE)
	for _, r := range l.distribution {
		y.POverfished += probabilityAbove(l.threshold*r.BMSY, e.Biomass, biomassSD)
		y.POverfishing += probabilityAbove(e.F, r.FMSY, fSD)
	}
	y.POverfished /= float64(len(l.distribution))
	y.POverfishing /= float64(len(l.distribution))
	return y
}

// logSD is the SD of the log of a lognormal estimate. It is zero without a standard error.
func logSD(estimate float64, se *float64) float64 {
	if se == nil || estimate == 0 {
		return 0
	}
	return stats.LognormalSD(*se / estimate)
}

// probabilityAbove is the probability that x is above y, when the log of their ratio has the given SD.
func probabilityAbove(x, y, sd float64) float64 {
	switch {
	case sd > 0:
		return distuv.UnitNormal.CDF(math.Log(x/y) / sd)
	case x > y:
		return 1
	}
	return 0
}
