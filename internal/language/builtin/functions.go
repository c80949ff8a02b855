// Package builtin has the functions that an expression can call: those of the HCL
// library, our own for numbers and lists, and the table functions. The table
// functions check their arguments and keep the origins; package tableop does their work.
package builtin

import (
	"maps"
	"sync"

	"github.com/hashicorp/hcl/v2/ext/tryfunc"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/tableop"
)

// Functions returns every function of the language, by name. The map must not be changed.
var Functions = sync.OnceValue(func() map[string]function.Function {
	all := standardFunctions()
	maps.Copy(all, limitedFunctions(nil))
	maps.Copy(all, tableFunctions())
	maps.Copy(all, columnFunctions())
	return all
})

// FunctionsWithin returns every function of the language, with the limits that an allowance has widened.
func FunctionsWithin(a *limit.Allowance) map[string]function.Function {
	all := maps.Clone(Functions())
	maps.Copy(all, limitedFunctions(a))
	return all
}

// standardFunctions are the functions that take no table.
func standardFunctions() map[string]function.Function {
	var noAllowance *limit.Allowance
	return map[string]function.Function{
		// Numbers.
		"abs":      stdlib.AbsoluteFunc,
		"ceil":     stdlib.CeilFunc,
		"floor":    stdlib.FloorFunc,
		"max":      stdlib.MaxFunc,
		"mean":     reduction(mean),
		"median":   reduction(median),
		"min":      stdlib.MinFunc,
		"parseint": stdlib.ParseIntFunc,
		"range":    rangeFunc,
		"signum":   stdlib.SignumFunc,
		"sum":      reduction(sum),

		// Lists, sets and maps.
		"alltrue":         allTrueFunc,
		"anytrue":         anyTrueFunc,
		"chunklist":       stdlib.ChunklistFunc,
		"coalesce":        stdlib.CoalesceFunc,
		"compact":         stdlib.CompactFunc,
		"contains":        stdlib.ContainsFunc,
		"element":         stdlib.ElementFunc,
		"index":           indexFunc,
		"keys":            stdlib.KeysFunc,
		"lookup":          define(3, 3, lookup),
		"merge":           stdlib.MergeFunc,
		"reverse":         stdlib.ReverseListFunc,
		"setintersection": stdlib.SetIntersectionFunc,
		"setsubtract":     stdlib.SetSubtractFunc,
		"setunion":        stdlib.SetUnionFunc,
		"slice":           stdlib.SliceFunc,
		"sort":            sortFunc,
		"values":          stdlib.ValuesFunc,
		"zipmap":          checked(stdlib.ZipmapFunc, checkZip),

		// Text.
		"date":       define(3, 3, date),
		"format":     checked(stdlib.FormatFunc, noAllowance.CheckFormat),
		"jsondecode": checked(stdlib.JSONDecodeFunc, checkJSON),
		"jsonencode": stdlib.JSONEncodeFunc,
		"lower":      stdlib.LowerFunc,
		"regex":      stdlib.RegexFunc,
		"regexall":   stdlib.RegexAllFunc,
		"split":      stdlib.SplitFunc,
		"substr":     stdlib.SubstrFunc,
		"title":      stdlib.TitleFunc,
		"trimprefix": stdlib.TrimPrefixFunc,
		"trimspace":  stdlib.TrimSpaceFunc,
		"trimsuffix": stdlib.TrimSuffixFunc,
		"upper":      stdlib.UpperFunc,

		// Fallbacks and conversions.
		"can":      tryfunc.CanFunc,
		"try":      tryfunc.TryFunc,
		"tobool":   stdlib.MakeToFunc(cty.Bool),
		"tolist":   stdlib.MakeToFunc(cty.List(cty.DynamicPseudoType)),
		"tomap":    stdlib.MakeToFunc(cty.Map(cty.DynamicPseudoType)),
		"tonumber": stdlib.MakeToFunc(cty.Number),
		"toset":    stdlib.MakeToFunc(cty.Set(cty.DynamicPseudoType)),
		"tostring": stdlib.MakeToFunc(cty.String),
	}
}

// limitedFunctions are those whose result can be much larger than their
// arguments. [limit.LimitsFunction] must know the same names.
func limitedFunctions(a *limit.Allowance) map[string]function.Function {
	return map[string]function.Function{
		"concat":     define(1, limit.MaxArguments, concat(a)),
		"flatten":    checked(stdlib.FlattenFunc, a.CheckTotal),
		"formatlist": checked(stdlib.FormatListFunc, a.CheckFormat),
		"join":       define(2, 3, joinTablesOrTexts(a)),
		"replace":    checked(stdlib.ReplaceFunc, a.CheckReplace),
		"rows":       define(1, 1, rows(a)),
		"setproduct": checked(stdlib.SetProductFunc, a.CheckProduct),
	}
}

// tableFunctions are the functions that take or make tables, apart from the [limitedFunctions].
func tableFunctions() map[string]function.Function {
	return map[string]function.Function{
		// From tables to other values, and back.
		"cell":    define(2, 3, cell),
		"column":  define(2, 2, column),
		"columns": define(1, 1, columnNames),
		"length":  define(1, 1, length),
		"row":     define(1, 2, row),
		"table":   define(1, 1, makeTable),

		// Filters.
		"anti_join": define(3, 3, antiJoin),
		"between":   define(4, 4, between),
		"semi_join": define(3, 3, semiJoin),
		"where":     define(2, 2, where),
		"where_not": define(2, 2, whereNot),

		// Reshaping.
		"cross_join":   define(2, 2, crossJoin),
		"distinct":     define(1, 2, distinct),
		"left_join":    define(3, 3, join(tableop.LeftJoin)),
		"mean_by":      define(3, 3, aggregate(tableop.MeanBy)),
		"pivot_longer": define(4, 4, pivotLonger),
		"pivot_wider":  define(3, 4, pivotWider),
		"rename":       define(2, 2, rename),
		"select":       define(2, 2, rearrange(tableop.Select)),
		"sort_by":      define(2, 2, rearrange(tableop.Sort)),
		"sum_by":       define(3, 3, aggregate(tableop.SumBy)),
		"with_column":  define(3, 4, withColumn),
	}
}
