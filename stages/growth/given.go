package growth

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Transition is one cell of a matrix.
type Transition struct {
	From  float64 `col:"from" unit:"mm" doc:"Lower edge of the starting bin."`
	To    float64 `col:"to" unit:"mm" doc:"Lower edge of the ending bin."`
	Share float64 `col:"share" min:"0" max:"1" doc:"Share of the starting bin that ends there."`
}

// A printed matrix is rounded, so its columns may miss 1 by this much.
const rounding = 0.01

// readMatrix gives annual[from][to], with each starting bin scaled to add up to 1.
func readMatrix(bins stock.Bins, cells []Transition) ([][]float64, error) {
	n := bins.Len()
	annual := make([][]float64, n)
	for from := range annual {
		annual[from] = make([]float64, n)
	}
	seen := map[[2]int]bool{}
	for _, c := range cells {
		from, to := slices.Index(bins.Edges[:n], c.From), slices.Index(bins.Edges[:n], c.To)
		switch {
		case from < 0 || to < 0:
			return nil, codes.WrongBins.Invalidf("matrix", "The matrix has a cell from %g to %g mm, but the bins start at %s.\n"+
				"Give from and to as the lower edges of the bins.", c.From, c.To, words.List(bins.Edges[:n], 40))
		case to < from && c.Share > 0:
			return nil, codes.Impossible.Invalidf("matrix", "A share of %g shrinks from %g to %g mm.\nCheck that from and to are not swapped.", c.Share, c.From, c.To)
		case seen[[2]int{from, to}]:
			return nil, finding.RepeatedRow.Invalidf("matrix", "The share from %g to %g mm is given twice.\nGive the matrix of one period only.", c.From, c.To)
		}
		annual[from][to] = c.Share
		seen[[2]int{from, to}] = true
	}
	var wrong []string
	for from, shares := range annual[:n-1] { // nothing leaves the last bin
		if sum := floats.Sum(shares); math.Abs(sum-1) > rounding {
			wrong = append(wrong, fmt.Sprintf("%g mm (%.4g)", bins.Edges[from], sum))
		} else {
			floats.Scale(1/sum, shares)
		}
	}
	if wrong != nil {
		return nil, finding.InconsistentRows.Invalidf("matrix", "The shares do not add up to 1 in the bins that start at %s.\n"+
			"Include the share that stays in its bin.", words.List(wrong, 8))
	}
	return annual, nil
}

// partOfYear sets the shares of one bin that end in each bin after a part of the
// year, given the annual shares. The animals of each annual share are spread evenly,
// and move at a constant speed from their starting bin to their ending bin.
func partOfYear(shares []float64, bins stock.Bins, from int, annual []float64, years float64) {
	upper := func(bin int) float64 { return 2*bins.Middle(bin) - bins.Edges[bin] }
	for end := from; end < len(annual); end++ {
		// These animals lie between low and high. Divide them among the bins there.
		low := partWay(bins.Edges[from], bins.Edges[end], years)
		high := partWay(upper(from), upper(end), years)
		at := low
		for to := binOrLast(bins, low); at < high; to++ {
			next := high
			if to+1 < len(shares) {
				next = min(high, bins.Edges[to+1])
			}
			shares[to] += annual[end] * ((next - at) / (high - low))
			at = next
		}
	}
}

// partWay is the height, after a part of the year, of a shell that grows at a
// constant speed from start to end. It is exactly end after a whole year.
func partWay(start, end, years float64) float64 { return max(start, end-(1-years)*(end-start)) }
