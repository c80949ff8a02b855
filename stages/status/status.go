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
func (l limits) status(e Estimate) Year {
	y := Year{
		Year: e.Year, Biomass: e.Biomass, BiomassSE: e.BiomassSE, F: e.F, FSE: e.FSE,
		BMSY: l.point.BMSY, BThreshold: l.threshold * l.point.BMSY, FMSY: l.point.FMSY,
		BRatio: e.Biomass / l.point.BMSY, FRatio: e.F / l.point.FMSY,
	}
	y.Overfished, y.Overfishing = y.Biomass < y.BThreshold, y.F > y.FMSY
	biomassSD, fSD := logSD(e.Biomass, e.BiomassSE), logSD(e.F, e.FSE)
	for _, r := range l.distribution {
		y.POverfished += exceeds(l.threshold*r.BMSY, e.Biomass, biomassSD)
		y.POverfishing += exceeds(e.F, r.FMSY, fSD)
	}
	y.POverfished /= float64(len(l.distribution))
	y.POverfishing /= float64(len(l.distribution))
	return y
}

func logSD(estimate float64, se *float64) float64 {
	if se == nil || estimate == 0 {
		return 0
	}
	return stats.LognormalSD(*se / estimate)
}

// exceeds is the probability that x is above y, when the log of their ratio has the given SD.
func exceeds(x, y, sd float64) float64 {
	switch {
	case sd > 0:
		return distuv.UnitNormal.CDF(math.Log(x/y) / sd)
	case x > y:
		return 1
	}
	return 0
}
