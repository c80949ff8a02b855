package limit

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// LimitsFunction reports whether a function's result is checked against a limit that an [Allowance] widens.
func LimitsFunction(name string) bool {
	switch name {
	case "flatten", "setproduct", "formatlist", "replace", "concat", "join", "rows":
		return true
	}
	return false
}

// CheckProduct checks the arguments of setproduct.
func (a *Allowance) CheckProduct(sets []cty.Value) error {
	n := 1.0
	for _, set := range sets {
		if value.IsList(set) {
			n *= float64(set.LengthInt())
		}
	}
	return a.Check("The product", n, maxProduct, "combinations")
}

// CheckTotal checks the arguments of a function whose result contains all of them, such as flatten.
func (a *Allowance) CheckTotal(args []cty.Value) error {
	return a.Check("The result", Size(cty.TupleVal(args)), MaxValues, "values")
}

// formatVerb matches a verb such as %08.2f, and captures its width and its precision.
var formatVerb = regexp.MustCompile(`%%|%[-+# 0]*(\d*)(?:\.(\d*))?`)

// CheckFormat checks the arguments of format or formatlist, which makes a text for each item of a list.
func (a *Allowance) CheckFormat(args []cty.Value) error {
	size := Size(args[0]) // of one text, in values
	for _, verb := range formatVerb.FindAllStringSubmatch(args[0].AsString(), -1) {
		for _, digits := range verb[1:] {
			width, _ := strconv.ParseFloat(digits, 64)
			if width > maxWidth {
				return finding.TooLarge.Invalidf("", "%s asks for %s places, and the limit is 1,000.", verb[0], digits)
			}
			size += width / bytesPerValue
		}
	}
	copies := 1
	for _, arg := range args {
		if value.IsList(arg) {
			copies = max(copies, arg.LengthInt())
		}
	}
	for _, arg := range args[1:] {
		if copies > 1 && arg.Type() == cty.String { // it is repeated in every copy
			size += Size(arg) - 1
		}
	}
	return a.Check("The text", size*float64(copies)*bytesPerValue, maxTextBytes, "bytes")
}

// CheckReplace checks the arguments of replace(text, old, new).
func (a *Allowance) CheckReplace(args []cty.Value) error {
	matches := strings.Count(args[0].AsString(), args[1].AsString())
	replacement := args[2].AsString()
	return a.Check("The text", float64(matches)*float64(len(replacement)), maxTextBytes, "bytes")
}

// CheckJoin checks the arguments of join(separator, texts).
func (a *Allowance) CheckJoin(separator, texts cty.Value) error {
	return a.Check("The text", Size(texts)*Size(separator)*bytesPerValue, 4*maxTextBytes, "bytes")
}
