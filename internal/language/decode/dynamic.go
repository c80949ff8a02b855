package decode

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// nested is a block inside another, with the context to evaluate it in.
type nested struct {
	*hclsyntax.Block
	label string
	ctx   *hcl.EvalContext
}

// expand lists a body's blocks of one type. settled is false while a dynamic
// block's for_each or label is unknown.
func (d *Decoder) expand(body *hclsyntax.Body, typ string, ctx *hcl.EvalContext, labelled bool) (found []nested, settled bool) {
	settled = true
	for _, b := range body.Blocks {
		switch {
		case syntax.BlockType(b) != typ:
		case b.Type != typ:
			some, ok := d.dynamic(b, ctx, labelled)
			found, settled = append(found, some...), settled && ok
		case labelled && (len(b.Labels) != 1 || b.Labels[0] == ""):
			d.Invalid(b.DefRange(), "Wrong number of labels", "Write %s \"name\" { … }.", typ)
			settled = false
		case labelled:
			found = append(found, nested{b, b.Labels[0], ctx})
		case len(b.Labels) > 0:
			d.Invalid(b.DefRange(), "Wrong number of labels", "Write %s { … }, without a label.", typ)
			settled = false
		default:
			found = append(found, nested{b, "", ctx})
		}
	}
	return found, settled
}

// dynamic repeats a content block, as in Terraform. The label is the first of
// labels, or else the item's key.
func (d *Decoder) dynamic(b *hclsyntax.Block, ctx *hcl.EvalContext, labelled bool) (found []nested, settled bool) {
	forEach, iterator := b.Body.Attributes["for_each"], b.Labels[0]
	if forEach == nil || len(b.Body.Blocks) != 1 || b.Body.Blocks[0].Type != "content" {
		d.Invalid(b.DefRange(), "Incomplete dynamic block", "It needs for_each and one content { … } block.")
		return nil, false
	}
	for _, a := range syntax.Attributes(b.Body) {
		if a.Name == "iterator" {
			iterator = hcl.ExprAsKeyword(a.Expr)
		} else if a.Name != "for_each" && a.Name != "labels" {
			d.Invalid(a.NameRange, "Unknown argument", "A dynamic block takes for_each, iterator and labels. Put %q in its content block.", a.Name)
		}
	}
	v, diags := forEach.Expr.Value(ctx)
	d.Diags = append(d.Diags, d.FromHCL(diags, d.site.Context)...)
	v, marks := v.Unmark()
	if diags.HasErrors() || !v.IsKnown() || (v.Type().IsSetType() && !v.IsWhollyKnown()) {
		return nil, false
	}
	if v.IsNull() || !v.CanIterateElements() {
		d.Invalid(forEach.NameRange, "Cannot repeat over this", "for_each needs a map or a list. For a table, write rows(…).")
		return nil, false
	}
	if err := limit.AllowanceOf(ctx).Check("This", float64(v.LengthInt()), limit.MaxBlocks, "blocks"); err != nil {
		d.Diags = append(d.Diags, d.FromErrorAt(d.site.With(forEach.NameRange), err)...)
		return nil, false
	}
	if a := b.Body.Attributes["labels"]; a != nil && !labelled {
		d.Diags = append(d.Diags, d.Diagnostic(graph.Warning, d.site.With(a.NameRange), "Labels have no effect", "A "+b.Labels[0]+" block has no label. Remove them."))
	}
	d.Repeats = d.Repeats.WithMarks(marks)
	for key, val := range v.Elements() {
		inner := ctx.NewChild()
		inner.Variables = map[string]cty.Value{iterator: value.Each(key, val).WithMarks(marks)}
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

func (d *Decoder) dynamicLabel(b *hclsyntax.Block, ctx *hcl.EvalContext, label cty.Value) (string, bool) {
	if a := b.Body.Attributes["labels"]; a != nil {
		labels, diags := a.Expr.Value(ctx)
		d.Diags = append(d.Diags, d.FromHCL(diags, d.site.Context)...)
		labels, marks := labels.UnmarkDeep()
		if d.Repeats = d.Repeats.WithMarks(marks); diags.HasErrors() || !labels.IsWhollyKnown() {
			return "", false
		}
		if label = cty.NullVal(cty.String); value.IsList(labels) && labels.LengthInt() == 1 {
			label = labels.AsValueSlice()[0]
		}
	}
	text, err := value.KeyText(label)
	if err != nil {
		d.Invalid(b.DefRange(), "Wrong label", "Write labels = [\"name\"].")
	}
	return text, err == nil
}
