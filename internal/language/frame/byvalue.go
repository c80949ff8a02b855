package frame

import (
	"fmt"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// evaluateByValue evaluates an expression that has no form for whole columns, such as
// lower(region). The HCL library evaluates it once for each distinct combination of
// the cells that it uses. A row with a null among them gives a null.
func (f *frame) evaluateByValue(e hclsyntax.Expression) (*vector, error) {
	var slots rowSlots
	e, err := f.withSlots(e, &slots, true)
	if err != nil {
		return nil, err
	}
	columns := make([]pipeline.Column, len(slots.operands))
	for i, v := range slots.operands {
		columns[i] = f.Expand(v)
	}
	var values []cty.Value // one for each distinct combination
	valueOfKey := map[string]int{}
	valueOfRow := slices.Repeat([]int{tableop.NoRow}, f.N)
	for row := range valueOfRow {
		if !f.Wanted(row, slots.operands...) {
			continue
		}
		key := tableop.RowKey(columns, row)
		if known, ok := valueOfKey[key]; ok {
			valueOfRow[row] = known
			continue
		}
		for i := range columns {
			slots.literals[i].Val = value.PlainCell(&columns[i], row)
		}
		v, diags := e.Value(f.ctx)
		if diags.HasErrors() {
			for i, operand := range slots.operands {
				diags[0].Detail += fmt.Sprintf("\n%s is %q.", f.DescribeCell(operand, row), columns[i].Text(row))
			}
			return nil, diags[:1]
		}
		valueOfKey[key] = len(values)
		valueOfRow[row] = len(values)
		values = append(values, v)
	}
	distinct, err := f.result.ColumnOfValues("the result", values, f.marks)
	if err != nil {
		return nil, err
	}
	results := &vector{Column: distinct.Take(valueOfRow)}
	results.Name = ""
	return tableop.Derived(results.Column, append(slots.operands, results)...).WithMeasure(distinct.Measure()), nil
}

// rowSlots are the literals in a copy of an expression that take each row's cells. operands[i] fills literals[i].
type rowSlots struct {
	operands []*vector
	literals []*hclsyntax.LiteralValueExpr
}

// withSlots returns a copy of an expression in which every part that can be evaluated
// on whole columns is a slot, and every part that names no column is already evaluated.
func (f *frame) withSlots(e hclsyntax.Expression, slots *rowSlots, isOutermost bool) (hclsyntax.Expression, error) {
	if !f.variesByRow(e) {
		v, err := f.evaluateOnce(e)
		return syntax.Literal(v, e), err
	}
	parsed := syntax.Unwrap(e)
	if call, ok := parsed.(*hclsyntax.FunctionCallExpr); ok && (call.Name == "try" || call.Name == "can") {
		return nil, notForColumns.Invalidf("", "%s cannot work on a column.\nWrite condition ? a : b, or coalesce(x, fallback) for empty cells.", call.Name)
	}
	if !f.takesOneValue(parsed) {
		if isOutermost { // evaluate has no form for it either
			return nil, notForColumns.Invalidf("", "A column cannot be used inside a for expression, a splat or an object here.\nCompute it as a column of its own first.")
		}
		v, err := f.evaluate(e)
		slot := syntax.Literal(cty.NilVal, e)
		slots.operands = append(slots.operands, v)
		slots.literals = append(slots.literals, slot)
		return slot, err
	}
	copied, parts := syntax.ShallowCopy(parsed)
	for _, part := range parts {
		if indexed, ok := (*part).(*syntax.Indexed); ok { // it would evaluate its key as a single value
			*part = indexed.Expression
		}
		replaced, err := f.withSlots(*part, slots, false)
		if err != nil {
			return nil, err
		}
		*part = replaced
	}
	return guard.Watch{}.Guard(copied), nil
}

// takesOneValue reports whether the HCL library must evaluate an expression, one row at a time.
func (f *frame) takesOneValue(e hclsyntax.Expression) bool {
	switch e := e.(type) {
	case *hclsyntax.FunctionCallExpr:
		_, takesColumns := f.columnFunction(e)
		return !takesColumns
	case *hclsyntax.TemplateExpr, *hclsyntax.TemplateWrapExpr, *hclsyntax.TupleConsExpr, *hclsyntax.IndexExpr, *hclsyntax.RelativeTraversalExpr:
		return true
	}
	return false
}
