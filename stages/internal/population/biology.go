package population

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/stock"
)

// Fleets lists a biology's fleets, with the first fleet's gear and weights filled
// in from the biology. A biology without fleets gets one that fishes all year.
func Fleets(b *stock.Biology) []stock.Fleet {
	fleets := slices.Clone(b.Fleets)
	if len(fleets) == 0 {
		fleets = []stock.Fleet{{Name: "fishery", F: 1, To: 1, Date: 0.5}}
	}
	first := &fleets[0]
	first.Selectivity = b.Selectivity
	first.Weights = b.FisheryWeights
	first.Incidental = b.Incidental
	first.DredgeEfficiency = b.DredgeEfficiency
	return fleets
}

// SeasonsOf returns the [Seasons] of a biology's fleets and moult.
func SeasonsOf(b *stock.Biology, cuts ...float64) []Season {
	var spans []Span
	for _, f := range Fleets(b) {
		spans = append(spans, Span{f.From, f.To})
	}
	if b.Moult == nil {
		return Seasons(spans, nil, cuts...)
	}
	return Seasons(spans, &b.Moult.Date, cuts...)
}

// YearsGrowth is a biology's growth in one year. It takes the annual matrix G of
// the growth model as shares[from][to], and may overwrite it. With a moult, only
// the share p of each bin moults and grows, and the rest stay in their bin:
//
//	G diag(p) + diag(1 − p)
func YearsGrowth(b *stock.Biology, shares [][]float64) *Growth {
	if b.Moult != nil {
		for bin, p := range b.Moult.Probability {
			floats.Scale(p, shares[bin])
			shares[bin][bin] += 1 - p
		}
	}
	return NewGrowth(shares)
}

// GrowthWithin is a biology's growth in a part of the year. Animals that moult
// do not grow between moults.
func GrowthWithin(b *stock.Biology, matrix func(years float64) [][]float64, years float64) *Growth {
	if b.Moult != nil {
		years = 0
	}
	return NewGrowth(matrix(years))
}

// FleetRates is [Gear.Rates] in one bin for a fleet of a fit. The fleet's own
// retention comes first, and the cull applies to what that would keep.
func (g Gear) FleetRates(f *stock.Fleet, bin int, selectivity, kept float64) Fishing {
	if f.Bycatch {
		kept = 1
	}
	rates := g.Rates(selectivity, kept)
	if f.Retention != nil {
		retained := f.Retention[bin]
		rates.Landed *= retained
		rates.Discarded = rates.Discarded*retained + selectivity*(1-retained)*f.DiscardMortality
	}
	if f.IncidentalPattern != nil {
		rates.Incidental *= f.IncidentalPattern[bin]
	}
	return rates
}
