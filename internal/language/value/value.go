// Package value has the values of the language, and the origins that travel with them.
//
// A value is a [cty.Value], the type of the HCL library. A value is "unknown"
// while it depends on a stage that has not run. It may carry "marks", which the
// library copies from the operands of an expression to its result. We use marks
// to record which variables, tables and cells a value came from; see [Origins].
//
// Most methods of [cty.Value] panic on a marked value. A function here that asks
// for an unmarked value needs at least the outer marks removed.
package value

import (
	"math"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/pipeline"
)

// IsList reports whether a value is a list, a tuple or a set, and is not null.
func IsList(v cty.Value) bool {
	t := v.Type()
	return !v.IsNull() && (t.IsListType() || t.IsTupleType() || t.IsSetType())
}

// IsObject reports whether a value is an object or a map, and is not null.
func IsObject(v cty.Value) bool {
	return !v.IsNull() && (v.Type().IsObjectType() || v.Type().IsMapType())
}

// IsKnownCollection reports whether a value is a list or an object whose items can be listed.
func IsKnownCollection(v cty.Value) bool { return v.IsKnown() && (IsList(v) || IsObject(v)) }

// IsNumber reports whether a value is a number that is known and not null.
func IsNumber(v cty.Value) bool { return v.Type() == cty.Number && v.IsKnown() && !v.IsNull() }

// IsText reports whether a value is a text that is known and not null.
func IsText(v cty.Value) bool { return v.Type() == cty.String && v.IsKnown() && !v.IsNull() }

// Float rounds an unmarked number to float64.
func Float(v cty.Value) float64 {
	x, _ := v.AsBigFloat().Float64()
	return x
}

// AsNumberList turns a tuple of numbers into a list, and returns any other value as it is. The
// library can do this too, but its time grows with the square of the length.
func AsNumberList(v cty.Value) cty.Value {
	plain, marks := v.Unmark()
	if !plain.Type().IsTupleType() || !IsKnownCollection(plain) || plain.LengthInt() == 0 {
		return v
	}
	if slices.ContainsFunc(plain.Type().TupleElementTypes(), func(t cty.Type) bool { return t != cty.Number }) {
		return v
	}
	return cty.ListVal(plain.AsValueSlice()).WithMarks(marks)
}

// FromFloat converts x through its shortest decimal form. HCL reads the literal 0.3 with 512
// bits, so a direct conversion of the float64 0.3 would be slightly less than that literal.
func FromFloat(x float64) cty.Value {
	if x == math.Trunc(x) && math.Abs(x) < 1<<53 { // a float64 represents every whole number below 2⁵³ exactly
		return cty.NumberIntVal(int64(x))
	}
	return cty.MustParseNumberVal(pipeline.FormatNumber(x))
}

// Each is the object that for_each gives to an instance: each.key and each.value.
func Each(key, value cty.Value) cty.Value {
	return cty.ObjectVal(map[string]cty.Value{"key": key, "value": value})
}

// visit calls f for a value and for all the values inside it. f gets each value and its marks separately.
func visit(v cty.Value, f func(cty.Value, cty.ValueMarks)) {
	v, marks := v.Unmark()
	f(v, marks)
	if IsKnownCollection(v) {
		for _, inner := range v.Elements() {
			visit(inner, f)
		}
	}
}
