package decode

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/recorder"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
)

// Decoder fills a tagged struct from a block's body. It serves stages and the
// language's own blocks alike.
type Decoder struct {
	diagnose.Reporter
	files   *recorder.Recorder
	site    diagnose.Site
	Folders []string // of the module and of its callers; nil outside a module
	Diags   graph.Diagnostics
	Written map[string]written // by the argument's full name
	Pending []string
	Repeats cty.Value // carries the marks of what decided the dynamic blocks

	CheckModel func(kind string) error // the stage's CheckModel, or nil
}

// written is an argument or block that stands in the source.
type written struct {
	At      hcl.Range
	Origins graph.Origins
}

func (d *Decoder) Complete() bool { return !d.Diags.HasErrors() && d.Pending == nil }

func (d *Decoder) Invalid(at hcl.Range, summary, format string, a ...any) {
	d.Diags = append(d.Diags, d.Reporter.Invalid(d.site.With(at), summary, format, a...)...)
}

// Locate is the site of an argument, or of the nearest thing around it that is written.
func (d *Decoder) Locate(argument string) diagnose.Site {
	for name := argument; name != ""; name = name[:max(strings.LastIndexAny(name, ".["), 0)] {
		if w, ok := d.Written[name]; ok {
			return d.site.With(w.At)
		}
	}
	return d.site
}

// Body decodes all but the attributes and blocks named in skip.
func (d *Decoder) Body(block *hclsyntax.Block, ctx *hcl.EvalContext, prefix string, target reflect.Value, skip ...string) {
	schema.SetDefaults(target)
	fields := schema.Fields(target.Type())
	misspelt := d.CheckNames(block.Body, fields, skip)
	isGiven := func(name string) bool { return block.Body.Attributes[name] != nil }
	for i := range fields {
		f := &fields[i]
		a := block.Body.Attributes[f.GivenName(isGiven)]
		if err := f.CheckGivenOnce(isGiven); err != nil {
			d.Diags = append(d.Diags, d.FromErrorAt(d.site.With(a.NameRange), err)...)
		}
		switch {
		case f.Role == schema.Label, slices.ContainsFunc(misspelt, f.IsCalled):
		case f.Role == schema.Block:
			d.blocks(block, ctx, prefix, f, target.FieldByIndex(f.Index))
		case a != nil:
			d.attribute(a, ctx, prefix+f.Name, f, target)
		case !f.Optional:
			d.Invalid(block.DefRange(), "Missing argument", "%q is required. %s", f.PreferredName(), f.Doc)
		}
	}
}

// CheckNames reports unknown names, and returns the fields they were probably meant for.
func (d *Decoder) CheckNames(body *hclsyntax.Body, fields []schema.Field, skip []string) (meant []string) {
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
			d.Invalid(at, "Unknown "+noun, "There is no %s %q here.%s", noun, name, hint)
			name = words.Nearest(name, names)
			if body.Attributes[name] != nil {
				return
			}
		case want == schema.Block:
			d.Invalid(at, "Block written as an argument", "Write %s { … }, without an equals sign.", name)
		default:
			d.Invalid(at, "Argument written as a block", "Write %s = { … }, with an equals sign.", name)
		}
		meant = append(meant, name)
	}
	for _, a := range syntax.Attributes(body) {
		check(a.Name, schema.Argument, a.NameRange)
	}
	for _, b := range body.Blocks {
		check(syntax.BlockType(b), schema.Block, b.DefRange())
	}
	return meant
}

// attribute decodes one argument into its field of the struct args.
func (d *Decoder) attribute(a *hclsyntax.Attribute, ctx *hcl.EvalContext, name string, f *schema.Field, args reflect.Value) {
	v, diags := a.Expr.Value(ctx)
	if diags.HasErrors() {
		d.Diags = append(d.Diags, d.FromHCL(diags, d.site.Context)...)
		return
	}
	d.Written[name] = written{a.NameRange, value.Origins(v)}
	f = formFor(f, v)
	c := converter{files: d.files, starts: recorder.PathStarts(d.Folders, a), checkModel: d.CheckModel}
	d.Diags = append(d.Diags, d.FromErrorAt(d.site.With(a.NameRange), c.argument(v, f, a.Name, args.FieldByIndex(f.Index)))...)
	for _, doubt := range c.warnings {
		d.Diags = append(d.Diags, d.Diagnostic(graph.Warning, d.site.With(a.NameRange), "Column is not used", doubt))
	}
	if c.pending {
		d.Pending = append(d.Pending, name)
	}
}

func (d *Decoder) blocks(parent *hclsyntax.Block, ctx *hcl.EvalContext, prefix string, f *schema.Field, target reflect.Value) {
	element, repeats := schema.Element(f.Type), f.Type.Kind() == reflect.Slice
	label := schema.LabelField(element)
	found, settled := d.expand(parent.Body, f.Name, ctx, label != nil)
	if !settled {
		d.Pending = append(d.Pending, prefix+f.Name)
	}
	if len(found) == 0 && settled && !f.Optional {
		// A block whose arguments all have defaults may be left out.
		if slices.ContainsFunc(schema.Fields(element), func(inner schema.Field) bool { return !inner.Optional }) {
			d.Invalid(parent.DefRange(), "Missing block", "A %s block is required. %s", f.Name, f.Doc)
		}
	}
	slices.SortStableFunc(found, func(a, b nested) int { return cmp.Compare(a.label, b.label) })
	for i, b := range found {
		if i > 0 && (!repeats || (label != nil && b.label == found[i-1].label)) {
			d.Invalid(b.DefRange(), "Block stands twice", "There is already a block %s at %v.", schema.BlockName(f.Name, b.label, -1), diagnose.Place(found[i-1].DefRange()))
			continue
		}
		name, v := prefix+schema.BlockName(f.Name, b.label, -1), reflect.New(element)
		if repeats {
			name = prefix + schema.BlockName(f.Name, b.label, i)
		}
		d.Written[name] = written{At: b.DefRange()}
		if i == 0 {
			d.Written[prefix+f.Name] = d.Written[name]
		}
		d.Body(b.Block, b.ctx, name+".", v.Elem())
		if label != nil {
			err := (&converter{}).field(cty.StringVal(b.label), label, "The label", v.Elem().FieldByIndex(label.Index))
			d.Diags = append(d.Diags, d.FromErrorAt(d.site.With(b.DefRange()), err)...)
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

func New(r diagnose.Reporter, files *recorder.Recorder, s diagnose.Site) *Decoder {
	return &Decoder{Reporter: r, files: files, site: s, Written: map[string]written{}, Repeats: cty.True}
}
