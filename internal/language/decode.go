package language

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
)

// decoder fills a tagged struct from a block's body. It serves stages and the
// language's own blocks alike.
type decoder struct {
	reporter
	files   *recorder
	site    site
	folders []string // of the module and of its callers; nil outside a module
	diags   graph.Diagnostics
	written map[string]written // by the argument's full name
	pending []string
	repeats cty.Value // carries the marks of what decided the dynamic blocks

	checkModel func(kind string) error // the stage's CheckModel, or nil
}

// written is an argument or block that stands in the source.
type written struct {
	at      hcl.Range
	origins graph.Origins
}

func (p *program) newDecoder(s site) *decoder { return newDecoder(p.reporter, p.files, s) }

func newDecoder(r reporter, files *recorder, s site) *decoder {
	return &decoder{reporter: r, files: files, site: s, written: map[string]written{}, repeats: cty.True}
}

// decodeBlock decodes one of the language's own blocks into a T. ok is false
// if there are errors or if an argument is still unknown.
func decodeBlock[T any](s *scope, d *decl, skip ...string) (out T, dec *decoder, ok bool) {
	dec = s.newDecoder(d.site())
	var ctx *hcl.EvalContext
	ctx, dec.diags = s.context(d.uses, cty.NilVal)
	dec.body(d.block, ctx, "", reflect.ValueOf(&out).Elem(), skip...)
	return out, dec, dec.complete()
}

func (d *decoder) complete() bool { return !d.diags.HasErrors() && d.pending == nil }

func (d *decoder) invalid(at hcl.Range, summary, format string, a ...any) {
	d.diags = append(d.diags, d.reporter.invalid(d.site.with(at), summary, format, a...)...)
}

// locate is the site of an argument, or of the nearest thing around it that is written.
func (d *decoder) locate(argument string) site {
	for name := argument; name != ""; name = name[:max(strings.LastIndexAny(name, ".["), 0)] {
		if w, ok := d.written[name]; ok {
			return d.site.with(w.at)
		}
	}
	return d.site
}

// body decodes all but the attributes and blocks named in skip.
func (d *decoder) body(block *hclsyntax.Block, ctx *hcl.EvalContext, prefix string, target reflect.Value, skip ...string) {
	schema.SetDefaults(target)
	fields := schema.Fields(target.Type())
	misspelt := d.checkNames(block.Body, fields, skip)
	isGiven := func(name string) bool { return block.Body.Attributes[name] != nil }
	for i := range fields {
		f := &fields[i]
		a := block.Body.Attributes[f.GivenName(isGiven)]
		if err := f.CheckGivenOnce(isGiven); err != nil {
			d.diags = append(d.diags, d.problemsAt(d.site.with(a.NameRange), err)...)
		}
		switch {
		case f.Role == schema.Label, slices.ContainsFunc(misspelt, f.IsCalled):
		case f.Role == schema.Block:
			d.blocks(block, ctx, prefix, f, target.FieldByIndex(f.Index))
		case a != nil:
			d.attribute(a, ctx, prefix+f.Name, f, target)
		case !f.Optional:
			d.invalid(block.DefRange(), "Missing argument", "%q is required. %s", f.PreferredName(), f.Doc)
		}
	}
}

// checkNames reports unknown names, and returns the fields they were probably meant for.
func (d *decoder) checkNames(body *hclsyntax.Body, fields []schema.Field, skip []string) (meant []string) {
	check := func(name string, role schema.Role, at hcl.Range) {
		var want schema.Role
		for i := range fields {
			if f := &fields[i]; f.IsCalled(name) && f.Role != schema.Label {
				want = f.Role
			}
		}
		switch {
		case slices.Contains(skip, name), want == role:
			return
		case want == "":
			names := slices.Clone(skip)
			for _, f := range fields {
				if f.Role != schema.Label {
					names = append(names, f.PreferredName())
				}
			}
			noun := map[schema.Role]string{schema.Argument: "argument", schema.Block: "block"}[role]
			hint := words.Suggest(name, names)
			if hint == "" {
				hint = " The names here are " + words.List(names, 40) + "."
			}
			d.invalid(at, "Unknown "+noun, "There is no %s %q here.%s", noun, name, hint)
			name = words.Nearest(name, names)
			if body.Attributes[name] != nil {
				return
			}
		case want == schema.Block:
			d.invalid(at, "Block written as an argument", "Write %s { … }, without an equals sign.", name)
		default:
			d.invalid(at, "Argument written as a block", "Write %s = { … }, with an equals sign.", name)
		}
		meant = append(meant, name)
	}
	for _, a := range attributes(body) {
		check(a.Name, schema.Argument, a.NameRange)
	}
	for _, b := range body.Blocks {
		check(blockType(b), schema.Block, b.DefRange())
	}
	return meant
}

// attribute decodes one argument into its field of the struct args.
func (d *decoder) attribute(a *hclsyntax.Attribute, ctx *hcl.EvalContext, name string, f *schema.Field, args reflect.Value) {
	v, diags := a.Expr.Value(ctx)
	if diags.HasErrors() {
		d.diags = append(d.diags, d.convert(diags, d.site.context)...)
		return
	}
	d.written[name] = written{a.NameRange, originsOf(v)}
	f = formFor(f, v)
	c := converter{files: d.files, starts: pathStarts(d.folders, a), checkModel: d.checkModel}
	d.diags = append(d.diags, d.problemsAt(d.site.with(a.NameRange), c.argument(v, f, a.Name, args.FieldByIndex(f.Index)))...)
	for _, doubt := range c.doubts {
		d.diags = append(d.diags, d.diagnostic(graph.Warning, d.site.with(a.NameRange), "Column is not used", doubt))
	}
	if c.pending {
		d.pending = append(d.pending, name)
	}
}

func (d *decoder) blocks(parent *hclsyntax.Block, ctx *hcl.EvalContext, prefix string, f *schema.Field, target reflect.Value) {
	element, repeats := schema.Element(f.Type), f.Type.Kind() == reflect.Slice
	label := schema.LabelField(element)
	found, settled := d.expand(parent.Body, f.Name, ctx, label != nil)
	if !settled {
		d.pending = append(d.pending, prefix+f.Name)
	}
	if len(found) == 0 && settled && !f.Optional {
		// A block whose arguments all have defaults may be left out.
		if slices.ContainsFunc(schema.Fields(element), func(inner schema.Field) bool { return !inner.Optional }) {
			d.invalid(parent.DefRange(), "Missing block", "A %s block is required. %s", f.Name, f.Doc)
		}
	}
	slices.SortStableFunc(found, func(a, b nested) int { return cmp.Compare(a.label, b.label) })
	for i, b := range found {
		if i > 0 && (!repeats || (label != nil && b.label == found[i-1].label)) {
			d.invalid(b.DefRange(), "Block stands twice", "There is already a block %s at %v.", schema.BlockName(f.Name, b.label, -1), place(found[i-1].DefRange()))
			continue
		}
		name, v := prefix+schema.BlockName(f.Name, b.label, -1), reflect.New(element)
		if repeats {
			name = prefix + schema.BlockName(f.Name, b.label, i)
		}
		d.written[name] = written{at: b.DefRange()}
		if i == 0 {
			d.written[prefix+f.Name] = d.written[name]
		}
		d.body(b.Block, b.ctx, name+".", v.Elem())
		if label != nil {
			err := (&converter{}).field(cty.StringVal(b.label), label, "The label", v.Elem().FieldByIndex(label.Index))
			d.diags = append(d.diags, d.problemsAt(d.site.with(b.DefRange()), err)...)
		}
		switch {
		case repeats && f.Type.Elem() == element:
			target.Set(reflect.Append(target, v.Elem()))
		case repeats:
			target.Set(reflect.Append(target, v))
		case f.Type == element:
			target.Set(v.Elem())
		default:
			target.Set(v)
		}
	}
}
