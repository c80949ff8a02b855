package syntax

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

type part = *hclsyntax.Expression

// ShallowCopy copies an expression so that its parts can be replaced, since the parsed one is shared.
func ShallowCopy(e hclsyntax.Expression) (hclsyntax.Expression, []part) {
	fresh := reflect.New(reflect.TypeOf(e).Elem())
	fresh.Elem().Set(reflect.ValueOf(e).Elem())
	e, _ = reflect.TypeAssert[hclsyntax.Expression](fresh)
	switch e := e.(type) {
	case *hclsyntax.TemplateExpr:
		e.Parts = slices.Clone(e.Parts)
	case *hclsyntax.TupleConsExpr:
		e.Exprs = slices.Clone(e.Exprs)
	case *hclsyntax.FunctionCallExpr:
		e.Args = slices.Clone(e.Args)
	}
	return e, Parts(e)
}

// BlockType sees through dynamic "type" { … }.
func BlockType(b *hclsyntax.Block) string {
	if b.Type == "dynamic" && len(b.Labels) == 1 {
		return b.Labels[0]
	}
	return b.Type
}

// ColumnArguments gives, for each function that takes expressions over columns, their position.
var ColumnArguments = map[string]int{"filter": 1, "mutate": 1, "summarise": 2}

// ColumnScopes lists the places in a node where bare names are columns.
func ColumnScopes(root hclsyntax.Node) (scopes []hcl.Range) {
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		if call, ok := n.(*hclsyntax.FunctionCallExpr); ok {
			if i, ok := ColumnArguments[call.Name]; ok && i < len(call.Args) {
				scopes = append(scopes, call.Args[i].Range())
			}
		}
		return nil
	})
	return scopes
}

// Attributes lists a body's attributes in source order.
func Attributes(body *hclsyntax.Body) []*hclsyntax.Attribute {
	return slices.SortedFunc(maps.Values(body.Attributes), func(a, b *hclsyntax.Attribute) int {
		return cmp.Compare(a.SrcRange.Start.Byte, b.SrcRange.Start.Byte)
	})
}

// Parts lists the places of the expressions directly inside another. Some may hold nil.
func Parts(e hclsyntax.Expression) (parts []part) {
	each := func(list []hclsyntax.Expression) []part {
		for i := range list {
			parts = append(parts, &list[i])
		}
		return parts
	}
	switch e := e.(type) {
	case *hclsyntax.ParenthesesExpr:
		return []part{&e.Expression}
	case wrapping:
		return []part{e.inner()}
	case *hclsyntax.BinaryOpExpr:
		return []part{&e.LHS, &e.RHS}
	case *hclsyntax.UnaryOpExpr:
		return []part{&e.Val}
	case *hclsyntax.ConditionalExpr:
		return []part{&e.Condition, &e.TrueResult, &e.FalseResult}
	case *hclsyntax.IndexExpr:
		return []part{&e.Collection, &e.Key}
	case *hclsyntax.RelativeTraversalExpr:
		return []part{&e.Source}
	case *hclsyntax.SplatExpr:
		return []part{&e.Source, &e.Each}
	case *hclsyntax.ForExpr:
		return []part{&e.CollExpr, &e.KeyExpr, &e.ValExpr, &e.CondExpr}
	case *hclsyntax.ObjectConsKeyExpr:
		return []part{&e.Wrapped}
	case *hclsyntax.TemplateWrapExpr:
		return []part{&e.Wrapped}
	case *hclsyntax.TemplateJoinExpr:
		return []part{&e.Tuple}
	case *hclsyntax.TemplateExpr:
		return each(e.Parts)
	case *hclsyntax.TupleConsExpr:
		return each(e.Exprs)
	case *hclsyntax.FunctionCallExpr:
		return each(e.Args)
	case *hclsyntax.ObjectConsExpr:
		for i := range e.Items {
			parts = append(parts, &e.Items[i].KeyExpr, &e.Items[i].ValueExpr)
		}
	}
	return parts
}

// Literal is a value in the place of the expression that gave it.
func Literal(v cty.Value, e hclsyntax.Expression) *hclsyntax.LiteralValueExpr {
	return &hclsyntax.LiteralValueExpr{Val: v, SrcRange: e.Range()}
}
