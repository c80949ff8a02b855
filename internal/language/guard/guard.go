// Package guard catches the mistakes that the HCL library would accept silently,
// such as a key that is given twice, a comparison that is never true, a sum of
// two units, an error that try hides, or a loop that is too long. It wraps each
// expression where this can happen in a guard, which evaluates it with the extra
// checks. Other expressions are left as they are, and cost nothing more.
package guard

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// guard is a node that evaluates the expression inside it with extra checks.
type guard struct {
	syntax.Wrapper
	Watch
	evaluate   evaluator
	widenLimit bool // the expression calls a function whose limit an allowance widens
}

// evaluator is one of the methods of guard that evaluate a kind of expression.
type evaluator func(*guard, *hcl.EvalContext) (cty.Value, hcl.Diagnostics)

// Value implements [hcl.Expression].
func (g *guard) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	if g.widenLimit {
		ctx = limit.Widened(ctx)
	}
	v, diags := g.evaluate(g, ctx)
	v, warnings := value.TakeWarnings(v)
	for _, warning := range warnings {
		g.Report(warning)
	}
	return v, diags
}

// Watch adds guards to expressions, and says where their warnings go. The zero Watch discards warnings.
type Watch struct {
	Reporter diagnose.Reporter
	Warnings *Warnings
	Context  string // the block that contains the expressions
	argument string // the argument that contains them, which is the subject of their warnings
}

// GuardAll adds guards to all the arguments of a declaration. The type of a
// variable is left alone, because it only looks like an expression.
func (w Watch) GuardAll(root hclsyntax.Node, isVariable bool) {
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		if a, ok := n.(*hclsyntax.Attribute); ok && (!isVariable || a.Name != "type") {
			w.argument = a.Name
			a.Expr = w.GuardTree(a.Expr)
		}
		return nil
	})
}

// GuardTree adds guards to an expression and to all the expressions inside it.
func (w Watch) GuardTree(e hclsyntax.Expression) hclsyntax.Expression {
	for _, part := range syntax.Parts(e) {
		if *part != nil {
			*part = w.GuardTree(*part)
		}
	}
	return w.Guard(e)
}

// Guard wraps one expression in a guard, if it needs one.
func (w Watch) Guard(e hclsyntax.Expression) hclsyntax.Expression {
	evaluate := evaluatorFor(e)
	if evaluate == nil {
		return e
	}
	call, isCall := e.(*hclsyntax.FunctionCallExpr)
	return &guard{
		Wrapper:    syntax.Wrap(e),
		Watch:      w,
		evaluate:   evaluate,
		widenLimit: isCall && limit.LimitsFunction(call.Name),
	}
}

// evaluatorFor chooses the checks for an expression. It returns nil if there are none.
func evaluatorFor(e hclsyntax.Expression) evaluator {
	switch e := e.(type) {
	case *hclsyntax.LiteralValueExpr:
		if isExtremeNumber(e.Val) {
			return (*guard).refuseNumber
		}
	case *hclsyntax.ObjectConsExpr:
		if len(e.Items) > 1 {
			return (*guard).object
		}
	case *hclsyntax.ForExpr:
		return (*guard).loop
	case *hclsyntax.BinaryOpExpr:
		switch e.Op {
		case hclsyntax.OpEqual, hclsyntax.OpNotEqual:
			return (*guard).equal
		case hclsyntax.OpDivide, hclsyntax.OpModulo:
			return (*guard).divide
		}
		if operators[e.Op] != "" {
			return (*guard).arithmetic
		}
	case *hclsyntax.UnaryOpExpr:
		if _, isWritten := e.Val.(*hclsyntax.LiteralValueExpr); e.Op == hclsyntax.OpNegate && !isWritten {
			return (*guard).arithmetic
		}
	case *hclsyntax.FunctionCallExpr:
		return evaluatorForCall(e)
	}
	return nil
}

// functionsThatWarn put their warnings in the marks of their results, from where any guard takes them.
var functionsThatWarn = []string{
	"anti_join", "between", "cell", "concat", "convert", "distinct", "filter", "join", "left_join", "mean_by", "mutate", "pivot_longer",
	"pivot_wider", "rename", "row", "select", "semi_join", "sum_by", "summarise", "table", "where", "where_not", "with_column",
}

func evaluatorForCall(call *hclsyntax.FunctionCallExpr) evaluator {
	name, n := call.Name, len(call.Args)
	if computesUnit(call) {
		return (*guard).arithmetic
	}
	if call.ExpandFinal { // as in max(list...)
		_, takesColumns := syntax.ColumnArgument(name)
		if name == "try" || name == "can" || takesColumns { // these evaluate their arguments themselves
			return nil
		}
		return (*guard).keepArgumentMarks
	}
	switch {
	case name == "merge", name == "coalesce":
		return (*guard).keepArgumentMarks
	case name == "setunion", name == "setintersection", name == "setsubtract":
		return (*guard).keepItemMarks
	case name == "range":
		return (*guard).repeatedRange
	case name == "try" && n > 0, name == "can" && n == 1:
		return (*guard).attempt
	case name == "contains" && n == 2, name == "index" && n == 2:
		return (*guard).search
	case name == "filter" && n > 1:
		return (*guard).filtering
	case limit.LimitsFunction(name), slices.Contains(functionsThatWarn, name):
		return (*guard).unchecked
	}
	return nil
}

// unchecked evaluates the expression as the library does.
func (g *guard) unchecked(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	return g.Expression.Value(ctx)
}

// fail is an error at the guard's expression.
func (g *guard) fail(code finding.Error, format string, a ...any) hcl.Diagnostics {
	return diagnose.ToHCL(g.Range(), code.Invalidf("", format, a...))
}
