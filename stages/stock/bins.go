package stock

import (
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// Bins are contiguous size classes, each from its lower edge up to the next.
type Bins struct {
	Edges []float64 `arg:"edges" use:"edges" unit:"mm" min:"0" doc:"Increasing edges of the size bins: at most 5,000 bins, 1,000 for growth and 300 for casa."`
	Plus  bool      `arg:"plus_group" default:"true" doc:"Whether the last edge opens a plus group, or closes the last bin."`
}

const mostBins = 5000

// Len is the number of bins.
func (b Bins) Len() int {
	if b.Plus {
		return len(b.Edges)
	}
	return len(b.Edges) - 1
}

// Bin is the i-th bin, in the form that tables use.
func (b Bins) Bin(i int) Bin {
	if i+1 == len(b.Edges) {
		return Bin{Lower: b.Edges[i]}
	}
	return Bin{Lower: b.Edges[i], Upper: new(b.Edges[i+1])}
}

// Middle is the midpoint of a bin. A plus group is taken to be as wide as the bin below.
func (b Bins) Middle(i int) float64 {
	if i+1 == len(b.Edges) {
		return b.Edges[i] + (b.Edges[i]-b.Edges[i-1])/2
	}
	return (b.Edges[i] + b.Edges[i+1]) / 2
}

// Equal reports whether two sets of bins are the same.
func (b Bins) Equal(o Bins) bool { return b.Plus == o.Plus && slices.Equal(b.Edges, o.Edges) }

// Check reports edges that are too few, too many or out of order.
func (b Bins) Check() error {
	if len(b.Edges) < 2 {
		return codes.WrongBins.Invalidf("", "There are too few size bins.\nGive at least two edges.")
	}
	if err := capacity.Count("", b.Len(), mostBins, "size bins"); err != nil {
		return err
	}
	for i := 1; i < len(b.Edges); i++ {
		if b.Edges[i] <= b.Edges[i-1] {
			return codes.WrongBins.Invalidf("", "The size bins are out of order: the edge %g follows %g.\nGive the edges in increasing order.", b.Edges[i], b.Edges[i-1])
		}
	}
	return nil
}

// Bin is the two columns by which every table of sizes carries its bins.
type Bin struct {
	Lower float64  `col:"lower" unit:"mm" min:"0" doc:"Lower edge of the size bin."`
	Upper *float64 `col:"upper" unit:"mm" doc:"Upper edge of the size bin; null for a plus group."`
}
