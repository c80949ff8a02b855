package builtin

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/pecten-engine/pecten/internal/language/value"
)

// ofList makes a function of one list. f is called only if all the items are known and none is null.
func ofList(item, returns cty.Type, f func([]cty.Value) (cty.Value, error)) function.Function {
	return function.New(&function.Spec{
		Params: []function.Parameter{{Name: "list", Type: cty.List(item)}},
		Type:   function.StaticReturnType(returns),
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			if !args[0].IsWhollyKnown() {
				return cty.UnknownVal(returns), nil
			}
			items := args[0].AsValueSlice()
			if i := slices.IndexFunc(items, cty.Value.IsNull); i >= 0 {
				return cty.NilVal, fmt.Errorf("item %d is null, and a null is never a zero", i+1)
			}
			return f(items)
		},
	})
}

// reduction makes a function that reduces a list of numbers to one number.
func reduction(f func([]cty.Value) cty.Value) function.Function {
	return ofList(cty.Number, cty.Number, func(items []cty.Value) (cty.Value, error) {
		if len(items) == 0 { // most often a filter that matched nothing
			return cty.NilVal, errors.New("the list is empty")
		}
		return f(items), nil
	})
}

func sum(items []cty.Value) cty.Value {
	total := cty.Zero
	for _, item := range items {
		total = total.Add(item)
	}
	return total
}

func mean(items []cty.Value) cty.Value { return sum(items).Divide(cty.NumberIntVal(int64(len(items)))) }

func median(items []cty.Value) cty.Value {
	slices.SortFunc(items, compareValues)
	n := len(items)
	middle := items[(n-1)/2 : n/2+1] // one item, or two if n is even
	return mean(middle)
}

func compareValues(a, b cty.Value) int {
	if a.Type() == cty.Number {
		return a.AsBigFloat().Cmp(b.AsBigFloat())
	}
	return strings.Compare(a.AsString(), b.AsString())
}

var allTrueFunc = ofList(cty.Bool, cty.Bool, func(items []cty.Value) (cty.Value, error) {
	return cty.BoolVal(!slices.ContainsFunc(items, cty.Value.False)), nil
})

var anyTrueFunc = ofList(cty.Bool, cty.Bool, func(items []cty.Value) (cty.Value, error) {
	return cty.BoolVal(slices.ContainsFunc(items, cty.Value.True)), nil
})

// sortFunc orders numbers by value. The library's sort would order them as texts.
var sortFunc = ofList(cty.DynamicPseudoType, cty.DynamicPseudoType, func(items []cty.Value) (cty.Value, error) {
	if len(items) > 0 && items[0].Type() != cty.Number && items[0].Type() != cty.String {
		return cty.NilVal, errors.New("it sorts numbers or text; for a table use sort_by")
	}
	slices.SortFunc(items, compareValues)
	return cty.TupleVal(items), nil
})

// indexFunc is the position of a value in a list, from 0.
var indexFunc = function.New(&function.Spec{
	Params: []function.Parameter{{Name: "list", Type: cty.List(cty.DynamicPseudoType)}, {Name: "value", Type: cty.DynamicPseudoType}},
	Type:   function.StaticReturnType(cty.Number),
	Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
		if !args[0].IsWhollyKnown() || !args[1].IsWhollyKnown() {
			return cty.UnknownVal(cty.Number), nil
		}
		if i := slices.IndexFunc(args[0].AsValueSlice(), func(v cty.Value) bool { return v.Equals(args[1]).True() }); i >= 0 {
			return cty.NumberIntVal(int64(i)), nil
		}
		return cty.NilVal, errors.New("the list does not contain " + value.Describe(args[1]))
	},
})

// lookup is lookup(object, key, default). Unlike the library's, it accepts a null default.
func lookup(c *call) computation {
	key := argument[string](c, 1)
	object := c.partlyKnown(0)
	return func() (cty.Value, error) {
		if !value.IsObject(object) {
			return cty.NilVal, value.WrongType("Argument 1", "a map or an object", object)
		}
		if v, ok := object.AsValueMap()[key]; ok {
			return v.WithSameMarks(c.args[0]), nil
		}
		return c.args[2], nil
	}
}

// distinctItems is the library's distinct, but does not take time in the square of the list's length.
func distinctItems(given cty.Value) (cty.Value, error) {
	list, err := convert.Convert(given, cty.List(cty.DynamicPseudoType))
	if err != nil {
		return cty.NilVal, value.WrongType("The argument", "a table, or a list of like items", given)
	}
	if list.IsNull() || list.LengthInt() == 0 || !value.IsPlain(list) {
		return stdlib.Distinct(list)
	}
	var items []cty.Value
	seen := map[string]bool{}
	for _, item := range list.Elements() {
		text, _ := value.JSON(item)
		if !seen[string(text)] {
			seen[string(text)] = true
			items = append(items, item)
		}
	}
	return cty.ListVal(items), nil
}
