package language

import (
	"fmt"
	"math/big"
	"strconv"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// nested is a block inside another, with the context to evaluate it in.
type nested struct {
	*hclsyntax.Block
	label string
	ctx   *hcl.EvalContext
}

// blockType sees through dynamic "type" { … }.
func blockType(b *hclsyntax.Block) string {
	if b.Type == "dynamic" && len(b.Labels) == 1 {
		return b.Labels[0]
	}
	return b.Type
}

// expand lists a body's blocks of one type. settled is false while a dynamic
// block's for_each or label is unknown.
func (d *decoder) expand(body *hclsyntax.Body, typ string, ctx *hcl.EvalContext, labelled bool) (found []nested, settled bool) {
	settled = true
	for _, b := range body.Blocks {
		switch {
		case blockType(b) != typ:
		case b.Type != typ:
			some, ok := d.dynamic(b, ctx, labelled)
			found, settled = append(found, some...), settled && ok
		case labelled && (len(b.Labels) != 1 || b.Labels[0] == ""):
			d.invalid(b.DefRange(), "Wrong number of labels", "Write %s \"name\" { … }.", typ)
			settled = false
		case labelled:
			found = append(found, nested{b, b.Labels[0], ctx})
		case len(b.Labels) > 0:
			d.invalid(b.DefRange(), "Wrong number of labels", "Write %s { … }, without a label.", typ)
			settled = false
		default:
			found = append(found, nested{b, "", ctx})
		}
	}
	return found, settled
}

// dynamic repeats a content block, as in Terraform. The label is the first of
// labels, or else the item's key.
func (d *decoder) dynamic(b *hclsyntax.Block, ctx *hcl.EvalContext, labelled bool) (found []nested, settled bool) {
	forEach, iterator := b.Body.Attributes["for_each"], b.Labels[0]
	if forEach == nil || len(b.Body.Blocks) != 1 || b.Body.Blocks[0].Type != "content" {
		d.invalid(b.DefRange(), "Incomplete dynamic block", "It needs for_each and one content { … } block.")
		return nil, false
	}
	for _, a := range attributes(b.Body) {
		if a.Name == "iterator" {
			iterator = hcl.ExprAsKeyword(a.Expr)
		} else if a.Name != "for_each" && a.Name != "labels" {
			d.invalid(a.NameRange, "Unknown argument", "A dynamic block takes for_each, iterator and labels. Put %q in its content block.", a.Name)
		}
	}
	v, diags := forEach.Expr.Value(ctx)
	d.diags = append(d.diags, d.convert(diags, d.site.context)...)
	v, marks := v.Unmark()
	if diags.HasErrors() || !v.IsKnown() || (v.Type().IsSetType() && !v.IsWhollyKnown()) {
		return nil, false
	}
	if v.IsNull() || !v.CanIterateElements() {
		d.invalid(forEach.NameRange, "Cannot repeat over this", "for_each needs a map or a list. For a table, write rows(…).")
		return nil, false
	}
	if err := allowanceOf(ctx).check("This", float64(v.LengthInt()), maxDynamic, "blocks"); err != nil {
		d.diags = append(d.diags, d.problemsAt(d.site.with(forEach.NameRange), err)...)
		return nil, false
	}
	if a := b.Body.Attributes["labels"]; a != nil && !labelled {
		d.diags = append(d.diags, d.diagnostic(graph.Warning, d.site.with(a.NameRange), "Labels have no effect", "A "+b.Labels[0]+" block has no label. Remove them."))
	}
	d.repeats = d.repeats.WithMarks(marks)
	for key, value := range v.Elements() {
		inner := ctx.NewChild()
		inner.Variables = map[string]cty.Value{iterator: eachValue(key, value).WithMarks(marks)}
		one := nested{Block: b.Body.Blocks[0], ctx: inner}
		if labelled {
			var ok bool
			if one.label, ok = d.dynamicLabel(b, inner, key); !ok {
				return nil, false
			}
		}
		found = append(found, one)
	}
	return found, true
}

func (d *decoder) dynamicLabel(b *hclsyntax.Block, ctx *hcl.EvalContext, label cty.Value) (string, bool) {
	if a := b.Body.Attributes["labels"]; a != nil {
		labels, diags := a.Expr.Value(ctx)
		d.diags = append(d.diags, d.convert(diags, d.site.context)...)
		labels, marks := labels.UnmarkDeep()
		if d.repeats = d.repeats.WithMarks(marks); diags.HasErrors() || !labels.IsWhollyKnown() {
			return "", false
		}
		if label = cty.NullVal(cty.String); isList(labels) && labels.LengthInt() == 1 {
			label = labels.AsValueSlice()[0]
		}
	}
	text, err := keyText(label)
	if err != nil {
		d.invalid(b.DefRange(), "Wrong label", "Write labels = [\"name\"].")
	}
	return text, err == nil
}

func eachValue(key, value cty.Value) cty.Value {
	return cty.ObjectVal(map[string]cty.Value{"key": key, "value": value})
}

// keyText is an unmarked string or number as a key.
func keyText(v cty.Value) (string, error) {
	if v.Type() == cty.Number && v.IsKnown() && !v.IsNull() { // printing 512 bits is slow
		if n, accuracy := v.AsBigFloat().Int64(); accuracy == big.Exact && n > 0 && n < 1<<24 {
			return strconv.FormatInt(n, 10), nil
		}
	}
	text, err := convert.Convert(v, cty.String)
	if err != nil || text.IsNull() || text.AsString() == "" {
		return "", fmt.Errorf("%s cannot be a key", describe(v))
	}
	return text.AsString(), nil
}
