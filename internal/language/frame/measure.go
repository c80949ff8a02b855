package frame

import (
	"math"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// formula is a function of some numbers, which serves for one value and for a column.
type formula struct {
	Least, Most int
	F           func([]float64) float64
}

func ofOne(f func(float64) float64) formula {
	return formula{1, 1, func(x []float64) float64 { return f(x[0]) }}
}

var Formulas = map[string]formula{
	"exp": ofOne(math.Exp), "ln": ofOne(math.Log), "sqrt": ofOne(math.Sqrt),
	"log": {2, 2, func(x []float64) float64 { return math.Log(x[0]) / math.Log(x[1]) }},
	"pow": {2, 2, func(x []float64) float64 { return math.Pow(x[0], x[1]) }},
	"round": {1, 2, func(x []float64) float64 {
		scale := 1.0
		if len(x) > 1 {
			scale = math.Pow10(int(x[1]))
		}
		return math.Round(x[0]*scale) / scale
	}},
	"sin": ofOne(math.Sin), "cos": ofOne(math.Cos), "tan": ofOne(math.Tan),
	"asin": ofOne(math.Asin), "acos": ofOne(math.Acos), "atan": ofOne(math.Atan),
	"atan2":   {2, 2, func(x []float64) float64 { return math.Atan2(x[0], x[1]) }},
	"radians": ofOne(func(x float64) float64 { return x * math.Pi / 180 }),
	"degrees": ofOne(func(x float64) float64 { return x * 180 / math.Pi }),
	"pi":      {0, 0, func([]float64) float64 { return math.Pi }},
}

// Measure is a function of units, times or bands. It is written for columns, and takes one value as a column of one row.
type Measure struct {
	Least, Most int
	Call        frameCall
}

func Measures() map[string]Measure {
	all := map[string]Measure{
		"convert": {2, 3, (*Frame).convert}, "with_unit": {2, 2, (*Frame).withUnit}, "elapsed": {3, 3, (*Frame).elapsed}, "cut": {2, 3, (*Frame).cut},
	}
	for name, part := range tableop.TimeParts {
		all[name] = Measure{1, 1, func(f *Frame, e *hclsyntax.FunctionCallExpr) (*vector, error) {
			v, err := f.evaluate(e.Args[0])
			if err != nil {
				return nil, err
			}
			return f.Part(part, v)
		}}
	}
	return all
}

// convert is convert(x, to), or convert(x, from, to) for a number that has no unit.
func (f *Frame) convert(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	v, err := f.evaluate(e.Args[0])
	if err != nil {
		return nil, err
	}
	units := []string{v.Unit}
	for i := 1; i < len(e.Args); i++ {
		name, err := constant[string](f, e, i)
		if err != nil {
			return nil, err
		}
		units = append(units, name)
	}
	from, to := units[len(units)-2], units[len(units)-1]
	if from == "" {
		return nil, pipeline.Invalidf("", "Unit is not known", "There is no unit to convert from. Write convert(x, \"FROM\", %q), or set units on the input.", to)
	} else if v.Unit != "" && !unit.Same(v.Unit, from) {
		return nil, pipeline.Invalidf("", "Wrong unit", "This converts from %s, but the value is in %s. If it is not, say so with with_unit(x, %[1]q).", from, v.Unit)
	}
	return f.inUnit(v, from, to)
}

func (f *Frame) inUnit(v *vector, from, to string) (*vector, error) {
	converter, err := unit.Converter(from, to)
	if err != nil {
		return nil, err
	}
	return f.Compute("convert", to, ofOne(converter).F, v)
}

func (f *Frame) withUnit(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	v, err := f.evaluate(e.Args[0])
	if err == nil {
		v.Unit, err = constant[string](f, e, 1)
	}
	return v, err
}

// elapsed is elapsed(from, to, unit).
func (f *Frame) elapsed(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	times, err := f.evaluateAll(e.Args[:2]...)
	if err != nil {
		return nil, err
	}
	to, err := constant[string](f, e, 2)
	if err != nil {
		return nil, err
	}
	seconds, err := f.Elapsed(times[0], times[1])
	if err != nil {
		return nil, err
	}
	return f.inUnit(seconds, "s", to)
}

// cut is cut(x, edges), which gives the lower edge, or cut(x, edges, labels).
func (f *Frame) cut(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	v, err := f.evaluate(e.Args[0])
	if err != nil {
		return nil, err
	}
	edges, err := constant[[]float64](f, e, 1)
	if err != nil {
		return nil, err
	} else if len(edges) < 2 || !slices.IsSorted(edges) || len(slices.Compact(slices.Clone(edges))) != len(edges) {
		return nil, pipeline.Invalidf("", "Wrong edges", "cut needs at least two edges, each above the one before.")
	}
	labels := pipeline.NumberColumn("", edges[:len(edges)-1], nil).Described(v.Unit, "")
	if len(e.Args) == 3 {
		given, err := constant[*cty.Value](f, e, 2)
		if err != nil {
			return nil, err
		} else if !value.IsList(*given) || given.LengthInt() != labels.Len() {
			return nil, pipeline.Invalidf("", "Wrong length", "%d edges need a list of %d labels.", len(edges), labels.Len())
		} else if labels, err = f.Made.ColumnOfValues("", given.AsValueSlice(), f.Marks); err != nil {
			return nil, err
		}
	}
	return f.Cut(v, edges, labels)
}
