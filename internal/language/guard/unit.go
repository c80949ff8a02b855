package guard

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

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
	return value.WithUnit(v, g.unitOfFormula(operands)), operands, diags
}

// unitOfSum is the unit of a result whose operands must have one unit.
func (g *guard) unitOfSum(result cty.Value, operands []cty.Value) unit.Measure {
	units := value.UnitsIn(operands...)
	if units == nil { // the numbers that have a unit are zeros, and the result may be one of them
		return value.UnitOf(result).AtBest(unit.Inferred)
	}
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

// unitOfFormula is the unit of a product, a ratio, a power or another function of single numbers.
func (g *guard) unitOfFormula(values []cty.Value) unit.Measure {
	operands := make([]unit.Operand, len(values))
	for i, v := range values {
		operands[i] = value.AsOperand(v)
		operands[i].Measure = operands[i].AtBest(unit.Inferred)
	}
	name := g.operation()
	if (name == "sin" || name == "cos" || name == "tan") && unit.IsDegrees(operands[0].Unit) {
		unit.Mismatch.Warnf(g, "%s takes radians, but this is in degrees, so the result is wrong.\nWrite %[1]s(radians(…)).", name)
	}
	result, _ := unit.OfResult(name, operands...)
	return result
}
