package guard

import (
	"cmp"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// isExtremeNumber reports whether a value is a number far outside the range of float64.
func isExtremeNumber(marked cty.Value) bool {
	const maxExponent = 1100 // in base 2
	v, _ := marked.Unmark()
	if v.Type() != cty.Number {
		return false
	}
	x := v.AsBigFloat()
	exponent := x.MantExp(nil)
	return x.IsInf() || exponent > maxExponent || exponent < -maxExponent
}

func (g *guard) refuseNumber(*hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	return cty.DynamicVal, g.fail(finding.TooLarge, "A number's size must be from 1e-308 to 1e308.")
}

// divide warns if the divisor of / or % is zero. A division then gives an infinity,
// which a comparison or min would hide. A division by a written 0 is taken as intended.
func (g *guard) divide(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	e, _ := g.Expression.(*hclsyntax.BinaryOpExpr)
	v, operands, diags := g.calculate(ctx)
	result, _ := v.Unmark()
	if diags.HasErrors() || !result.IsKnown() {
		return v, diags
	}
	if e.Op == hclsyntax.OpDivide {
		_, isWritten := syntax.Unwrap(e.RHS).(*hclsyntax.LiteralValueExpr)
		if isWritten || !result.AsBigFloat().IsInf() {
			return v, diags
		}
	}
	divisor := operands[1]
	if plain, _ := divisor.Unmark(); plain.Type() == cty.Number && value.Float(plain) == 0 {
		g.warn(divisionByZero, func() string {
			return cmp.Or(value.DescribeCell(divisor), "The divisor is 0.") + "\nCorrect the value, or test for it, as in x != 0 ? 1 / x : null."
		})
	}
	return v, diags
}
