package decode

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/schema"
)

// nested is a block inside another, with the context to evaluate it in.
type nested struct {
	*hclsyntax.Block
	label string
	ctx   *hcl.EvalContext
}

// blocks decodes all the blocks that belong to one field, in the order of their labels.
func (d *Decoder) blocks(parent *hclsyntax.Block, ctx *hcl.EvalContext, prefix string, f *schema.Field, target reflect.Value) {
	element := schema.Element(f.Type)
	label := schema.LabelField(element)
	mayRepeat := f.Type.Kind() == reflect.Slice
	found, complete := d.findBlocks(parent.Body, f.Name, ctx, label != nil)
	if !complete {
		d.Pending = append(d.Pending, prefix+f.Name)
	}
	// A block whose arguments all have defaults may be left out.
	if len(found) == 0 && complete && !f.Optional && hasRequiredField(element) {
		d.Refuse(parent.DefRange(), finding.MissingArgument, "A %s block is required. %s", f.Name, f.Doc)
	}
	slices.SortStableFunc(found, func(a, b nested) int { return cmp.Compare(a.label, b.label) })
	for i, b := range found {
		sameLabel := i > 0 && label != nil && b.label == found[i-1].label
		if sameLabel || (i > 0 && !mayRepeat) {
			d.Refuse(b.DefRange(), finding.RepeatedName, "There is already a block %s at %v.\nRemove one, or give it another label.", schema.BlockName(f.Name, b.label, noIndex), diagnose.Place(found[i-1].DefRange()))
			continue
		}
		index := noIndex
		if mayRepeat {
			index = i
		}
		name := prefix + schema.BlockName(f.Name, b.label, index)
		d.Written[name] = Written{At: b.DefRange()}
		if i == 0 { // an error about all these blocks points at the first
			d.Written[prefix+f.Name] = d.Written[name]
		}
		decoded := reflect.New(element)
		d.body(b.Block, b.ctx, name+".", decoded.Elem(), nil)
		if label != nil {
			err := (&converter{}).field(cty.StringVal(b.label), label, "The label", decoded.Elem().FieldByIndex(label.Index))
			d.addError(b.DefRange(), err)
		}
		storeBlock(target, decoded)
	}
}

// noIndex names a block without its position.
const noIndex = -1

func hasRequiredField(t reflect.Type) bool {
	return slices.ContainsFunc(schema.Fields(t), func(f schema.Field) bool { return !f.Optional })
}

// storeBlock stores a *T in a field of type []T, []*T, T or *T.
func storeBlock(field, block reflect.Value) {
	isSlice := field.Kind() == reflect.Slice
	switch {
	case isSlice && field.Type().Elem() == block.Type():
		field.Set(reflect.Append(field, block))
	case isSlice:
		field.Set(reflect.Append(field, block.Elem()))
	case field.Type() == block.Type():
		field.Set(block)
	default:
		field.Set(block.Elem())
	}
}

// findBlocks lists a body's blocks of one type, including those that dynamic blocks generate.
// complete is false after an error, and while the for_each or a label of a dynamic block is unknown.
func (d *Decoder) findBlocks(body *hclsyntax.Body, typ string, ctx *hcl.EvalContext, labelled bool) (found []nested, complete bool) {
	complete = true
	for _, b := range body.Blocks {
		if syntax.BlockType(b) != typ {
			continue
		}
		switch isDynamic := b.Type != typ; {
		case isDynamic:
			generated, ok := d.expandDynamic(b, ctx, labelled)
			found = append(found, generated...)
			complete = complete && ok
		case labelled && (len(b.Labels) != 1 || b.Labels[0] == ""):
			d.Refuse(b.DefRange(), finding.WrongBlock, "This block needs one label.\nWrite %s \"name\" { … }.", typ)
			complete = false
		case labelled:
			found = append(found, nested{Block: b, label: b.Labels[0], ctx: ctx})
		case len(b.Labels) > 0:
			d.Refuse(b.DefRange(), finding.WrongBlock, "This block takes no label.\nWrite %s { … }.", typ)
			complete = false
		default:
			found = append(found, nested{Block: b, ctx: ctx})
		}
	}
	return found, complete
}
