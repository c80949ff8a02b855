package language

import (
	"errors"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// MaxInstances is the limit on the instances of one stage block.
const MaxInstances = 100_000

// repeat makes a block's instances. ok is false if they cannot be known.
func (s *scope) repeat(d *decl, b *stageBlock) (ok bool, diags graph.Diagnostics) {
	a := d.block.Body.Attributes["for_each"]
	if b.repeated = a != nil; !b.repeated {
		b.instances = []*instance{{decl: d}}
		return true, nil
	}
	refs := slices.DeleteFunc(slices.Clone(d.refs), func(ref reference) bool { return !a.SrcRange.Overlaps(ref.at) })
	b.eachUses = s.wire(refs, cty.NilVal)
	items, diags := s.items(d, b)
	if !items.IsKnown() {
		if !diags.HasErrors() && !d.broken {
			diags = s.invalid(d.site().with(a.NameRange), "for_each depends on a stage", "Its keys must be known before any stage runs. Take them from variables, locals or inputs.")
		}
		return false, diags
	}
	for key, each := range items.Elements() {
		in := &instance{decl: d, key: key.AsString()}
		if len(needs(b.eachUses)) == 0 {
			in.each = each
		}
		b.instances, b.byKey[in.key] = append(b.instances, in), in
	}
	return true, diags
}

// each is an instance's each.key and each.value.
func (s *scope) each(in *instance) (cty.Value, graph.Diagnostics) {
	if !in.decl.stage.repeated || in.each != cty.NilVal {
		return in.each, nil
	}
	items, diags := s.items(in.decl, in.decl.stage)
	if !items.IsKnown() || !items.Type().HasAttribute(in.key) {
		return cty.DynamicVal, diags
	}
	return items.GetAttr(in.key), diags
}

// items evaluates for_each to an object that holds each instance's each.
func (s *scope) items(d *decl, b *stageBlock) (cty.Value, graph.Diagnostics) {
	return s.once(memoKey{d, true}, func() (cty.Value, graph.Diagnostics) {
		a := d.block.Body.Attributes["for_each"]
		ctx, diags := s.context(b.eachUses, cty.NilVal)
		v, ds := a.Expr.Value(ctx)
		if diags = append(diags, s.convert(ds, d.site().context)...); diags.HasErrors() {
			return cty.DynamicVal, diags
		}
		items, err := keyed(v)
		if err != nil {
			return cty.DynamicVal, s.invalid(d.site().with(a.NameRange), "Cannot repeat over this", "In for_each, %v.", err)
		}
		return items, nil
	})
}

func keyed(collection cty.Value) (cty.Value, error) {
	v, marks := collection.Unmark()
	switch {
	case !v.IsKnown(), isList(v) && !v.IsWhollyKnown():
		return cty.DynamicVal, nil
	case !isList(v) && !isObject(v):
		return cty.NilVal, errors.New("a map or a list of names is needed, but this is " + describe(v))
	case v.LengthInt() > MaxInstances:
		return cty.NilVal, errors.New("the limit is 100,000 instances")
	}
	items := make(map[string]cty.Value, v.LengthInt())
	for key, value := range v.Elements() {
		if isList(v) {
			key = value
		}
		key, keyMarks := key.UnmarkDeep()
		text, err := keyText(key)
		if err != nil {
			return cty.NilVal, err
		}
		if _, twice := items[text]; twice {
			return cty.NilVal, errors.New("the key \"" + text + "\" stands twice; use distinct(…) if that is meant")
		}
		items[text] = eachValue(cty.StringVal(text).WithMarks(keyMarks, marks), value.WithMarks(marks))
	}
	return cty.ObjectVal(items), nil
}
