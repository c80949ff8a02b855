// Package limit has the limits on the size of what an expression makes. They turn
// a mistake, such as an extra zero in a range, into an error before memory runs out.
// Package tableop has its own limits on the size of tables.
package limit

import (
	"fmt"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/value"
)

// The limits that an [Allowance] widens.
const (
	MaxValues  = 2_000_000   // values in one list or object, at any depth; each takes up to 900 bytes
	MaxSteps   = 100_000_000 // steps of for expressions inside one another
	MaxBlocks  = 10_000      // blocks from one dynamic block
	maxProduct = 1_000_000   // combinations from setproduct

	maxTextBytes = MaxValues * bytesPerValue
)

// The limits that are fixed.
const (
	MaxRange     = 1_000_000 // steps of a range
	MaxArguments = 100_000   // arguments of a function that takes any number of them
	maxWidth     = 1000      // width or precision of a field in a format
)

// bytesPerValue is how many bytes of text count as one value.
const bytesPerValue = 16

// Size estimates how many values a value contains. In a long collection it takes the first item as typical.
func Size(v cty.Value) float64 {
	const longCollection = 64
	v, _ = v.Unmark()
	if value.IsText(v) {
		return 1 + float64(len(v.AsString())/bytesPerValue)
	}
	if !value.IsKnownCollection(v) {
		return 1
	}
	n := v.LengthInt()
	total := 1.0
	for _, item := range v.Elements() {
		if n > longCollection {
			return float64(n) * Size(item)
		}
		total += Size(item)
		if total > MaxValues {
			break
		}
	}
	return total
}

// CheckArgumentCount returns an error unless a call's n arguments are from least to most.
func CheckArgumentCount(n, least, most int) error {
	switch {
	case n >= least && n <= most:
		return nil
	case least == most:
		return fmt.Errorf("it takes %d arguments, not %d", least, n)
	}
	return fmt.Errorf("it takes from %d to %d arguments, not %d", least, most, n)
}
