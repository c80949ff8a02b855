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
	"github.com/hashicorp/hcl/v2/hclwrite"
	hcljson "github.com/hashicorp/hcl/v2/json"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/number"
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
	r := reporter{texts: map[string][]byte{path: data}}
	file, diags := hclsyntax.ParseConfig(data, path, hcl.InitialPos)
	ctx := &hcl.EvalContext{Functions: functions()}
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
			expr = watch{reporter: r}.guardTree(native)
		}
		v, ds := expr.Value(ctx)
		if diags = append(diags, ds...); !ds.HasErrors() {
			if !isPlain(v) {
				return nil, r.invalid(site{at: attrs[name].NameRange}, "Wrong value for a variable", notPlain)
			}
			overrides = append(overrides, source.Override{Name: name, Text: sourceText(v), SetBy: filepath.Base(path), Path: path})
		}
	}
	if diags.HasErrors() {
		return nil, r.convert(diags, "")
	}
	return overrides, nil
}

// holdsVariables reports whether a file in the pipeline's folder is one that sets variables.
func (p *program) holdsVariables(name string) bool {
	return slices.ContainsFunc(p.Overrides, func(o source.Override) bool { return o.Path != "" && p.sameFile(o.Path, name) })
}

const notPlain = "A variable holds finite numbers, text and truth values, or lists and objects of them."

// isPlain reports whether an unmarked value can be written as HCL or JSON.
func isPlain(v cty.Value) bool {
	for _, inner := range cty.DeepValues(v) {
		if !inner.IsKnown() || inner.Type().IsCapsuleType() || (inner.Type() == cty.Number && !inner.IsNull() && !number.IsFinite(toFloat(inner))) {
			return false
		}
	}
	return true
}

func sourceText(v cty.Value) string { return string(hclwrite.TokensForValue(v).Bytes()) }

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
			return s.invalid(d.site().with(ref.at), "Reference in a variable", "A default is a constant, and a validation sees only variables. Use a local.")
		}
	}
	block, dec, ok := decodeBlock[variableBlock](s, d, "type", "validation")
	if !ok {
		return dec.diags
	}
	typ, defaults := cty.DynamicPseudoType, (*typeexpr.Defaults)(nil)
	if a := d.block.Body.Attributes["type"]; a != nil {
		var diags hcl.Diagnostics
		if typ, defaults, diags = typeexpr.TypeConstraintWithDefaults(a.Expr); diags.HasErrors() {
			return s.convert(diags, d.site().context)
		}
	} else if block.Default != nil && block.Default.Type().IsPrimitiveType() {
		typ = block.Default.Type()
	}

	v, setBy := block.Default, "default"
	for _, o := range s.Overrides {
		if o.Name == d.name {
			given, refusal := overrideValue(o, typ)
			if refusal != nil {
				return s.invalid(d.site(), refusal.Summary, "In the value from %s: %s", o.SetBy, refusal.Detail)
			}
			v, setBy = &given, o.SetBy
		}
	}
	if v == nil {
		return s.invalid(d.site(), "Variable has no value", "Give it with --var %s=… or --var-file. %s", d.name, block.Description)
	}
	if defaults != nil && !v.IsNull() {
		v = new(defaults.Apply(*v))
	}
	value, err := convert.Convert(*v, typ)
	if err != nil {
		return s.invalid(d.site(), "Wrong value for a variable", "%s gives %s, but the type is %s: %v.", setBy, describe(*v), typeexpr.TypeString(typ), err)
	}
	if !isPlain(value) {
		return s.invalid(d.site(), "Wrong value for a variable", notPlain)
	}
	if block.SE != nil && value.Type() != cty.Number && !value.IsNull() {
		return s.invalid(dec.locate("se"), "Standard error of what is not a number", "%s is %s. Give each uncertain number a variable of its own.", d.name, describe(value))
	}
	d.value = s.tracer.variable(d.name, place(d.site().at), value, block.SE).Mark(variableMark(d.name))
	s.graph.Variables = append(s.graph.Variables, graph.Variable{
		Name: d.name, Value: sourceText(value), SE: block.SE, SetBy: setBy, Description: block.Description, Range: place(d.site().at),
	})
	return append(s.validate(d, value), s.checkUsed(d, setBy, dropped(*v, typ))...)
}

func (s *scope) validate(d *decl, value cty.Value) graph.Diagnostics {
	ctx, diags := s.context(append(d.uses, use{decl: d}), cty.NilVal)
	for _, b := range d.block.Body.Blocks {
		var rule validationBlock
		dec := s.newDecoder(d.site())
		dec.body(b, ctx, "", reflect.ValueOf(&rule).Elem())
		if diags = append(diags, dec.diags...); dec.complete() && !rule.Condition {
			diags = append(diags, s.invalid(dec.locate("condition"), "Wrong value for a variable", "%s is %s. %s", d.name, sourceText(value), rule.Message)...)
		}
	}
	return diags
}
