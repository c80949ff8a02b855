// Package decode fills Go structs from blocks and values, as the tags of their fields
// say; see package schema. It checks names, types, units and limits. It serves the
// arguments of stages and of functions, and the language's own blocks.
package decode

import (
	"reflect"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/recorder"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// Decoder fills one tagged struct from one block.
type Decoder struct {
	// The caller may set these before decoding.
	Starts     recorder.Starts         // of relative paths, for a block in a module
	CheckModel func(kind string) error // the stage's [pipeline.Spec.CheckModel]
	ForStage   bool                    // the block is a stage, so units that are only inferred are checked too

	// These are the findings.
	Diags   graph.Diagnostics
	Written map[string]Written // by full name, such as survey["dredge"].cv
	Pending []string           // the full names of the arguments that wait for a stage
	Dynamic cty.Value          // carries the marks of what decided the number and the labels of dynamic blocks

	reporter diagnose.Reporter
	files    *recorder.Recorder
	site     diagnose.Site
}

// Written is an argument or a nested block that the source gives.
type Written struct {
	At      hcl.Range
	Origins graph.Origins
	Notes   []string // such as which of its columns are not read
}

// New returns a decoder for the block at a site.
func New(reporter diagnose.Reporter, files *recorder.Recorder, site diagnose.Site) *Decoder {
	return &Decoder{Written: map[string]Written{}, Dynamic: cty.True, reporter: reporter, files: files, site: site}
}

// Decode fills the struct that target points to. It ignores the arguments and blocks that skip names.
func (d *Decoder) Decode(block *hclsyntax.Block, ctx *hcl.EvalContext, target any, skip ...string) {
	d.body(block, ctx, "", reflect.ValueOf(target).Elem(), skip)
}

// Complete reports whether the struct was filled without errors, and no argument waits for a stage.
func (d *Decoder) Complete() bool { return !d.Diags.HasErrors() && d.Pending == nil }

// Origins is the union of the origins of all the arguments.
func (d *Decoder) Origins() (all graph.Origins) {
	for _, w := range d.Written {
		all = all.Union(w.Origins)
	}
	return all
}

// Locate returns the site of an argument or, if it is not written, of the nearest block around it.
func (d *Decoder) Locate(argument string) diagnose.Site {
	for name := argument; name != ""; name = enclosingName(name) {
		if w, ok := d.Written[name]; ok {
			return d.site.With(w.At)
		}
	}
	return d.site
}

// enclosingName removes the last step of a full name: a.b[0] becomes a.b, and a becomes empty.
func enclosingName(name string) string {
	return name[:max(strings.LastIndexAny(name, ".["), 0)]
}

func (d *Decoder) warn(at hcl.Range, f pipeline.Finding) {
	d.Diags = append(d.Diags, d.reporter.Warning(d.site.With(at), f))
}

// Refuse adds an error at a range in the block.
func (d *Decoder) Refuse(at hcl.Range, code finding.Error, format string, a ...any) {
	d.addError(at, code.Invalidf("", format, a...))
}

// addError adds the problems of an error, which may be nil.
func (d *Decoder) addError(at hcl.Range, err error) {
	d.Diags = append(d.Diags, d.reporter.FromErrorAt(d.site.With(at), err)...)
}

func (d *Decoder) addFromHCL(diags hcl.Diagnostics) {
	d.Diags = append(d.Diags, d.reporter.FromHCL(diags, d.site.Context)...)
}

// body fills a struct from a block. prefix is the start of the full names of its arguments.
func (d *Decoder) body(block *hclsyntax.Block, ctx *hcl.EvalContext, prefix string, target reflect.Value, skip []string) {
	schema.SetDefaults(target)
	fields := schema.Fields(target.Type())
	misspelt := d.CheckNames(block.Body, fields, skip)
	isGiven := func(name string) bool { return block.Body.Attributes[name] != nil }
	tables := map[string]*value.Table{} // by the name of their argument
	for i := range fields {
		f := &fields[i]
		a := block.Body.Attributes[f.GivenName(isGiven)]
		if err := f.CheckGivenOnce(isGiven); err != nil {
			d.addError(a.NameRange, err)
		}
		switch {
		case f.Role == schema.Label: // the enclosing block sets it
		case slices.ContainsFunc(misspelt, f.IsCalled): // already reported, so do not also call it missing
		case f.Role == schema.Block:
			d.blocks(block, ctx, prefix, f, target.FieldByIndex(f.Index))
		case a != nil:
			tables[f.Name] = d.attribute(a, ctx, prefix+f.Name, f, target)
		case !f.Optional:
			d.Refuse(block.DefRange(), finding.MissingArgument, "%q is required. %s", f.PreferredName(), f.Doc)
		}
	}
	if d.ForStage && d.Complete() {
		d.reportOmitted(prefix, target, tables)
	}
}

// reportOmitted warns of the columns of a block's tables that look meant for an argument that it omits.
func (d *Decoder) reportOmitted(prefix string, block reflect.Value, tables map[string]*value.Table) {
	isWritten := func(name string) bool {
		_, ok := d.Written[prefix+name]
		return ok
	}
	for _, f := range schema.Fields(block.Type()) {
		if t := tables[f.Name]; t != nil {
			var remarks pipeline.Remarks
			schema.ReportOmitted(&remarks, &f, t.Table, block, isWritten)
			for _, warning := range remarks.Findings {
				d.warn(d.Written[prefix+f.Name].At, warning)
			}
		}
	}
}

// attribute decodes one argument into its field of the struct args. It returns the value if that is a table.
func (d *Decoder) attribute(a *hclsyntax.Attribute, ctx *hcl.EvalContext, name string, f *schema.Field, args reflect.Value) *value.Table {
	v, diags := a.Expr.Value(ctx)
	if diags.HasErrors() {
		d.addFromHCL(diags)
		return nil
	}
	f = formFor(f, v)
	c := converter{files: d.files, starts: d.Starts.For(a.Expr), checkModel: d.CheckModel, forStage: d.ForStage}
	err := c.argument(v, f, a.Name, args.FieldByIndex(f.Index))
	d.Written[name] = Written{At: a.NameRange, Origins: value.Origins(v), Notes: c.remarks.Notes}
	d.addError(a.NameRange, err)
	for _, f := range c.remarks.Findings {
		d.warn(a.NameRange, f)
	}
	if c.pending {
		d.Pending = append(d.Pending, name)
	}
	unmarked, _ := v.Unmark()
	return value.AsTable(unmarked)
}
