package frame

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// Measures returns the functions of units, times and bands, by name. They are
// written for columns, and [Function.OfValue] applies them to a single value.
func Measures() map[string]Function {
	all := map[string]Function{
		"convert":   {2, 3, (*frame).convert},
		"with_unit": {2, 2, (*frame).withUnit},
		"elapsed":   {3, 3, (*frame).elapsed},
		"cut":       {2, 3, (*frame).cut},
	}
	for name := range tableop.TimeParts {
		all[name] = Function{1, 1, (*frame).timePart}
	}
	return all
}

// OfValue calls one of the [Measures] with known arguments, of which the first is
// taken as a column of one row. It adds to marks those that the result must carry.
func (fn Function) OfValue(name string, args []cty.Value, marks cty.ValueMarks) (cty.Value, error) {
	if v, _ := args[0].Unmark(); v.IsNull() || !v.Type().IsPrimitiveType() {
		return cty.NilVal, value.WrongType("Argument 1", "one value, or a column inside mutate", v)
	}
	call := &hclsyntax.FunctionCallExpr{Name: name}
	for _, arg := range args {
		call.Args = append(call.Args, &hclsyntax.LiteralValueExpr{Val: arg})
	}
	f := &frame{
		Rows:   tableop.Rows{N: 1, Place: func(int) string { return name }, Warnings: value.WarningMarks(marks)},
		ctx:    &hcl.EvalContext{},
		result: &value.Table{},
		marks:  marks,
	}
	v, err := fn.evaluate(f, call)
	if err != nil {
		return cty.NilVal, err
	}
	result := v.Traced(nil)
	return value.Cell(&value.Table{Units: value.ColumnUnits{result.Name: v.Inferred}}, &result, 0), nil
}

// convert is convert(x, to), or convert(x, from, to) for a number that has no unit.
func (f *frame) convert(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	v, err := f.evaluate(e.Args[0])
	if err != nil {
		return nil, err
	}
	from := v.Measure().Unit
	if v.Measure().Basis == unit.Converted { // too uncertain to compute with
		from = ""
	}
	if len(e.Args) == 3 {
		if from, err = constantArgument[string](f, e, 1); err != nil {
			return nil, err
		}
	}
	to, err := constantArgument[string](f, e, len(e.Args)-1)
	if err != nil {
		return nil, err
	}
	if from == "" {
		return nil, unknownUnit.Invalidf("", "The value has no unit to convert from.\nWrite convert(x, \"FROM\", %q), or set units on the input.", to)
	}
	if v.Unit != "" && !unit.Same(v.Unit, from) {
		return nil, finding.WrongUnit.Invalidf("", "This converts from %s, but the value is in %s.\nIf that unit is wrong, correct it with with_unit(x, %[1]q).", from, v.Unit)
	}
	if v.Unit == "" && v.Inferred.Conflicts(unit.Measure{Unit: from}) {
		unit.Mismatch.Warnf(f.Warnings, "This converts from %s, but the value is in %s, so the result is wrong.\nIf that unit is wrong, correct it with with_unit(x, %[1]q).", from, v.Inferred.Unit)
	}
	return f.inUnit(v, from, to)
}

func (f *frame) inUnit(v *vector, from, to string) (*vector, error) {
	converter, err := unit.Converter(from, to)
	if err != nil {
		return nil, err
	}
	return f.Compute("convert", unit.Measure{Unit: to}, ofOne(converter).Compute, v)
}

// withUnit is with_unit(x, unit), which leaves the numbers as they are.
func (f *frame) withUnit(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	v, err := f.evaluate(e.Args[0])
	if err != nil {
		return nil, err
	}
	stated, err := constantArgument[string](f, e, 1)
	return v.WithMeasure(unit.Measure{Unit: stated}), err
}

// timePart is year(x), hour(x) or another of [tableop.TimeParts].
func (f *frame) timePart(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	v, err := f.evaluate(e.Args[0])
	if err != nil {
		return nil, err
	}
	return f.Part(tableop.TimeParts[e.Name], v)
}

// elapsed is elapsed(from, to, unit).
func (f *frame) elapsed(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	times, err := f.evaluateAll(e.Args[:2]...)
	if err != nil {
		return nil, err
	}
	to, err := constantArgument[string](f, e, 2)
	if err != nil {
		return nil, err
	}
	seconds, err := f.Elapsed(times[0], times[1])
	if err != nil {
		return nil, err
	}
	return f.inUnit(seconds, "s", to)
}

// cut is cut(x, edges), which gives the lower edge of each number's band, or cut(x, edges, labels).
func (f *frame) cut(e *hclsyntax.FunctionCallExpr) (*vector, error) {
	v, err := f.evaluate(e.Args[0])
	if err != nil {
		return nil, err
	}
	edges, err := constantArgument[[]float64](f, e, 1)
	if err != nil {
		return nil, err
	}
	if len(edges) < 2 || !isIncreasing(edges) {
		return nil, finding.OutOfRange.Invalidf("", "cut needs at least two edges, each above the one before.")
	}
	bands := len(edges) - 1
	if len(e.Args) == 2 {
		lowerEdges := &vector{Column: pipeline.NumberColumn("", edges[:bands], nil)}
		return f.Cut(v, edges, lowerEdges.WithMeasure(v.Measure()))
	}
	given, err := constantArgument[*cty.Value](f, e, 2)
	if err != nil {
		return nil, err
	}
	if !value.IsList(*given) || given.LengthInt() != bands {
		return nil, finding.ConflictingArguments.Invalidf("", "%d edges need a list of %d labels.", len(edges), bands)
	}
	labels, err := f.result.ColumnOfValues("", given.AsValueSlice(), f.marks)
	if err != nil {
		return nil, err
	}
	return f.Cut(v, edges, labels)
}

func isIncreasing(x []float64) bool {
	for i := 1; i < len(x); i++ {
		if x[i] <= x[i-1] {
			return false
		}
	}
	return true
}
