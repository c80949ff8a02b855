package frame

import (
	"errors"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/decode"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// variesByRow reports whether an expression may name a column of this frame. A filter,
// mutate or summarise inside it has its own columns, which do not count.
func (f *frame) variesByRow(e hclsyntax.Expression) bool {
	innerScopes := syntax.ColumnScopes(e)
	isOurs := func(at hcl.Range) bool { return !slices.ContainsFunc(innerScopes, at.Overlaps) }
	callsForRows := false
	_ = hclsyntax.VisitAll(e, func(n hclsyntax.Node) hcl.Diagnostics {
		call, ok := n.(*hclsyntax.FunctionCallExpr)
		if ok && (call.Name == "col" || call.Name == "count") && isOurs(call.Range()) {
			callsForRows = true
		}
		return nil
	})
	if callsForRows {
		return true
	}
	for _, t := range hclsyntax.Variables(e) {
		isBareName := len(t) == 1 && isOurs(t.SourceRange())
		if isBareName && (!isIterator(f.ctx, t.RootName()) || f.hasColumn(t.RootName())) {
			return true
		}
	}
	return false
}

// isIterator reports whether a for expression or a dynamic block gives the name a value.
func isIterator(ctx *hcl.EvalContext, name string) bool {
	for ; ctx != nil && ctx.Parent() != nil; ctx = ctx.Parent() {
		if _, ok := ctx.Variables[name]; ok {
			return true
		}
	}
	return false
}

// evaluateOnce evaluates an expression that names no column. Its marks go to the whole result.
func (f *frame) evaluateOnce(e hclsyntax.Expression) (cty.Value, error) {
	v, diags := e.Value(f.ctx)
	if diags.HasErrors() {
		return v, diags
	}
	if !v.IsWhollyKnown() {
		return v, ErrPending
	}
	value.CopyOrigins(f.marks, v.Marks())
	return v, nil
}

// evaluatePlain is evaluateOnce for a value that is wanted without any marks.
func (f *frame) evaluatePlain(e hclsyntax.Expression) (cty.Value, error) {
	v, err := f.evaluateOnce(e)
	if err != nil {
		return v, err
	}
	return f.withoutMarks(v), nil
}

// withoutMarks moves all the marks of a value to the whole result.
func (f *frame) withoutMarks(v cty.Value) cty.Value {
	v, marks := v.UnmarkDeep()
	value.CopyOrigins(f.marks, marks)
	return v
}

// constantVector evaluates an expression that names no column, as one value for every row.
func (f *frame) constantVector(e hclsyntax.Expression) (*vector, error) {
	v, err := f.evaluateOnce(e)
	if err != nil {
		_, failed := errors.AsType[hcl.Diagnostics](err)
		if !failed || !f.SkipsAll() {
			return nil, err
		}
		v = cty.NullVal(cty.Number) // an error in a branch that no row takes does not count
	}
	if plain, _ := v.Unmark(); !plain.IsNull() && !plain.Type().IsPrimitiveType() {
		return nil, finding.WrongType.Invalidf("", "A cell must be a number, text or a truth value, but this is %s.\nTo test against a list, write contains(list, x). To add a list as a column, use with_column.", value.Describe(plain))
	}
	c, err := f.result.ColumnOfValues("", []cty.Value{v}, f.marks)
	if err != nil {
		return nil, err
	}
	c.Constant = true
	return c, nil
}

// constantArgument converts argument i of a call, which must be the same for every row.
func constantArgument[T any](f *frame, call *hclsyntax.FunctionCallExpr, i int) (T, error) {
	var zero T
	if f.variesByRow(call.Args[i]) {
		return zero, notForColumns.Invalidf("", "Argument %d of %s must be the same for every row.\nIf you mean a text, put it in quotes.", i+1, call.Name)
	}
	v, err := f.evaluatePlain(call.Args[i])
	if err != nil {
		return zero, err
	}
	return decode.Argument[T](v, i)
}
