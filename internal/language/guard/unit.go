package guard

import (
	"maps"
	"math"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/unit"
)

// operators gives the names that [unit.OfResult] has for the operators.
var operators = map[*hclsyntax.Operation]string{
	hclsyntax.OpAdd:                "+",
	hclsyntax.OpSubtract:           "-",
	hclsyntax.OpMultiply:           "*",
	hclsyntax.OpDivide:             "/",
	hclsyntax.OpModulo:             "%",
	hclsyntax.OpLessThan:           "compare",
	hclsyntax.OpLessThanOrEqual:    "compare",
	hclsyntax.OpGreaterThan:        "compare",
	hclsyntax.OpGreaterThanOrEqual: "compare",
}

// computesUnit reports whether a call's result, or whether it is right, depends on the units of its arguments.
func computesUnit(call *hclsyntax.FunctionCallExpr) bool {
	if unit.NeedsOneUnit(call.Name) {
		return true
	}
	return !call.ExpandFinal && slices.Contains([]string{"round", "sqrt", "pow", "sin", "cos", "tan"}, call.Name)
}

// operation is the name of the guard's operator or function.
func (g *guard) operation() string {
	switch e := g.Expression.(type) {
	case *hclsyntax.BinaryOpExpr:
		return operators[e.Op]
	case *hclsyntax.FunctionCallExpr:
		return e.Name
	}
	return "-" // the only unary operator that has a guard
}

// arithmetic evaluates an operator or a function of numbers, and gives the result its unit.
func (g *guard) arithmetic(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, _, diags := g.calculate(ctx)
	return v, diags
}

// calculate is [guard.arithmetic], but also returns the operands.
func (g *guard) calculate(ctx *hcl.EvalContext) (v cty.Value, operands []cty.Value, diags hcl.Diagnostics) {
	e, operands, diags := g.evaluateArguments(ctx)
	if diags.HasErrors() {
		return cty.DynamicVal, nil, diags
	}
	v, isDone := g.operateOnNumbers(operands)
	if isDone {
		return v, operands, nil
	}
	if call, ok := e.(*hclsyntax.FunctionCallExpr); ok && takesNumberList(call) {
		call.Args[0] = syntax.Literal(value.AsNumberList(operands[0]), call.Args[0])
	}
	v, diags = e.Value(ctx)
	if call, ok := e.(*hclsyntax.FunctionCallExpr); ok && call.ExpandFinal {
		v = v.WithSameMarks(operands...) // see keepArgumentMarks
	}
	if diags.HasErrors() || !value.HasUnitMarks(v) { // the result has the marks of all the operands
		return v, operands, diags
	}
	if unit.NeedsOneUnit(g.operation()) {
		return value.WithUnit(v, g.unitOfSum(v, operands)), operands, diags
	}
	numbers := make([]unit.Operand, len(operands))
	for i, operand := range operands {
		numbers[i] = value.AsOperand(operand)
	}
	return value.WithUnit(v, g.unitOfFormula(numbers, operands)), operands, diags
}

// methods are the library's methods for the four common operators.
var methods = map[string]func(a, b cty.Value) cty.Value{
	"+": cty.Value.Add,
	"-": cty.Value.Subtract,
	"*": cty.Value.Multiply,
	"/": cty.Value.Divide,
}

// operateOnNumbers is a faster [guard.calculate] for a common operator and two finite numbers other than zero, of which
// one may have a unit. It copies their marks only once, which matters in a long loop. ok is false in any other case.
func (g *guard) operateOnNumbers(operands []cty.Value) (v cty.Value, ok bool) {
	method := methods[g.operation()]
	if method == nil || len(operands) != 2 || !slices.ContainsFunc(operands, value.HasUnitMarks) {
		return cty.NilVal, false
	}
	left, marks := operands[0].Unmark()
	right, rightMarks := operands[1].Unmark()
	numbers := []unit.Operand{value.OperandOf(left, marks), value.OperandOf(right, rightMarks)}
	if slices.ContainsFunc(numbers, func(x unit.Operand) bool { return x.Number == 0 || math.IsInf(x.Number, 0) }) {
		return cty.NilVal, false
	}
	v = method(left, right)
	if marks == nil {
		marks = rightMarks
	} else {
		maps.Copy(marks, rightMarks)
	}
	if unit.NeedsOneUnit(g.operation()) {
		return value.MarkWithUnit(v, marks, g.unitOfTerms([]unit.Measure{numbers[0].Measure, numbers[1].Measure})), true
	}
	return value.MarkWithUnit(v, marks, g.unitOfFormula(numbers, operands)), true
}

func takesNumberList(call *hclsyntax.FunctionCallExpr) bool {
	return len(call.Args) == 1 && !call.ExpandFinal && (call.Name == "sum" || call.Name == "mean" || call.Name == "median")
}

// unitOfSum is the unit of a result whose operands must have one unit.
func (g *guard) unitOfSum(result cty.Value, operands []cty.Value) unit.Measure {
	units := value.UnitsIn(operands...)
	if units == nil { // the numbers that have a unit are zeros, and the result may be one of them
		return value.UnitOf(result).AtBest(unit.Inferred)
	}
	return g.unitOfTerms(units)
}

// unitOfTerms is the unit that the terms of a sum or a comparison share.
func (g *guard) unitOfTerms(units []unit.Measure) unit.Measure {
	if g.operation() == "compare" {
		return g.sharedUnit("This compares", units)
	}
	return g.sharedUnit("This combines", units)
}

// sharedUnit warns if some units conflict. For single numbers that is never an error.
func (g *guard) sharedUnit(what string, units []unit.Measure) unit.Measure {
	for i := range units {
		units[i] = units[i].AtBest(unit.Inferred)
	}
	shared, conflict := unit.Shared(units...)
	conflict.Warn(g, what)
	return shared
}

// unitOfFormula is the unit of a product, a ratio, a power or another function of single numbers,
// which are given both as operands and as marked values.
func (g *guard) unitOfFormula(operands []unit.Operand, values []cty.Value) unit.Measure {
	for i := range operands {
		operands[i].Measure = operands[i].AtBest(unit.Inferred)
	}
	if e, ok := g.Expression.(*hclsyntax.BinaryOpExpr); ok {
		operands[0].IsWritten = isWrittenNumber(e.LHS, values[0])
		operands[1].IsWritten = isWrittenNumber(e.RHS, values[1])
	}
	name := g.operation()
	if (name == "sin" || name == "cos" || name == "tan") && unit.IsDegrees(operands[0].Unit) {
		unit.Mismatch.Warnf(g, "%s takes radians, but this is in degrees, so the result is wrong.\nWrite %[1]s(radians(…)).", name)
	}
	result, _ := unit.OfResult(name, operands...)
	return result
}

// isWrittenNumber reports whether an operand with the value v is written in place or in a
// local. Other numbers, such as cells and the items of a loop, may be 1000 by chance.
func isWrittenNumber(operand hclsyntax.Expression, v cty.Value) bool {
	switch e := syntax.Unwrap(operand).(type) {
	case *hclsyntax.LiteralValueExpr:
		return true
	case *hclsyntax.ScopeTraversalExpr:
		return e.Traversal.RootName() == "local" && !v.IsMarked()
	}
	return false
}
