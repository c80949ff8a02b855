package frame

import (
	"maps"
	"math"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// unitKeepers are the functions of numbers whose result is in their arguments' unit.
var unitKeepers = map[string]formula{
	"abs": ofOne(math.Abs), "tonumber": ofOne(func(x float64) float64 { return x }),
	"ceil": ofOne(func(x float64) float64 { return math.Ceil(tableop.Snap(x)) }), "floor": ofOne(func(x float64) float64 { return math.Floor(tableop.Snap(x)) }),
	"min": {2, limit.MaxArguments, slices.Min[[]float64]}, "max": {2, limit.MaxArguments, slices.Max[[]float64]},
}

type frameCall func(*Frame, *hclsyntax.FunctionCallExpr) (*vector, error)

// wholeColumn is a call that works on whole columns, or nil if the function takes one value at a time.
func (f *Frame) wholeColumn(e *hclsyntax.FunctionCallExpr) func() (*vector, error) {
	var call frameCall
	least, most := 1, 1
	switch name := e.Name; {
	case e.ExpandFinal:
	case name == "col":
		call = (*Frame).named
	case name == "count":
		call, least = (*Frame).summary, 0
	case name == "weighted_mean":
		call, least, most = (*Frame).summary, 2, 2
	case name == "count_distinct", tableop.Summaries[name] != nil && (len(e.Args) == 1 || unitKeepers[name].F == nil):
		call = (*Frame).summary
	case Formulas[name].F != nil:
		call, least, most = (*Frame).formula, Formulas[name].Least, Formulas[name].Most
	case unitKeepers[name].F != nil:
		call, least, most = (*Frame).formula, unitKeepers[name].Least, unitKeepers[name].Most
	case name == "coalesce":
		call, most = (*Frame).coalesce, limit.MaxArguments
	case name == "contains" && len(e.Args) == 2 && !f.varies(e.Args[0]):
		call, least, most = (*Frame).contains, 2, 2
	default:
		m := Measures()[name]
		call, least, most = m.Call, m.Least, m.Most
	}
	if call == nil {
		return nil
	}
	return func() (*vector, error) {
		if err := limit.CheckArgumentCount(len(e.Args), least, most); err != nil {
			return nil, pipeline.Invalidf("", "Wrong number of arguments", "In the call of %s, %v.", e.Name, err)
		}
		return call(f, e)
	}
}

func (f *Frame) evaluateAll(expressions ...hclsyntax.Expression) (all []*vector, err error) {
	all = make([]*vector, len(expressions))
	for i := 0; i < len(all) && err == nil; i++ {
		all[i], err = f.evaluate(expressions[i])
	}
	return all, err
}

// alike computes from operands that share a unit, which the result keeps.
func (f *Frame) alike(name string, compute func([]float64) float64, operands ...*vector) (*vector, error) {
	shared, err := tableop.SharedUnit(operands...)
	if err != nil {
		return nil, err
	}
	return f.Compute(name, shared, compute, operands...)
}

func (f *Frame) named(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	name, err := constant[string](f, e, 0)
	if err != nil {
		return nil, err
	}
	return f.column(name)
}

func (f *Frame) formula(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	x, err := f.evaluateAll(e.Args...)
	if err != nil {
		return nil, err
	}
	result := ""
	switch name := e.Name; {
	case unitKeepers[name].F != nil:
		return f.alike(name, unitKeepers[name].F, x...)
	case name == "round":
		result = x[0].Unit
	case name == "sqrt":
		result = unit.Power(x[0].Unit, 0.5)
	case name == "pow" && x[1].Constant && x[1].Type() == pipeline.Number:
		result = unit.Power(x[0].Unit, x[1].Number(0))
	case slices.Contains([]string{"sin", "cos", "tan"}, name) && slices.Contains([]string{"deg", "degrees", "°"}, x[0].Unit):
		return nil, pipeline.Invalidf("", "Wrong unit", "%s takes radians, but this is in degrees. Write %[1]s(radians(…)).", name)
	}
	return f.Compute(e.Name, result, Formulas[e.Name].F, x...)
}

func (f *Frame) coalesce(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	v, err := f.evaluate(e.Args[0])
	for i := 1; i < len(e.Args) && err == nil; i++ {
		var next *vector
		if next, err = f.skipping(f.Where(v)).evaluate(e.Args[i]); err == nil {
			v, err = f.Coalesce(v, next)
		}
	}
	return v, err
}

func (f *Frame) contains(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	list, err := f.once(e.Args[0])
	if err != nil {
		return nil, err
	}
	list, marks := list.UnmarkDeep()
	maps.Copy(f.Marks, marks)
	values, err := value.FilterValues("the list", list)
	if err != nil {
		return nil, err
	}
	v, err := f.evaluate(e.Args[1])
	if err != nil {
		return nil, err
	}
	return f.In(v, values)
}

// summary gives a value for each group. Outside summarise, each row gets its group's.
func (f *Frame) summary(e *hclsyntax.FunctionCallExpr) (v *vector, err error) {
	if len(e.Args) > 0 && isWrittenList(e.Args[0]) {
		return nil, pipeline.Invalidf("", "Not for columns", "%s goes down one column. Across a row, write a + b, (a + b) / 2, min(a, b) or max(a, b).", e.Name)
	}
	rows := f.rows
	if rows == nil {
		rows = f.skipping(tableop.Rows{N: f.N, Place: f.Place})
	}
	rows = rows.with(f.Ctx)
	operands, err := rows.evaluateAll(e.Args...)
	if err != nil {
		return nil, err
	}
	groups := f.grouping()
	if len(operands) == 0 {
		operands = []*vector{{Column: pipeline.BoolColumn("", []bool{true}, nil), Constant: true}}
	}
	if e.Name == "count" || e.Name == "count_distinct" {
		v, err = groups.Count(rows.Rows, operands[0], e.Name != "count")
	} else {
		v, err = groups.Summarise(rows.Rows, e.Name, operands...)
	}
	if err == nil && f.rows == nil {
		v = &vector{Column: v.Take(groups.Of(f.N))}
	}
	return v, err
}

func (f *Frame) grouping() *tableop.Grouping {
	if f.Groups != nil {
		return f.Groups
	}
	whole, _ := tableop.GroupBy(f.Columns, nil)
	return whole
}

func isWrittenList(e hclsyntax.Expression) bool {
	_, ok := syntax.Unwrap(e).(*hclsyntax.TupleConsExpr)
	return ok
}
