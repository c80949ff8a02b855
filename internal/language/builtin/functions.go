package builtin

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/hcl/v2/ext/tryfunc"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/pipeline"
)

// Functions is every function of the language.
var Functions = sync.OnceValue(func() map[string]function.Function {
	var none *limit.Allowance
	all := map[string]function.Function{
		"abs": stdlib.AbsoluteFunc, "ceil": stdlib.CeilFunc, "floor": stdlib.FloorFunc, "max": stdlib.MaxFunc, "min": stdlib.MinFunc,
		"parseint": stdlib.ParseIntFunc, "signum": stdlib.SignumFunc,
		"sum": reduction(sum), "mean": reduction(mean), "median": reduction(median),

		"alltrue": quantifier(true), "anytrue": quantifier(false),
		"chunklist": stdlib.ChunklistFunc, "coalesce": stdlib.CoalesceFunc, "compact": stdlib.CompactFunc, "contains": stdlib.ContainsFunc,
		"element": stdlib.ElementFunc, "index": indexFunc,
		"keys": stdlib.KeysFunc, "lookup": lookupFunc, "merge": stdlib.MergeFunc, "range": rangeFunc, "reverse": stdlib.ReverseListFunc,
		"setintersection": stdlib.SetIntersectionFunc, "setsubtract": stdlib.SetSubtractFunc,
		"setunion": stdlib.SetUnionFunc, "slice": stdlib.SliceFunc, "sort": sortFunc, "values": stdlib.ValuesFunc, "zipmap": checked(stdlib.ZipmapFunc, checkZip),

		"format": checked(stdlib.FormatFunc, none.CheckFormat), "jsondecode": checked(stdlib.JSONDecodeFunc, checkJSON), "jsonencode": stdlib.JSONEncodeFunc,
		"lower": stdlib.LowerFunc, "regex": stdlib.RegexFunc, "regexall": stdlib.RegexAllFunc,
		"split": stdlib.SplitFunc, "substr": stdlib.SubstrFunc, "title": stdlib.TitleFunc, "trimprefix": stdlib.TrimPrefixFunc,
		"trimspace": stdlib.TrimSpaceFunc, "trimsuffix": stdlib.TrimSuffixFunc, "upper": stdlib.UpperFunc,

		"can": tryfunc.CanFunc, "try": tryfunc.TryFunc,
		"tobool": stdlib.MakeToFunc(cty.Bool), "tonumber": stdlib.MakeToFunc(cty.Number), "tostring": stdlib.MakeToFunc(cty.String),
		"tolist": stdlib.MakeToFunc(cty.List(cty.DynamicPseudoType)), "tomap": stdlib.MakeToFunc(cty.Map(cty.DynamicPseudoType)),
		"toset": stdlib.MakeToFunc(cty.Set(cty.DynamicPseudoType)),
	}
	maps.Copy(all, sizedFunctions(none))
	maps.Copy(all, tableFunctions())
	maps.Copy(all, shapingFunctions())
	return all
})

func numberParameters(least, most int, returns cty.Type, impl func([]cty.Value) (cty.Value, error)) function.Function {
	return function.New(&function.Spec{
		VarParam: &function.Parameter{Name: "number", Type: cty.Number},
		Type: func(args []cty.Value) (cty.Type, error) {
			return returns, limit.CheckArgumentCount(len(args), least, most)
		},
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) { return impl(args) },
	})
}

// numeric is a function of some numbers, which must give a finite one.
func numeric(least, most int, f func([]float64) float64) function.Function {
	return numberParameters(least, most, cty.Number, func(args []cty.Value) (cty.Value, error) {
		x := make([]float64, len(args))
		for i, arg := range args {
			x[i] = value.Float(arg)
		}
		if y := f(x); number.IsFinite(y) {
			return value.FromFloat(y), nil
		}
		return cty.NilVal, fmt.Errorf("it has no finite value at %v", x)
	})
}

// rangeFunc is range(end), range(start, end) or range(start, end, step). Each
// item is rounded to float64, so that range(0, 1, 0.1) stops short of 1 and holds 0.3.
var rangeFunc = numberParameters(1, 3, cty.List(cty.Number), func(args []cty.Value) (cty.Value, error) {
	if len(args) == 1 {
		args = []cty.Value{cty.Zero, args[0]}
	}
	start, end, step := args[0], value.Float(args[1]), append(args, cty.NumberIntVal(1))[2]
	first, stride := value.Float(start), value.Float(step)
	if steps := (end - first) / stride; stride == 0 || steps < 0 {
		return cty.NilVal, errors.New("the step must lead from the start to the end")
	} else if !(steps <= limit.MaxRange) {
		return cty.NilVal, pipeline.Invalidf("", limit.TooLarge, "A range must lead from the start to the end in at most 1,000,000 steps.")
	}
	items := make([]cty.Value, 0, int((end-first)/stride)+1)
	whole := start.AsBigFloat().IsInt() && step.AsBigFloat().IsInt() && math.Abs(first)+math.Abs(end)+math.Abs(stride) < 1<<52
	for i := int64(0); i <= limit.MaxRange; i++ {
		x := first + stride*float64(i)
		if !whole {
			x = value.Float(start.Add(step.Multiply(cty.NumberIntVal(i))))
		}
		if math.Abs(x) < 1e-100*math.Abs(stride) { // what 512 bits leave of a zero
			x = 0
		}
		if (end-x)*stride <= 0 {
			break
		}
		items = append(items, value.FromFloat(x))
	}
	if len(items) == 0 {
		return cty.ListValEmpty(cty.Number), nil
	}
	return cty.ListVal(items), nil
})

// ofList is a function of a list whose items are all known and not null.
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
	return mean(items[(len(items)-1)/2 : len(items)/2+1])
}

func compareValues(a, b cty.Value) int {
	if a.Type() == cty.Number {
		return a.AsBigFloat().Cmp(b.AsBigFloat())
	}
	return strings.Compare(a.AsString(), b.AsString())
}

// quantifier is alltrue or anytrue.
func quantifier(all bool) function.Function {
	return ofList(cty.Bool, cty.Bool, func(items []cty.Value) (cty.Value, error) {
		return cty.BoolVal(slices.ContainsFunc(items, func(v cty.Value) bool { return v.True() != all }) != all), nil
	})
}

// sortFunc orders numbers by value, where the standard one would order their texts.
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
		return cty.NilVal, errors.New("the list does not hold " + value.Describe(args[1]))
	},
})

// lookupFunc also takes a null default, which the standard one refuses.
var lookupFunc = tableFunction(3, 3, func(c *tableCall) deferred {
	key := argument[string](c, 1)
	object, marks := c.args[0].Unmark()
	c.unknown = c.unknown || !object.IsKnown()
	maps.Copy(c.marks, marks)
	return func() (cty.Value, error) {
		if !value.IsObject(object) {
			return cty.NilVal, value.WrongType("Argument 1", "a map or an object", object)
		}
		if v, ok := object.AsValueMap()[key]; ok {
			return v, nil
		}
		return c.args[2], nil
	}
})

// FunctionsWithin is every function of the language, with the limits that an allowance has widened.
func FunctionsWithin(a *limit.Allowance) map[string]function.Function {
	all := maps.Clone(Functions())
	maps.Copy(all, sizedFunctions(a))
	return all
}

// sizedFunctions are those whose result can be much larger than their arguments.
func sizedFunctions(a *limit.Allowance) map[string]function.Function {
	return map[string]function.Function{
		"flatten": checked(stdlib.FlattenFunc, a.CheckTotal), "setproduct": checked(stdlib.SetProductFunc, a.CheckProduct),
		"formatlist": checked(stdlib.FormatListFunc, a.CheckFormat), "replace": checked(stdlib.ReplaceFunc, a.CheckReplace),
		"concat": tableFunction(1, limit.MaxArguments, concat(a)), "join": tableFunction(2, 3, joinTablesOrTexts(a)), "rows": tableFunction(1, 1, rows(a)),
	}
}
