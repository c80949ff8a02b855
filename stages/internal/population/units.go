package population

import (
	"fmt"

	"github.com/pecten-engine/pecten/stages/stock"
)

// OddSize is a warning about a size that lies below every bin but would lie among them if it were in cm. Otherwise it is empty.
func OddSize(name string, size float64, bins stock.Bins) string {
	if first := bins.Edges[0]; size >= first || 10*size <= first || 10*size > bins.Middle(bins.Len()-1) {
		return ""
	}
	return fmt.Sprintf("%s is %g mm, below the first bin at %g mm. Check that it is not in cm.", name, size, bins.Edges[0])
}

// In g per mm³ of the cube of an animal's size. A scallop's meat has about 1e-5, and a whole crab 5e-4.
const lightest, heaviest = 8e-7, 2e-3

// OddWeight is a warning about a relation that gives the weight of no animal at a size. Otherwise it is empty.
func OddWeight(w stock.Weight, size float64) string {
	if density := w.At(size) / (size * size * size); density > lightest && density < heaviest {
		return ""
	}
	return fmt.Sprintf("The relation gives %.3g g at %g mm. Check that it is for g and mm, and not kg or cm.", w.At(size), size)
}
