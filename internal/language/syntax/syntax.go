// Package syntax inspects and rewrites the syntax tree that the HCL library parses.
// The language changes how an expression is evaluated by putting a node of its
// own around it; see [Wrapper].
package syntax

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// Wrapper is embedded by a node that evaluates another expression in its own
// way. The library takes only its own node types, so it sees a pair of parentheses.
type Wrapper struct{ *hclsyntax.ParenthesesExpr }

// wrapping is any node that embeds a wrapper.
type wrapping interface{ inner() *hclsyntax.Expression }

func (w Wrapper) inner() *hclsyntax.Expression { return &w.Expression }

// Wrap returns the wrapper for a node around e.
func Wrap(e hclsyntax.Expression) Wrapper {
	return Wrapper{&hclsyntax.ParenthesesExpr{Expression: e, SrcRange: e.Range()}}
}

// Unwrap returns an expression as it was parsed, without parentheses and wrappers around it.
func Unwrap(e hclsyntax.Expression) hclsyntax.Expression {
	switch e := e.(type) {
	case *hclsyntax.ParenthesesExpr:
		return Unwrap(e.Expression)
	case wrapping:
		return Unwrap(*e.inner())
	}
	return e
}

// Parts returns pointers to the expressions directly inside another, so that
// they can be read or replaced. An optional part that is absent points to nil.
func Parts(e hclsyntax.Expression) []*hclsyntax.Expression {
	switch e := e.(type) {
	case *hclsyntax.ParenthesesExpr:
		return []*hclsyntax.Expression{&e.Expression}
	case wrapping:
		return []*hclsyntax.Expression{e.inner()}
	case *hclsyntax.BinaryOpExpr:
		return []*hclsyntax.Expression{&e.LHS, &e.RHS}
	case *hclsyntax.UnaryOpExpr:
		return []*hclsyntax.Expression{&e.Val}
	case *hclsyntax.ConditionalExpr:
		return []*hclsyntax.Expression{&e.Condition, &e.TrueResult, &e.FalseResult}
	case *hclsyntax.IndexExpr:
		return []*hclsyntax.Expression{&e.Collection, &e.Key}
	case *hclsyntax.RelativeTraversalExpr:
		return []*hclsyntax.Expression{&e.Source}
	case *hclsyntax.SplatExpr:
		return []*hclsyntax.Expression{&e.Source, &e.Each}
	case *hclsyntax.ForExpr:
		return []*hclsyntax.Expression{&e.CollExpr, &e.KeyExpr, &e.ValExpr, &e.CondExpr}
	case *hclsyntax.ObjectConsKeyExpr:
		return []*hclsyntax.Expression{&e.Wrapped}
	case *hclsyntax.TemplateWrapExpr:
		return []*hclsyntax.Expression{&e.Wrapped}
	case *hclsyntax.TemplateJoinExpr:
		return []*hclsyntax.Expression{&e.Tuple}
	case *hclsyntax.TemplateExpr:
		return pointersTo(e.Parts)
	case *hclsyntax.TupleConsExpr:
		return pointersTo(e.Exprs)
	case *hclsyntax.FunctionCallExpr:
		return pointersTo(e.Args)
	case *hclsyntax.ObjectConsExpr:
		var parts []*hclsyntax.Expression
		for i := range e.Items {
			parts = append(parts, &e.Items[i].KeyExpr, &e.Items[i].ValueExpr)
		}
		return parts
	}
	return nil
}

func pointersTo(list []hclsyntax.Expression) (pointers []*hclsyntax.Expression) {
	for i := range list {
		pointers = append(pointers, &list[i])
	}
	return pointers
}

// ShallowCopy returns a copy of an expression and its [Parts], which may then be
// replaced. The parsed expression must not change, because all evaluations share it.
func ShallowCopy(e hclsyntax.Expression) (hclsyntax.Expression, []*hclsyntax.Expression) {
	fresh := reflect.New(reflect.TypeOf(e).Elem())
	fresh.Elem().Set(reflect.ValueOf(e).Elem())
	copied, _ := reflect.TypeAssert[hclsyntax.Expression](fresh)
	switch copied := copied.(type) {
	case *hclsyntax.TemplateExpr:
		copied.Parts = slices.Clone(copied.Parts)
	case *hclsyntax.TupleConsExpr:
		copied.Exprs = slices.Clone(copied.Exprs)
	case *hclsyntax.FunctionCallExpr:
		copied.Args = slices.Clone(copied.Args)
	}
	return copied, Parts(copied)
}

// Literal returns a node that replaces an expression by its value, so that it is not evaluated again.
func Literal(v cty.Value, e hclsyntax.Expression) *hclsyntax.LiteralValueExpr {
	return &hclsyntax.LiteralValueExpr{Val: v, SrcRange: e.Range()}
}

// BlockType is the type of a block, or the type that a block dynamic "type" { … } generates.
func BlockType(b *hclsyntax.Block) string {
	if b.Type == "dynamic" && len(b.Labels) == 1 {
		return b.Labels[0]
	}
	return b.Type
}

// Attributes lists a body's attributes in source order.
func Attributes(body *hclsyntax.Body) []*hclsyntax.Attribute {
	return slices.SortedFunc(maps.Values(body.Attributes), func(a, b *hclsyntax.Attribute) int {
		return cmp.Compare(a.SrcRange.Start.Byte, b.SrcRange.Start.Byte)
	})
}
