package language

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// MaxInstances is the limit on the instances of one stage block.
const MaxInstances = 100_000

// repetition is the instances of a stage block or a module block.
type repetition struct {
	repeated  bool
	eachUses  []use
	instances []*instance
	byKey     map[string]*instance
	marks     cty.ValueMarks // of what decided which instances there are
}

type instance struct {
	decl     *decl
	of       *repetition
	key      string
	keyValue cty.Value // with its origins
	each     cty.Value // NilVal without for_each, or if its value waits for a stage

	module *module // of a module block; the rest is a stage's
	uses   []use
	node   *graph.Node
	call   *graph.Call // if no argument waits for a stage
}

func (in *instance) address() string {
	if in.of.repeated {
		return in.decl.address() + "[" + strconv.Quote(in.key) + "]"
	}
	return in.decl.address()
}

func (in *instance) site() diagnose.Site {
	s := in.decl.site()
	if outer := in.decl.in.context(); in.of.repeated {
		s.Context = strings.TrimSuffix(s.Context, outer) + " (" + in.key + ")" + outer
	}
	return s
}

// repeat makes a block's instances. ok is false if they cannot be known.
func (s *scope) repeat(d *decl, b *repetition) (ok bool, diags graph.Diagnostics) {
	a := d.block.Body.Attributes["for_each"]
	if b.repeated = a != nil; !b.repeated {
		b.instances = []*instance{{decl: d, of: b}}
		return true, nil
	}
	refs := slices.DeleteFunc(slices.Clone(d.refs), func(ref reference) bool { return !a.SrcRange.Overlaps(ref.at) })
	b.eachUses = s.wire(refs, cty.NilVal)
	items, diags := s.items(d, b)
	if items, b.marks = items.Unmark(); !items.IsKnown() {
		if !diags.HasErrors() && !d.broken {
			diags = s.Invalid(d.site().With(a.NameRange), "for_each depends on a stage", "Its keys must be known before any stage runs. Take them from variables, locals or inputs.")
		}
		return false, diags
	}
	if s.repeats[d.block] += items.LengthInt(); s.repeats[d.block] > MaxInstances {
		return false, s.Invalid(d.site().With(a.NameRange), "Cannot repeat over this", "The limit is 100,000 instances of a block, in all instances of its module together.")
	}
	b.byKey = make(map[string]*instance, items.LengthInt())
	for key, each := range items.Elements() {
		in := &instance{decl: d, of: b, key: key.AsString(), keyValue: each.GetAttr("key")}
		if len(needs(b.eachUses)) == 0 {
			in.each = each
		}
		b.instances, b.byKey[in.key] = append(b.instances, in), in
	}
	return true, diags
}

// each is an instance's each.key and each.value.
func (s *scope) each(in *instance) (cty.Value, graph.Diagnostics) {
	if !in.of.repeated || in.each != cty.NilVal {
		return in.each, nil
	}
	items, diags := s.items(in.decl, in.of)
	if items, _ = items.Unmark(); !items.IsKnown() || !items.Type().HasAttribute(in.key) {
		return cty.DynamicVal, diags
	}
	return items.GetAttr(in.key), diags
}

// items evaluates for_each to an object that holds each instance's each, and has the marks of all the keys.
func (s *scope) items(d *decl, b *repetition) (cty.Value, graph.Diagnostics) {
	return s.once(memoKey{d, true}, func() (cty.Value, graph.Diagnostics) {
		a := d.block.Body.Attributes["for_each"]
		ctx, diags := s.context(b.eachUses, cty.NilVal)
		v, ds := a.Expr.Value(ctx)
		if diags = append(diags, s.FromHCL(ds, d.site().Context)...); diags.HasErrors() {
			return cty.DynamicVal, diags
		}
		items, err := keyed(v)
		if err != nil {
			return cty.DynamicVal, s.Invalid(d.site().With(a.NameRange), "Cannot repeat over this", "In for_each, %v.", err)
		}
		return items, nil
	})
}

func keyed(collection cty.Value) (cty.Value, error) {
	v, marks := collection.Unmark()
	switch {
	case !v.IsKnown(), value.IsList(v) && !v.IsWhollyKnown():
		return cty.DynamicVal, nil
	case !value.IsList(v) && !value.IsObject(v):
		return cty.NilVal, errors.New("a map or a list of names is needed, but this is " + value.Describe(v))
	case v.LengthInt() > MaxInstances:
		return cty.NilVal, errors.New("the limit is 100,000 instances")
	}
	items := make(map[string]cty.Value, v.LengthInt())
	all := cty.ValueMarks{}
	for key, val := range v.Elements() {
		if value.IsList(v) {
			key = val
		}
		key, keyMarks := key.UnmarkDeep()
		maps.Copy(all, keyMarks)
		text, err := value.KeyText(key)
		if err != nil {
			return cty.NilVal, err
		}
		if _, twice := items[text]; twice {
			return cty.NilVal, errors.New("the key \"" + text + "\" stands twice; use distinct(…) if that is meant")
		}
		items[text] = value.Each(cty.StringVal(text).WithMarks(keyMarks, marks), val.WithMarks(marks))
	}
	return cty.ObjectVal(items).WithMarks(marks, all), nil
}

// cause is an unknown value with the marks of what decided that an instance
// exists, or that the modules around it do.
func (in *instance) cause() cty.Value {
	v := cty.DynamicVal
	for ; in != nil; in = in.decl.in.caller {
		if in.of.repeated {
			v = v.WithSameMarks(in.keyValue)
		}
	}
	return v
}
