package syntax

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

// KeepOrigins mends the places where the library would give a value the wrong
// marks, which are our origins. A conditional would carry those of the branch
// it did not take, and an index into an object would lose those of its key.
func KeepOrigins(root hclsyntax.Node) {
	var edits []func()
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		switch n := n.(type) {
		case *hclsyntax.ConditionalExpr:
			edits = append(edits, func() {
				n.TrueResult = &Branch{Wrap(n.TrueResult), n.Condition, true}
				n.FalseResult = &Branch{Wrap(n.FalseResult), n.Condition, false}
			})
		case *hclsyntax.IndexExpr:
			edits = append(edits, func() { n.Collection = &MarkedBy{Wrap(n.Collection), n.Key} })
		}
		return nil
	})
	for _, edit := range slices.Backward(edits) {
		edit()
	}
}

// Wrapper is embedded by a node that evaluates another expression in its own
// way. The library takes only its own node types, so it sees a pair of parentheses.
type Wrapper struct{ *hclsyntax.ParenthesesExpr }

// wrapping is any node that embeds a wrapper.
type wrapping interface{ inner() *hclsyntax.Expression }

func (w Wrapper) inner() *hclsyntax.Expression { return &w.Expression }

func Wrap(e hclsyntax.Expression) Wrapper {
	return Wrapper{&hclsyntax.ParenthesesExpr{Expression: e, SrcRange: e.Range()}}
}

// Unwrap is an expression as it was parsed, without parentheses.
func Unwrap(e hclsyntax.Expression) hclsyntax.Expression {
	switch e := e.(type) {
	case *hclsyntax.ParenthesesExpr:
		return Unwrap(e.Expression)
	case wrapping:
		return Unwrap(*e.inner())
	}
	return e
}

// Branch is one result of a conditional, evaluated only if it is taken.
type Branch struct {
	Wrapper
	Condition hclsyntax.Expression
	When      bool
}

func (b *Branch) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, _ := b.Condition.Value(ctx) // the conditional reports the condition's errors
	v, _ = v.Unmark()
	v, err := convert.Convert(v, cty.Bool)
	switch {
	case err != nil || !v.IsKnown() || v.IsNull():
		return cty.DynamicVal, nil
	case v.True() != b.When:
		return cty.NullVal(cty.DynamicPseudoType), nil
	}
	return b.Expression.Value(ctx)
}

// MarkedBy is an expression that also carries the marks of another.
type MarkedBy struct {
	Wrapper
	other hclsyntax.Expression
}

func (m *MarkedBy) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := m.Expression.Value(ctx)
	other, _ := m.other.Value(ctx)
	return v.WithSameMarks(other), diags
}
