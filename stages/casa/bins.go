package casa

import (
	"cmp"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/stock"
)

// contiguous sorts one sample's rows into edges and the numbers between them.
// The last edge of a plus group is infinite.
func contiguous(rows []stock.Size) (edges, numbers []float64, err error) {
	if len(rows) == 0 {
		return nil, nil, finding.NoRows.Invalidf("", "The table of sizes has no rows.\nIf a filter made it, check that the filter matches.")
	}
	slices.SortStableFunc(rows, func(a, b stock.Size) int { return cmp.Compare(a.Lower, b.Lower) })
	edges = []float64{rows[0].Lower}
	for i, row := range rows {
		upper := or(row.Upper, unbounded)
		switch {
		case upper <= row.Lower:
			return nil, nil, codes.WrongBins.Invalidf("", "The bin at %v runs from %g to %g mm, so it has no width.\nMake upper larger than lower.", row.Place, row.Lower, upper)
		case row.Lower < edges[i]:
			return nil, nil, codes.WrongBins.Invalidf("",
				"The bin from %g mm, at %v, starts inside the one at %v.\nGive each bin once a year.", row.Lower, row.Place, rows[i-1].Place)
		case row.Lower > edges[i]:
			return nil, nil, codes.WrongBins.Invalidf("",
				"Nothing covers %g to %g mm, below %v.\nAdd a row, with number 0 if none were seen.", edges[i], row.Lower, row.Place)
		}
		edges = append(edges, upper)
		numbers = append(numbers, row.Number)
	}
	return edges, numbers, nil
}

// overlap is the share of one bin that lies in a bin of another set.
type overlap struct {
	from, to int
	share    float64
}

// proration takes numbers from one set of bins to another.
type proration []overlap

// overlaps prorates between two sets of bins, given by their edges. Heights are
// spread evenly in a bin. All of a plus group goes to the bin that contains its lower edge.
func overlaps(from, to []float64) proration {
	var p proration
	for i := range len(from) - 1 {
		for j := range len(to) - 1 {
			share := 0.0
			switch {
			case from[i+1] != unbounded:
				share = (min(from[i+1], to[j+1]) - max(from[i], to[j])) / (from[i+1] - from[i])
			case to[j] <= from[i] && from[i] < to[j+1]:
				share = 1
			}
			if share > 0 {
				p = append(p, overlap{from: i, to: j, share: share})
			}
		}
	}
	return p
}

// onto returns a function that prorates numbers onto n bins, on the tape.
func (p proration) onto(n int) func(numbers autodiff.Vec) autodiff.Vec {
	backward := func(v []autodiff.Vec) {
		binned, numbers := v[0].Adjoints(), v[1].Adjoints()
		for _, o := range p {
			numbers[o.from] += o.share * binned[o.to]
		}
	}
	return func(numbers autodiff.Vec) autodiff.Vec {
		binned := numbers.Tape().Zeros(n)
		to, from := binned.Values(), numbers.Values()
		for _, o := range p {
			to[o.to] += o.share * from[o.from]
		}
		numbers.Tape().Record(backward, binned, numbers)
		return binned
	}
}
