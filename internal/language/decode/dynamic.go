package decode

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// expandDynamic repeats the content of a dynamic block for each item of its
// for_each, as in Terraform. ok is false after an error or an unknown value.
func (d *Decoder) expandDynamic(b *hclsyntax.Block, ctx *hcl.EvalContext, labelled bool) (found []nested, ok bool) {
	forEach := b.Body.Attributes["for_each"]
	if forEach == nil || len(b.Body.Blocks) != 1 || b.Body.Blocks[0].Type != "content" {
		d.Refuse(b.DefRange(), finding.WrongBlock, "A dynamic block needs for_each and one content { … } block.")
		return nil, false
	}
	iterator := b.Labels[0]
	for _, a := range syntax.Attributes(b.Body) {
		switch a.Name {
		case "iterator":
			iterator = hcl.ExprAsKeyword(a.Expr)
		case "for_each", "labels":
		default:
			d.Refuse(a.NameRange, finding.UnknownArgument, "A dynamic block takes for_each, iterator and labels. Put %q in its content block.", a.Name)
		}
	}
	items, marks, ok := d.dynamicItems(forEach, ctx)
	if !ok {
		return nil, false
	}
	if a := b.Body.Attributes["labels"]; a != nil && !labelled {
		d.warn(a.NameRange, finding.UnusedArgument.About("labels").Finding("A %s block has no label, so labels has no effect.\nRemove it.", b.Labels[0]))
	}
	d.Dynamic = d.Dynamic.WithMarks(marks)
	for key, item := range items.Elements() {
		inner := ctx.NewChild()
		inner.Variables = map[string]cty.Value{iterator: value.Each(key, item).WithMarks(marks)}
		one := nested{Block: b.Body.Blocks[0], ctx: inner}
		if labelled {
			one.label, ok = d.dynamicLabel(b, inner, key)
			if !ok {
				return nil, false
			}
		}
		found = append(found, one)
	}
	return found, true
}

// dynamicItems evaluates the for_each of a dynamic block.
func (d *Decoder) dynamicItems(forEach *hclsyntax.Attribute, ctx *hcl.EvalContext) (items cty.Value, marks cty.ValueMarks, ok bool) {
	items, diags := forEach.Expr.Value(ctx)
	d.addFromHCL(diags)
	items, marks = items.Unmark()
	// The length of a set with an unknown item is unknown, because that item may equal another.
	lengthIsKnown := items.IsKnown() && (!items.Type().IsSetType() || items.IsWhollyKnown())
	if diags.HasErrors() || !lengthIsKnown {
		return items, nil, false
	}
	if items.IsNull() || !items.CanIterateElements() {
		d.Refuse(forEach.NameRange, finding.WrongType, "for_each needs a map or a list.\nFor a table, write rows(…).")
		return items, nil, false
	}
	err := limit.AllowanceOf(ctx).Check("This", float64(items.LengthInt()), limit.MaxBlocks, "blocks")
	d.addError(forEach.NameRange, err)
	return items, marks, err == nil
}

// dynamicLabel is the label of one generated block: the only item of the argument labels, or else the item's key.
func (d *Decoder) dynamicLabel(b *hclsyntax.Block, ctx *hcl.EvalContext, key cty.Value) (text string, ok bool) {
	label := key
	if a := b.Body.Attributes["labels"]; a != nil {
		labels, diags := a.Expr.Value(ctx)
		d.addFromHCL(diags)
		labels, marks := labels.UnmarkDeep()
		d.Dynamic = d.Dynamic.WithMarks(marks)
		if diags.HasErrors() || !labels.IsWhollyKnown() {
			return "", false
		}
		label = cty.NullVal(cty.String) // which is refused below
		if value.IsList(labels) && labels.LengthInt() == 1 {
			label = labels.AsValueSlice()[0]
		}
	}
	text, err := value.KeyText(label)
	if err != nil {
		d.Refuse(b.DefRange(), finding.WrongBlock, "Each of these blocks needs one label.\nWrite labels = [\"name\"].")
	}
	return text, err == nil
}
