package language

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// maxInstances is the limit on the instances of one block.
const maxInstances = 100_000

// repetition is the instances of a stage block or a module block. A block without for_each has one.
type repetition struct {
	repeated  bool  // the block has for_each
	eachUses  []use // of its for_each
	instances []*instance
	byKey     map[string]*instance
	marks     cty.ValueMarks // of what decided which instances there are
}

// instance is one instance of a stage block or a module block.
type instance struct {
	decl       *decl
	repetition *repetition
	key        string
	keyValue   cty.Value // the key with its origins
	each       cty.Value // NilVal without for_each, or if each.value waits for a stage

	// Of a module block:
	child *module

	// Of a stage block:
	uses   []use
	node   *graph.Node
	accept *graph.Acceptance // set while loading, if it waits for no stage
	call   *graph.Call       // set while loading, if no argument waits for a stage
}

func (in *instance) address() string {
	if in.repetition.repeated {
		return in.decl.address() + "[" + strconv.Quote(in.key) + "]"
	}
	return in.decl.address()
}

// site is the site of the block, with the instance's key before the name of any enclosing module.
func (in *instance) site() diagnose.Site {
	s := in.decl.site()
	if outer := in.decl.module.context(); in.repetition.repeated {
		s.Context = strings.TrimSuffix(s.Context, outer) + " (" + in.key + ")" + outer
	}
	return s
}

// causeMarks returns an unknown value that only carries marks: those of what
// decided that the instance exists, and that the modules around it do.
func (in *instance) causeMarks() cty.Value {
	v := cty.DynamicVal
	for ; in != nil; in = in.decl.module.caller {
		if in.repetition.repeated {
			v = v.WithSameMarks(in.keyValue)
		}
	}
	return v
}

// instanceFor is the instance that a key expression names, or nil if that is not known yet.
func (b *repetition) instanceFor(key hcl.Expression, ctx *hcl.EvalContext) *instance {
	if key == nil {
		return nil
	}
	v, diags := key.Value(ctx)
	v, _ = v.UnmarkDeep()
	v, err := convert.Convert(v, cty.String)
	if diags.HasErrors() || err != nil || !v.IsKnown() || v.IsNull() {
		return nil
	}
	return b.byKey[v.AsString()]
}

// makeInstances fills in a block's instances. ok is false if they cannot be known.
func (s *scope) makeInstances(d *decl, r *repetition) (ok bool, diags graph.Diagnostics) {
	a := d.attribute("for_each")
	if a == nil && d.root == stageRoot && isWritten(d.block.Body, "for_each") {
		return false, s.Refuse(d.site(), finding.WrongBlock, "for_each is an argument.\nWrite for_each = { … }, with an equals sign.")
	}
	if a == nil {
		r.instances = []*instance{{decl: d, repetition: r}}
		return true, nil
	}
	r.repeated = true
	r.eachUses = s.usesOf(referencesIn(a, d.refs), cty.NilVal)
	items, diags := s.forEachItems(d, r)
	items, r.marks = items.Unmark()
	if !items.IsKnown() {
		if !diags.HasErrors() && !d.broken {
			diags = s.Refuse(d.site().With(a.NameRange), finding.NotKnownYet, "for_each depends on a stage, but its keys must be known before any stage runs.\nTake them from variables, locals or inputs.")
		}
		return false, diags
	}
	s.instanceCounts[d.block] += items.LengthInt()
	if s.instanceCounts[d.block] > maxInstances {
		return false, s.Refuse(d.site().With(a.NameRange), finding.TooLarge, "The limit is 100,000 instances of a block, in all instances of its module together.")
	}
	valuesAreFinal := len(needs(r.eachUses)) == 0
	r.byKey = make(map[string]*instance, items.LengthInt())
	for key, each := range items.Elements() {
		in := &instance{decl: d, repetition: r, key: key.AsString(), keyValue: each.GetAttr("key")}
		if valuesAreFinal {
			in.each = each
		}
		r.instances = append(r.instances, in)
		r.byKey[in.key] = in
	}
	return true, diags
}

// referencesIn returns those of the references that are written in one argument.
func referencesIn(a *hclsyntax.Attribute, refs []reference) []reference {
	return slices.DeleteFunc(slices.Clone(refs), func(ref reference) bool { return !a.SrcRange.Overlaps(ref.at) })
}

// each is the object with an instance's each.key and each.value. It is NilVal without for_each.
func (s *scope) each(in *instance) (cty.Value, graph.Diagnostics) {
	if !in.repetition.repeated || in.each != cty.NilVal {
		return in.each, nil
	}
	items, diags := s.forEachItems(in.decl, in.repetition)
	items, _ = items.Unmark()
	if !items.IsKnown() || !items.Type().HasAttribute(in.key) {
		return cty.DynamicVal, diags
	}
	return items.GetAttr(in.key), diags
}

// forEachItems evaluates a block's for_each, once in each scope; see [itemsByKey].
func (s *scope) forEachItems(d *decl, r *repetition) (cty.Value, graph.Diagnostics) {
	return s.memoized(memoKey{decl: d, forEach: true}, func() (cty.Value, graph.Diagnostics) {
		a := d.attribute("for_each")
		ctx, diags := s.context(r.eachUses, cty.NilVal)
		v, exprDiags := a.Expr.Value(ctx)
		diags = append(diags, s.FromHCL(exprDiags, d.site().Context)...)
		if diags.HasErrors() {
			return cty.DynamicVal, diags
		}
		items, err := itemsByKey(v)
		if err != nil {
			return cty.DynamicVal, s.FromErrorAt(d.site().With(a.NameRange), err)
		}
		return items, nil
	})
}

// itemsByKey turns a map, or a list of names, into an object that has each instance's
// each under its key. The object carries the marks of all the keys, and is unknown if one of them is.
func itemsByKey(collection cty.Value) (cty.Value, error) {
	v, marks := collection.Unmark()
	switch {
	case !v.IsKnown(), value.IsList(v) && !v.IsWhollyKnown():
		return cty.DynamicVal, nil
	case !value.IsList(v) && !value.IsObject(v):
		return cty.NilVal, finding.WrongType.Invalidf("", "for_each needs a map or a list of names, but this is %s.", value.Describe(v))
	case v.LengthInt() > maxInstances:
		return cty.NilVal, finding.TooLarge.Invalidf("", "In for_each, the limit is 100,000 instances.")
	}
	items := make(map[string]cty.Value, v.LengthInt())
	allKeyMarks := cty.ValueMarks{}
	for key, item := range v.Elements() {
		if value.IsList(v) {
			key = item
		}
		key, keyMarks := key.UnmarkDeep()
		maps.Copy(allKeyMarks, keyMarks)
		text, err := value.KeyText(key)
		if err != nil {
			return cty.NilVal, finding.WrongType.Invalidf("", "In for_each, %v.", err)
		}
		if _, isRepeat := items[text]; isRepeat {
			return cty.NilVal, finding.RepeatedName.Invalidf("", "for_each has the key %q twice.\nUse distinct(…) if that is intended.", text)
		}
		items[text] = value.Each(cty.StringVal(text).WithMarks(keyMarks, marks), item.WithMarks(marks))
	}
	return cty.ObjectVal(items).WithMarks(marks, allKeyMarks), nil
}
