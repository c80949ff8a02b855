package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Curve is the truth about one collection of shells, as in table B3.1.
type Curve struct {
	Region      string  `col:"region" doc:"Region."`
	Period      string  `col:"shells" doc:"When the shells were collected."`
	Linf        float64 `col:"linf_mm" doc:"Mean asymptotic height."`
	K           float64 `col:"k" doc:"Mean growth coefficient."`
	LinfSD      float64 `col:"linf_sd" doc:"SD of the asymptotic height."`
	KSD         float64 `col:"k_sd" doc:"SD of the growth coefficient."`
	Correlation float64 `col:"correlation,optional" doc:"Their correlation, which is not published."`
}

// RingSD is the SD in mm of an increment about its shell's curve; ours.
const RingSD = 1.5

// wholeRegions leaves out the curves of subareas.
func wholeRegions(curves []Curve) []Curve {
	return slices.DeleteFunc(curves, func(c Curve) bool { return !isRegion(c.Region) })
}

// Increments draws a number of shells from each curve. The first ring is at 25 to
// 60 mm, and rings are read until an increment is under 10 mm; both are ours.
func Increments(random *rand.Rand, curves []Curve, shells int) []byte {
	csv := []byte("collection,shell,start,end\n")
	for i, c := range curves {
		for shell := range shells {
			u, v := stats.NormalPair(random, c.Correlation)
			linf := c.Linf + c.LinfSD*u
			k := c.K + c.KSD*v
			height := float64(25 + random.IntN(36))
			for {
				growth := (height-linf)*math.Expm1(-k) + RingSD*random.NormFloat64()
				growth = max(math.Round(10*growth)/10, 0)
				csv = fmt.Appendf(csv, "%s %s,%d,%.1f,%.1f\n", c.Region, c.Period, 1+i*shells+shell, height, height+growth)
				if growth < 10 {
					break
				}
				height += growth
			}
		}
	}
	return csv
}
