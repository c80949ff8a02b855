package population

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/stock"
)

// Fleets lists a biology's fleets, each with all its fields.
func Fleets(b *stock.Biology) []stock.Fleet {
	fleets := slices.Clone(b.Fleets)
	if len(fleets) == 0 {
		fleets = []stock.Fleet{{Name: "fishery", F: 1, To: 1, Date: 0.5}}
	}
	first := &fleets[0]
	first.Selectivity, first.Weights, first.Incidental, first.DredgeEfficiency = b.Selectivity, b.FisheryWeights, b.Incidental, b.DredgeEfficiency
	return fleets
}

// SeasonsOf are the [Seasons] of a biology.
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

// YearsGrowth is a biology's growth in a year, from the matrix of its growth
// model. Those that skip the moult stay in their bin.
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

// GrowthWithin is how far a biology's animals grow in a part of the year. Between moults they do not.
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
