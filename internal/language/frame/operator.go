package frame

import (
	"math"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/pecten-engine/pecten/internal/language/syntax"
)

// condition evaluates an expression that must give true, false or null.
func (f *frame) condition(e hclsyntax.Expression) (*vector, error) {
	v, err := f.evaluate(e)
	if err != nil {
		return nil, err
	}
	return v, f.CheckCondition(v)
}

func (f *frame) unary(e *hclsyntax.UnaryOpExpr) (*vector, error) {
	if e.Op == hclsyntax.OpLogicalNot {
		v, err := f.condition(e.Val)
		if err != nil {
			return nil, err
		}
		return f.Not(v)
	}
	v, err := f.evaluate(e.Val)
	if err != nil {
		return nil, err
	}
	return f.Compute("-x", v.Measure(), func(x []float64) float64 { return 0 - x[0] }, v) // -x[0] would give a negative zero
}

// conditional evaluates each result only for the rows that take it.
func (f *frame) conditional(e *hclsyntax.ConditionalExpr) (*vector, error) {
	condition, err := f.condition(e.Condition)
	if err != nil {
		return nil, err
	}
	ifTrue, ifFalse := withoutBranch(e.TrueResult), withoutBranch(e.FalseResult)
	if condition.Constant { // the result that is not taken may name a column that is not there
		switch condition.Text(0) {
		case "true":
			return f.evaluate(ifTrue)
		case "false":
			return f.evaluate(ifFalse)
		}
	}
	a, err := f.withRows(f.Where(condition, true)).evaluate(ifTrue)
	if err != nil {
		return nil, err
	}
	b, err := f.withRows(f.Where(condition, false)).evaluate(ifFalse)
	if err != nil {
		return nil, err
	}
	return f.Choose(condition, a, b)
}

// withoutBranch removes the wrapper that would evaluate the condition as a single value.
func withoutBranch(e hclsyntax.Expression) hclsyntax.Expression {
	if b, ok := e.(*syntax.Branch); ok {
		return b.Expression
	}
	return e
}

// logical evaluates && and ||. It evaluates the right side only for the rows that the left side does not decide.
func (f *frame) logical(e *hclsyntax.BinaryOpExpr) (*vector, error) {
	a, err := f.condition(e.LHS)
	if err != nil {
		return nil, err
	}
	isOr := e.Op == hclsyntax.OpLogicalOr
	undecided := f.Unless(a, isOr) // true decides ||, and false decides &&
	b, err := f.withRows(undecided).condition(e.RHS)
	if err != nil {
		return nil, err
	}
	if isOr {
		return f.Or(a, b), nil
	}
	return f.And(a, b), nil
}

func (f *frame) binary(e *hclsyntax.BinaryOpExpr) (*vector, error) {
	if e.Op == hclsyntax.OpLogicalAnd || e.Op == hclsyntax.OpLogicalOr {
		return f.logical(e)
	}
	sides, err := f.evaluateAll(e.LHS, e.RHS)
	if err != nil {
		return nil, err
	}
	a, b := sides[0], sides[1]
	switch e.Op {
	case hclsyntax.OpEqual:
		return f.Equal(a, b)
	case hclsyntax.OpNotEqual:
		return f.NotEqual(a, b)
	case hclsyntax.OpLessThan:
		return f.Order(a, b, func(order int) bool { return order < 0 })
	case hclsyntax.OpLessThanOrEqual:
		return f.Order(a, b, func(order int) bool { return order <= 0 })
	case hclsyntax.OpGreaterThan:
		return f.Order(a, b, func(order int) bool { return order > 0 })
	case hclsyntax.OpGreaterThanOrEqual:
		return f.Order(a, b, func(order int) bool { return order >= 0 })
	case hclsyntax.OpMultiply:
		return f.compute("*", "a product", func(x []float64) float64 { return x[0] * x[1] }, a, b)
	case hclsyntax.OpDivide:
		return f.compute("/", "a division", func(x []float64) float64 { return x[0] / x[1] }, a, b)
	case hclsyntax.OpAdd:
		return f.compute("+", "a sum", func(x []float64) float64 { return x[0] + x[1] }, a, b)
	case hclsyntax.OpSubtract:
		return f.compute("-", "a difference", func(x []float64) float64 { return x[0] - x[1] }, a, b)
	}
	return f.compute("%", "a remainder", func(x []float64) float64 { return math.Mod(x[0], x[1]) }, a, b)
}

// compute applies an operator or a function, and gives the result its unit. name is for messages.
func (f *frame) compute(operation, name string, compute func([]float64) float64, operands ...*vector) (*vector, error) {
	resultUnit, err := f.ResultUnit(operation, operands...)
	if err != nil {
		return nil, err
	}
	return f.Compute(name, resultUnit, compute, operands...)
}
