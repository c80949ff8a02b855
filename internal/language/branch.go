package language

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

// keepOrigins mends the places where the library would give a value the wrong
// marks, which are our origins. A conditional would carry those of the branch
// it did not take, and an index into an object would lose those of its key.
func keepOrigins(root hclsyntax.Node) {
	var edits []func()
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		switch n := n.(type) {
		case *hclsyntax.ConditionalExpr:
			edits = append(edits, func() {
				n.TrueResult = &branch{wrap(n.TrueResult), n.Condition, true}
				n.FalseResult = &branch{wrap(n.FalseResult), n.Condition, false}
			})
		case *hclsyntax.IndexExpr:
			edits = append(edits, func() { n.Collection = &markedBy{wrap(n.Collection), n.Key} })
		}
		return nil
	})
	for _, edit := range slices.Backward(edits) {
		edit()
	}
}

// wrapper is embedded by a node that evaluates another expression in its own
// way. The library takes only its own node types, so it sees a pair of parentheses.
type wrapper struct{ *hclsyntax.ParenthesesExpr }

// wrapping is any node that embeds a wrapper.
type wrapping interface{ inner() *hclsyntax.Expression }

func (w wrapper) inner() *hclsyntax.Expression { return &w.Expression }

func wrap(e hclsyntax.Expression) wrapper {
	return wrapper{&hclsyntax.ParenthesesExpr{Expression: e, SrcRange: e.Range()}}
}

// unwrap is an expression as it was parsed, without parentheses.
func unwrap(e hclsyntax.Expression) hclsyntax.Expression {
	switch e := e.(type) {
	case *hclsyntax.ParenthesesExpr:
		return unwrap(e.Expression)
	case wrapping:
		return unwrap(*e.inner())
	}
	return e
}

// branch is one result of a conditional, evaluated only if it is taken.
type branch struct {
	wrapper
	condition hclsyntax.Expression
	when      bool
}

func (b *branch) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, _ := b.condition.Value(ctx) // the conditional reports the condition's errors
	v, _ = v.Unmark()
	v, err := convert.Convert(v, cty.Bool)
	switch {
	case err != nil || !v.IsKnown() || v.IsNull():
		return cty.DynamicVal, nil
	case v.True() != b.when:
		return cty.NullVal(cty.DynamicPseudoType), nil
	}
	return b.Expression.Value(ctx)
}

// markedBy is an expression that also carries the marks of another.
type markedBy struct {
	wrapper
	other hclsyntax.Expression
}

func (m *markedBy) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := m.Expression.Value(ctx)
	other, _ := m.other.Value(ctx)
	return v.WithSameMarks(other), diags
}
