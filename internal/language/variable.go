package language

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	hcljson "github.com/hashicorp/hcl/v2/json"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/language/builtin"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
)

// repeat gives the variables the values that they had in a run.
func repeat(variables []graph.Variable) []source.Override {
	overrides := make([]source.Override, len(variables))
	for i, v := range variables {
		overrides[i] = source.Override{Name: v.Name, Text: v.Value, SetBy: v.SetBy}
	}
	return overrides
}

// readVariables reads a file of name = value lines, or a JSON object.
func readVariables(path string) ([]source.Override, graph.Diagnostics) {
	data, err := os.ReadFile(path)
	if err == nil {
		data, _, err = files.DecodeText(data, "")
	}
	if err != nil {
		return nil, graph.Invalidf("Cannot read the variable file", "%s: %v.", path, err)
	}
	r := diagnose.Reporter{Texts: map[string][]byte{path: data}}
	file, diags := hclsyntax.ParseConfig(data, path, hcl.InitialPos)
	ctx := &hcl.EvalContext{Functions: builtin.Functions()}
	if strings.EqualFold(filepath.Ext(path), ".json") || json.Valid(data) {
		file, diags = hcljson.Parse(data, path)
		ctx = nil // so that JSON strings are not templates
	}
	var attrs hcl.Attributes
	if !diags.HasErrors() {
		attrs, diags = file.Body.JustAttributes()
	}
	var overrides []source.Override
	for _, name := range slices.Sorted(maps.Keys(attrs)) {
		expr := attrs[name].Expr
		if native, ok := expr.(hclsyntax.Expression); ok {
			expr = guard.Watch{Reporter: r}.GuardTree(native)
		}
		v, ds := expr.Value(ctx)
		if diags = append(diags, ds...); !ds.HasErrors() {
			if !value.IsPlain(v) {
				return nil, r.Invalid(diagnose.Site{At: attrs[name].NameRange}, "Wrong value for a variable", notPlain)
			}
			overrides = append(overrides, source.Override{Name: name, Text: value.SourceText(v), SetBy: filepath.Base(path), Path: path})
		}
	}
	if diags.HasErrors() {
		return nil, r.FromHCL(diags, "")
	}
	return overrides, nil
}

// holdsVariables reports whether a file in the pipeline's folder is one that sets variables.
func (p *program) holdsVariables(name string) bool {
	return slices.ContainsFunc(p.Overrides, func(o source.Override) bool { return o.Path != "" && p.sameFile(o.Path, name) })
}

const notPlain = "A variable holds finite numbers, text and truth values, or lists and objects of them."

func (p *program) checkOverrides() (diags graph.Diagnostics) {
	var names []string
	for _, d := range p.modules[""].declared {
		if d.root == variableRoot {
			names = append(names, d.name)
		}
	}
	for _, o := range p.Overrides {
		if !slices.Contains(names, o.Name) {
			diags = append(diags, graph.Invalidf("Unknown variable", "%s sets %q, which the pipeline does not declare.%s Its variables are %s.",
				o.SetBy, o.Name, words.Suggest(o.Name, names), words.List(names, 20))...)
		}
	}
	return diags
}

type variableBlock struct {
	Default     *cty.Value `arg:"default,optional"`
	Description string     `arg:"description,optional"`
	SE          *float64   `arg:"se,optional" min:"0"`
}

type validationBlock struct {
	Condition bool   `arg:"condition" doc:"What the value must satisfy."`
	Message   string `arg:"error_message" doc:"What to say if it does not."`
}

func (s *scope) readVariable(d *decl) graph.Diagnostics {
	for _, ref := range d.refs {
		if a := d.block.Body.Attributes["default"]; ref.to.root != variableRoot || (a != nil && a.SrcRange.Overlaps(ref.at)) {
			return s.Invalid(d.site().With(ref.at), "Reference in a variable", "A default is a constant, and a validation sees only variables. Use a local.")
		}
	}
	block, dec, ok := decodeBlock[variableBlock](s, d, "type", "validation")
	if !ok {
		return dec.Diags
	}
	typ, defaults := cty.DynamicPseudoType, (*typeexpr.Defaults)(nil)
	if a := d.block.Body.Attributes["type"]; a != nil {
		var diags hcl.Diagnostics
		if typ, defaults, diags = typeexpr.TypeConstraintWithDefaults(a.Expr); diags.HasErrors() {
			return s.FromHCL(diags, d.site().Context)
		}
	} else if block.Default != nil && block.Default.Type().IsPrimitiveType() {
		typ = block.Default.Type()
	}

	v, setBy := block.Default, "default"
	for _, o := range s.Overrides {
		if o.Name == d.name {
			given, refusal := overrideValue(o, typ)
			if refusal != nil {
				return s.Invalid(d.site(), refusal.Summary, "In the value from %s: %s", o.SetBy, refusal.Detail)
			}
			v, setBy = &given, o.SetBy
		}
	}
	if v == nil {
		return s.Invalid(d.site(), "Variable has no value", "Give it with --var %s=… or --var-file. %s", d.name, block.Description)
	}
	if defaults != nil && !v.IsNull() {
		v = new(defaults.Apply(*v))
	}
	val, err := convert.Convert(*v, typ)
	if err != nil {
		return s.Invalid(d.site(), "Wrong value for a variable", "%s gives %s, but the type is %s: %v.", setBy, value.Describe(*v), typeexpr.TypeString(typ), err)
	}
	if !value.IsPlain(val) {
		return s.Invalid(d.site(), "Wrong value for a variable", notPlain)
	}
	if block.SE != nil && val.Type() != cty.Number && !val.IsNull() {
		return s.Invalid(dec.Locate("se"), "Standard error of what is not a number", "%s is %s. Give each uncertain number a variable of its own.", d.name, value.Describe(val))
	}
	d.value = s.tracer.Variable(d.name, diagnose.Place(d.site().At), val, block.SE).Mark(value.VariableMark(d.name))
	s.graph.Variables = append(s.graph.Variables, graph.Variable{
		Name: d.name, Value: value.SourceText(val), SE: block.SE, SetBy: setBy, Description: block.Description, Range: diagnose.Place(d.site().At),
	})
	return append(s.validate(d, val), s.checkUsed(d, setBy, dropped(*v, typ))...)
}

func (s *scope) validate(d *decl, val cty.Value) graph.Diagnostics {
	ctx, diags := s.context(append(d.uses, use{decl: d}), cty.NilVal)
	for _, b := range d.block.Body.Blocks {
		var rule validationBlock
		dec := s.newDecoder(d.site())
		dec.Body(b, ctx, "", reflect.ValueOf(&rule).Elem())
		if diags = append(diags, dec.Diags...); dec.Complete() && !rule.Condition {
			diags = append(diags, s.Invalid(dec.Locate("condition"), "Wrong value for a variable", "%s is %s. %s", d.name, value.SourceText(val), rule.Message)...)
		}
	}
	return diags
}
