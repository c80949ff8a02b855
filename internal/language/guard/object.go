package guard

import (
	"fmt"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// object refuses a key that is given twice. If both give the same value, it only warns.
func (g *guard) object(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	e, _ := g.Expression.(*hclsyntax.ObjectConsExpr)
	v, diags := e.Value(ctx)
	if diags.HasErrors() || !v.Type().IsObjectType() {
		return v, diags
	}
	if len(v.Type().AttributeTypes()) == len(e.Items) { // every key is different
		return v, diags
	}
	plain := func(e hclsyntax.Expression) cty.Value {
		v, _ := e.Value(ctx)
		v, _ = v.UnmarkDeep()
		return v
	}
	latest := map[string]hclsyntax.ObjectConsItem{}
	for _, item := range e.Items {
		key, _ := value.KeyText(plain(item.KeyExpr))
		earlier, isRepeat := latest[key]
		latest[key] = item
		if !isRepeat {
			continue
		}
		first, second := earlier.KeyExpr.Range(), item.KeyExpr.Range()
		detail := fmt.Sprintf("%q is given at line %d, column %d, and again at line %d, column %d.\nRemove one. In a filter, put several values in a list.",
			key, first.Start.Line, first.Start.Column, second.Start.Line, second.Start.Column)
		if !plain(earlier.ValueExpr).RawEquals(plain(item.ValueExpr)) {
			return cty.DynamicVal, diagnose.ToHCL(second, RepeatedKey.Invalidf("", "%s", detail))
		}
		g.warn(redundantKey, func() string { return detail })
	}
	return v, diags
}
