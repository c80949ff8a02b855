package population

import (
	"sort"

	"github.com/pecten-engine/pecten/stages/stock"
)

// BinOf is the index of the size bin that contains a size. It is -1 for a size
// below the first edge. For a size above the last bin, which can happen only
// without a plus group, it is bins.Len().
func BinOf(bins stock.Bins, size float64) int {
	edgesAtOrBelow := sort.Search(len(bins.Edges), func(i int) bool { return bins.Edges[i] > size })
	return edgesAtOrBelow - 1
}
