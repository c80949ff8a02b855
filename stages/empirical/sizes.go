package empirical

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/stock"
)

// composition is one year's bins in order. A bin that is absent contains no animals.
type composition []SurveySize

func withoutCVs(sizes []stock.Size) []SurveySize {
	rows := make([]SurveySize, len(sizes))
	for i, s := range sizes {
		rows[i].Size = s
	}
	return rows
}

// byYear sorts the rows into each year's composition, and refuses bins that overlap.
func byYear(rows []SurveySize) (map[int]composition, error) {
	years := map[int]composition{}
	for _, row := range rows {
		years[row.Year] = append(years[row.Year], row)
	}
	for _, year := range slices.Sorted(maps.Keys(years)) {
		c := years[year]
		slices.SortStableFunc(c, func(a, b SurveySize) int { return cmp.Compare(a.Lower, b.Lower) })
		for i, row := range c {
			overlapsPrevious := i > 0 && row.Lower < upper(c[i-1].Bin)
			if upper(row.Bin) <= row.Lower || overlapsPrevious {
				return nil, codes.WrongBins.Invalidf("", "%v: the bin from %g mm in %d is repeated, overlaps another or has no width.\nGive each bin once a year.", row.Place, row.Lower, year)
			}
		}
	}
	return years, nil
}

// leastSize is the lowest edge in any year; +Inf if there are no rows.
func leastSize(rows []SurveySize) float64 {
	least := math.Inf(1)
	for _, row := range rows {
		least = min(least, row.Lower)
	}
	return least
}

// upper is a bin's upper edge, which is +Inf for a plus group.
func upper(b stock.Bin) float64 {
	if b.Upper == nil {
		return math.Inf(1)
	}
	return *b.Upper
}

// height is the midpoint of bin i. A plus group is as wide as the bin below.
func (c composition) height(i int) float64 {
	if c[i].Upper != nil {
		return (c[i].Lower + *c[i].Upper) / 2
	}
	if i == 0 {
		return c[i].Lower
	}
	return c[i].Lower + (*c[i-1].Upper-c[i-1].Lower)/2
}

// rebin sums onto wider bins, leaving out the sizes below the first. The
// standard errors are summed too, as neighbouring sizes are caught together.
// They are nil unless every bin with a number has a CV.
func (c composition) rebin(bins stock.Bins) (numbers, ses []float64, err error) {
	numbers, ses = make([]float64, bins.Len()), make([]float64, bins.Len())
	k := 0
	for _, row := range c {
		if upper(row.Bin) <= bins.Edges[0] || row.Number == 0 {
			continue
		}
		for k+1 < bins.Len() && row.Lower >= bins.Edges[k+1] {
			k++
		}
		if row.Lower < bins.Edges[k] || upper(row.Bin) > upper(bins.Bin(k)) {
			return nil, nil, codes.WrongBins.Invalidf("", "%v: the bin from %g mm lies within none of the stage's bins.\nChoose edges that the data share.", row.Place, row.Lower)
		}
		numbers[k] += row.Number
		if row.CV == nil {
			ses = nil
		} else if ses != nil {
			ses[k] += row.Number * *row.CV
		}
	}
	return numbers, ses, nil
}

// cvsAtSize collects each bin's CVs over a region's years and surveys.
type cvsAtSize map[int][]float64

func (c cvsAtSize) add(numbers, ses []float64) {
	for k, se := range ses {
		if numbers[k] > 0 {
			c[k] = append(c[k], se/numbers[k])
		}
	}
}

// mean is the CV given to a bin in every survey. A size that no survey with
// CVs ever caught is rare, and has the CV of a size caught in one tow: 1.
func (c cvsAtSize) mean(k int) float64 {
	if len(c[k]) == 0 {
		return 1
	}
	return stat.Mean(c[k], nil)
}
