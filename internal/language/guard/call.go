package guard

import (
	"maps"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// evaluateArguments evaluates the arguments of the guard's call, or its operands, once. It returns
// their values, and a copy of the call that has those values as its arguments.
func (g *guard) evaluateArguments(ctx *hcl.EvalContext) (call hclsyntax.Expression, values []cty.Value, diags hcl.Diagnostics) {
	if e, ok := g.Expression.(*hclsyntax.BinaryOpExpr); ok {
		return evaluateOperands(e, ctx)
	}
	call, args := syntax.ShallowCopy(g.Expression)
	values = make([]cty.Value, len(args))
	for i, arg := range args {
		v, argDiags := (*arg).Value(ctx)
		diags = append(diags, argDiags...)
		values[i] = v
		*arg = syntax.Literal(v, *arg)
	}
	return call, values, diags
}

// evaluateOperands is a faster [guard.evaluateArguments] for an operator, which a loop may evaluate millions of times.
func evaluateOperands(e *hclsyntax.BinaryOpExpr, ctx *hcl.EvalContext) (hclsyntax.Expression, []cty.Value, hcl.Diagnostics) {
	a, leftDiags := e.LHS.Value(ctx)
	b, rightDiags := e.RHS.Value(ctx)
	copied := &hclsyntax.BinaryOpExpr{LHS: syntax.Literal(a, e.LHS), Op: e.Op, RHS: syntax.Literal(b, e.RHS), SrcRange: e.SrcRange}
	return copied, []cty.Value{a, b}, append(leftDiags, rightDiags...)
}

// keepItemMarks gives a call's result the marks of all the items of its arguments. The
// library would lose those of a null when it converts a list to a set.
func (g *guard) keepItemMarks(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	call, args, diags := g.evaluateArguments(ctx)
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	v, callDiags := call.Value(ctx)
	_, marks := cty.TupleVal(args).UnmarkDeep()
	return v.WithMarks(marks), append(diags, callDiags...)
}

// keepArgumentMarks gives a call's result the marks of all its arguments. The library
// would lose those of an argument that it skips: a null, or an empty list before "...".
func (g *guard) keepArgumentMarks(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	call, args, diags := g.evaluateArguments(ctx)
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	v, callDiags := call.Value(ctx)
	return v.WithSameMarks(args...), append(diags, callDiags...)
}

// filtering evaluates filter, and adds the text of its condition to the mark that records it.
func (g *guard) filtering(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := g.Expression.Value(ctx)
	v, marks := v.Unmark()
	marks = maps.Clone(marks)
	for mark := range marks {
		filter, ok := mark.(value.FilterMark)
		if !ok || filter.Condition != "" {
			continue
		}
		if condition := g.conditionText(); condition != "" {
			delete(marks, filter)
			filter.Condition = condition
			marks[filter] = struct{}{}
		}
	}
	return v.WithMarks(marks), diags
}

// conditionText is the second argument of the guard's call as it is written, on one line.
func (g *guard) conditionText() string {
	call, _ := g.Expression.(*hclsyntax.FunctionCallExpr)
	at := call.Args[1].Range()
	written := at.SliceBytes(g.Reporter.Texts[at.Filename])
	return strings.Join(strings.Fields(string(written)), " ")
}
