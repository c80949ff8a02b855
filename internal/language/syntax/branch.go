package syntax

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

// KeepOrigins rewrites the expressions to which the library would give the wrong
// marks, and so the wrong origins. A conditional would carry the marks of the
// branch that it did not take, and an index into an object would lose those of its key.
func KeepOrigins(root hclsyntax.Node) {
	var edits []func() // made after the walk, which must see the tree unchanged
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		switch n := n.(type) {
		case *hclsyntax.ConditionalExpr:
			edits = append(edits, func() {
				n.TrueResult = &Branch{Wrap(n.TrueResult), n.Condition, true}
				n.FalseResult = &Branch{Wrap(n.FalseResult), n.Condition, false}
			})
		case *hclsyntax.IndexExpr:
			edits = append(edits, func() { n.Collection = &Indexed{Wrap(n.Collection), n.Key} })
		}
		return nil
	})
	for _, edit := range slices.Backward(edits) {
		edit()
	}
}

// Branch is one result of a conditional. It is evaluated only if it is taken.
type Branch struct {
	Wrapper
	Condition hclsyntax.Expression
	When      bool // the value of the condition at which it is taken
}

// Value is null if the branch is not taken, and unknown if the condition is.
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

// Indexed is the collection in collection[key]. Its value also carries the marks of the key.
type Indexed struct {
	Wrapper
	key hclsyntax.Expression
}

// Value implements [hcl.Expression].
func (e *Indexed) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := e.Expression.Value(ctx)
	key, _ := e.key.Value(ctx) // the index expression reports the key's errors
	return v.WithSameMarks(key), diags
}
