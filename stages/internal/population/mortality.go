package population

import (
	"math"

	"github.com/pecten-engine/pecten/stages/stock"
)

// Fishing is what a fishery kills at one size, by cause: as rates per unit
// of fully recruited F, or as the deaths that follow from them.
type Fishing struct {
	Landed, Discarded, Incidental float64
}

// Total is the sum of the three causes.
func (f Fishing) Total() float64 { return f.Landed + f.Discarded + f.Incidental }

// Gear is what a fishery does to the animals that it does not land.
type Gear struct {
	DiscardMortality float64 // d: the share of discards that die
	Incidental       float64 // i: deaths on the bottom per unit F, at sizes never caught
	Efficiency       float64 // q₀: the share of fully selected animals caught in the gear's path
}

// Rates is the mortality per unit F at a size with the given selectivity s, of
// which the share kept is landed (NEFSC 2014, equations 4.2-4.4).
//
//	landed = s kept   discarded = s (1 − kept) d   incidental = i (1 − q₀ s)
func (g Gear) Rates(selectivity, kept float64) Fishing {
	return Fishing{
		Landed:     selectivity * kept,
		Discarded:  selectivity * (1 - kept) * g.DiscardMortality,
		Incidental: g.Incidental * (1 - g.Efficiency*selectivity),
	}
}

// ShareAbove is the share of each bin that is at least the given size, such
// as the cull size, with sizes spread evenly in a bin. A plus group counts
// whole or not at all, by its lower edge.
func ShareAbove(bins stock.Bins, size float64) []float64 {
	shares := make([]float64, bins.Len())
	for i := range shares {
		bin := bins.Bin(i)
		switch {
		case size <= bin.Lower:
			shares[i] = 1
		case bin.Upper != nil && size < *bin.Upper:
			shares[i] = (*bin.Upper - size) / (*bin.Upper - bin.Lower)
		}
	}
	return shares
}

// MeanAlive is the mean share of a size class alive during a step, given the
// total mortality per step.
//
//	(1 − e^−total) / total
func MeanAlive(total float64) float64 {
	if total == 0 {
		return 1
	}
	return -math.Expm1(-total) / total
}

// Baranov is the share of a size class that dies of one cause during a step,
// given that cause's rate and the total rate, both per step.
//
//	rate/total × (1 − e^−total)
func Baranov(rate, total float64) float64 { return rate * MeanAlive(total) }
