package limit

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/pipeline"
)

// The limits on what an expression makes, before its [allowance]. Tables have their own.
const (
	MaxValues     = 2_000_000   // in one list or object, at any depth; each takes up to 900 bytes
	maxProduct    = 1_000_000   // combinations from setproduct
	MaxSteps      = 100_000_000 // of for expressions inside one another
	maxWidth      = 1000        // of a format's field, and its precision
	MaxBlocks     = 10_000      // blocks from one dynamic block
	BytesPerValue = 16          // bytes of text that count as one value
)

const TooLarge = "Too large"

func (a *Allowance) CheckProduct(sets []cty.Value) error {
	n := 1.0
	for _, set := range sets {
		if value.IsList(set) {
			n *= float64(set.LengthInt())
		}
	}
	return a.Check("The product", n, maxProduct, "combinations")
}

func (a *Allowance) CheckTotal(args []cty.Value) error {
	return a.Check("The result", Size(cty.TupleVal(args)), MaxValues, "values")
}

var formatVerb = regexp.MustCompile(`%%|%[-+# 0]*(\d*)(?:\.(\d*))?`)

func (a *Allowance) CheckFormat(args []cty.Value) error {
	size, copies := Size(args[0]), 1
	for _, verb := range formatVerb.FindAllStringSubmatch(args[0].AsString(), -1) {
		for _, digits := range verb[1:] {
			n, _ := strconv.ParseFloat(digits, 64)
			if size += n / BytesPerValue; n > maxWidth {
				return pipeline.Invalidf("", TooLarge, "%s asks for %s places, and the limit is 1,000.", verb[0], digits)
			}
		}
	}
	for _, arg := range args {
		if value.IsList(arg) {
			copies = max(copies, arg.LengthInt())
		}
	}
	for _, arg := range args[1:] {
		if copies > 1 && arg.Type() == cty.String { // it stands in every copy
			size += Size(arg) - 1
		}
	}
	return a.Check("The text", size*float64(copies)*BytesPerValue, MaxValues*BytesPerValue, "bytes")
}

func (a *Allowance) CheckReplace(args []cty.Value) error {
	return a.Check("The text", float64(strings.Count(args[0].AsString(), args[1].AsString()))*float64(len(args[2].AsString())), MaxValues*BytesPerValue, "bytes")
}

// MaxRange is the limit on the length of a range.
const MaxRange = 1_000_000

// MaxArguments is the limit for a function that takes any number of arguments.
const MaxArguments = 100_000

func CheckArgumentCount(n, least, most int) error {
	switch {
	case n >= least && n <= most:
		return nil
	case least == most:
		return fmt.Errorf("it takes %d arguments, not %d", least, n)
	}
	return fmt.Errorf("it takes from %d to %d arguments, not %d", least, most, n)
}

// Size is about how many values one holds. Of a long collection it takes the first item as typical.
func Size(v cty.Value) float64 {
	switch v, _ = v.Unmark(); {
	case !v.IsKnown() || v.IsNull():
		return 1
	case v.Type() == cty.String:
		return 1 + float64(len(v.AsString())/BytesPerValue)
	case !value.IsList(v) && !value.IsObject(v):
		return 1
	}
	total, n := 1.0, v.LengthInt()
	for _, item := range v.Elements() {
		if n > 64 {
			return float64(n) * Size(item)
		} else if total += Size(item); total > MaxValues {
			break
		}
	}
	return total
}
