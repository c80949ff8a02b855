package language

import (
	"reflect"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

type part = *hclsyntax.Expression

// partsOf lists the places of the expressions directly inside another. Some may hold nil.
func partsOf(e hclsyntax.Expression) (parts []part) {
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

// shallowCopy copies an expression so that its parts can be replaced, since the parsed one is shared.
func shallowCopy(e hclsyntax.Expression) (hclsyntax.Expression, []part) {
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
	return e, partsOf(e)
}

// standIn is a value in the place of the expression that gave it.
func standIn(v cty.Value, e hclsyntax.Expression) *hclsyntax.LiteralValueExpr {
	return &hclsyntax.LiteralValueExpr{Val: v, SrcRange: e.Range()}
}
