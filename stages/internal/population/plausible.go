package population

import (
	"fmt"

	"github.com/pecten-engine/pecten/stages/stock"
)

// OddSize returns a warning if a size is below every bin, but would be among
// them if it were meant in cm. Otherwise it returns "".
func OddSize(name string, size float64, bins stock.Bins) string {
	first, last := bins.Edges[0], bins.Middle(bins.Len()-1)
	ifInCm := 10 * size
	if size >= first || ifInCm <= first || ifInCm > last {
		return ""
	}
	return fmt.Sprintf("%s is %g mm, below the first bin at %g mm.\nCheck that it is not in cm.", name, size, bins.Edges[0])
}

// The plausible range of weight over size cubed, in g/mm³. A scallop's meat has
// about 1e-5, and a whole crab 5e-4.
const lightest, heaviest = 8e-7, 2e-3

// OddWeight returns a warning if a relation gives an implausible weight at a size.
// Otherwise it returns "".
func OddWeight(w stock.Weight, size float64) string {
	if density := w.At(size) / (size * size * size); density > lightest && density < heaviest {
		return ""
	}
	return fmt.Sprintf("The relation gives %.3g g at %g mm.\nCheck that it is for g and mm, and not kg or cm.", w.At(size), size)
}
