package empirical

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// bevertonHolt is the estimator of Beverton and Holt (1956). It assumes steady
// recruitment and mortality, so it lags a change in F, and a strong year class raises it.
//
//	Z = K (L∞ − mean size) / (mean size − full size)
//
// K (per year) and L∞ (mm) are the von Bertalanffy growth coefficient and asymptotic
// size. The full size is the least that is fully fished, and the mean is of the sizes from it up.
func (r *Region) bevertonHolt(env *pipeline.Env) ([]Equilibrium, error) {
	b := r.BevertonHolt
	if b == nil {
		return nil, nil
	}
	sizes := withoutCVs(b.Sizes)
	if len(sizes) == 0 {
		return nil, finding.NoRows.Invalidf("", "The table of sizes has no rows.\nCheck its filter.")
	}
	if least := leastSize(sizes); least > b.FullSize {
		return nil, codes.WrongBins.Invalidf("",
			"full_size is %g mm, but the sizes start at %g mm, so Z would come out too low.\nRaise full_size, or add the smaller bins.", b.FullSize, least)
	}
	years, err := byYear(sizes)
	if err != nil {
		return nil, err
	}
	var rows []Equilibrium
	for _, year := range slices.Sorted(maps.Keys(years)) {
		row := Equilibrium{Year: year, Region: r.Name}
		if row.MeanSize, err = b.meanSize(years[year]); err != nil {
			return nil, err
		}
		if mean := row.MeanSize; mean != nil && *mean > b.FullSize && *mean < b.Linf {
			row.Z = new(b.K * (b.Linf - *mean) / (*mean - b.FullSize))
			row.F = new(*row.Z - b.NaturalMortality)
		} else {
			codes.NoEstimate.About(fmt.Sprint(r.Name, " ", year, " beverton_holt")).Warnf(env,
				"%s has no Beverton-Holt estimate in %d: there is no mean size between full_size and linf.\nCheck full_size, linf and plus_size.", r.Name, year)
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// meanSize is the mean size in mm of the animals from full_size up, or nil if there are none.
func (b *BevertonHolt) meanSize(c composition) (*float64, error) {
	var number, sum float64
	for i, row := range c {
		if upper(row.Bin) <= b.FullSize {
			continue
		}
		if row.Lower < b.FullSize {
			return nil, codes.WrongBins.Invalidf("", "%v: full_size, %g mm, cuts the bin from %g mm.\nMove it to an edge.", row.Place, b.FullSize, row.Lower)
		}
		height := c.height(i)
		if row.Upper == nil && b.PlusSize != nil {
			height = *b.PlusSize
			if height < row.Lower {
				return nil, finding.OutOfRange.Invalidf("", "plus_size is %g mm, but the plus group starts at %g mm.\nGive the mean size of the plus group, in mm.", height, row.Lower)
			}
		}
		number += row.Number
		sum += row.Number * height
	}
	return stats.Ratio(sum, number), nil
}
