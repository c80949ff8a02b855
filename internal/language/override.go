package language

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	hcljson "github.com/hashicorp/hcl/v2/json"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/builtin"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
)

// allOverrides lists the values that a request gives to variables, in rising
// precedence: those of a recorded run, those of the variable files, and the single ones.
func allOverrides(request source.Request) ([]source.Override, graph.Diagnostics) {
	var overrides []source.Override
	for _, v := range request.Recorded {
		overrides = append(overrides, source.Override{Name: v.Name, Text: v.Value, SetBy: v.SetBy})
	}
	for _, path := range request.VariableFiles {
		fromFile, diags := readVariableFile(path)
		if diags.HasErrors() {
			return nil, diags
		}
		overrides = append(overrides, fromFile...)
	}
	return append(overrides, request.Overrides...), nil
}

// readVariableFile reads a file of name = value lines, or a JSON object.
func readVariableFile(path string) ([]source.Override, graph.Diagnostics) {
	data, err := os.ReadFile(path)
	if err == nil {
		data, _, err = files.DecodeText(data, "")
	}
	if err != nil {
		return nil, graph.ErrorsOf(finding.Unreadable.Invalidf("", "The variable file %s cannot be read: %v.\nCheck the path after --var-file.", path, err))
	}
	reporter := diagnose.Reporter{Texts: map[string][]byte{path: data}}
	attributes, ctx, diags := parseVariableFile(path, data)
	var overrides []source.Override
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		expr := attributes[name].Expr
		if notJSON, ok := expr.(hclsyntax.Expression); ok {
			expr = guard.Watch{Reporter: reporter}.GuardTree(notJSON)
		}
		v, exprDiags := expr.Value(ctx)
		diags = append(diags, exprDiags...)
		if exprDiags.HasErrors() {
			continue
		}
		if !value.IsPlain(v) {
			return nil, reporter.Refuse(diagnose.Site{At: attributes[name].NameRange}, wrongVariableValue, notPlain)
		}
		overrides = append(overrides, source.Override{Name: name, Text: value.SourceText(v), SetBy: filepath.Base(path), Path: path})
	}
	if diags.HasErrors() {
		return nil, reporter.FromHCL(diags, "")
	}
	return overrides, nil
}

// parseVariableFile also returns the context for the values. That is nil for JSON, so that its strings are not templates.
func parseVariableFile(path string, data []byte) (attributes hcl.Attributes, ctx *hcl.EvalContext, diags hcl.Diagnostics) {
	var file *hcl.File
	if strings.EqualFold(filepath.Ext(path), ".json") || json.Valid(data) {
		file, diags = hcljson.Parse(data, path)
	} else {
		file, diags = hclsyntax.ParseConfig(data, path, hcl.InitialPos)
		ctx = &hcl.EvalContext{Functions: builtin.Functions()}
	}
	if !diags.HasErrors() {
		attributes, diags = file.Body.JustAttributes()
	}
	return attributes, ctx, diags
}

// isVariableFile reports whether a file in the pipeline's folder is one that sets variables.
func (p *program) isVariableFile(name string) bool {
	return slices.ContainsFunc(p.Overrides, func(o source.Override) bool { return o.Path != "" && p.sameFile(o.Path, name) })
}

// overrideValue evaluates an override. A text that is not a valid expression is taken as
// a string, so that it needs no quotes. Only the errors of the guards are refusals.
func overrideValue(o source.Override, typ cty.Type) (v cty.Value, refusal error) {
	asString := cty.StringVal(o.Text)
	if o.Bare && typ == cty.String {
		return asString, nil
	}
	expr, diags := hclsyntax.ParseExpression([]byte(o.Text), o.SetBy, hcl.InitialPos)
	if diags.HasErrors() {
		return asString, nil
	}
	reporter := diagnose.Reporter{Texts: map[string][]byte{o.SetBy: []byte(o.Text)}}
	expr = guard.Watch{Reporter: reporter}.GuardTree(expr)
	v, diags = expr.Value(&hcl.EvalContext{Functions: builtin.Functions()})
	if !diags.HasErrors() {
		return v, nil
	}
	first := reporter.FromHCL(diags, "")[0]
	for _, code := range []finding.Error{guard.RepeatedKey, finding.TooLarge} {
		if first.Code == code.Code() {
			return v, code.Invalidf("", "In the value from %s: %s", o.SetBy, first.Detail)
		}
	}
	return asString, nil
}

// checkOverrides refuses a value for a variable that is not declared.
func (p *program) checkOverrides() (diags graph.Diagnostics) {
	var names []string
	for _, d := range p.modules[""].declared {
		if d.root == variableRoot {
			names = append(names, d.name)
		}
	}
	for _, o := range p.Overrides {
		if !slices.Contains(names, o.Name) {
			err := unknownVariable.Invalidf("", "%s sets %q, which the pipeline does not declare.%s\nIts variables are %s.",
				o.SetBy, o.Name, words.Suggest(o.Name, names), words.List(names, 20))
			diags = append(diags, graph.ErrorsOf(err)...)
		}
	}
	return diags
}

// checkUsed warns if a value that was given to a variable is not used, in whole or in part. dropped is from [droppedAttribute].
func (s *scope) checkUsed(d *decl, setBy, dropped string) (diags graph.Diagnostics) {
	warn := func(warning finding.Warning, format string, a ...any) {
		diags = append(diags, s.Warning(d.site(), warning.About(d.name).Finding(format, a...)))
	}
	if dropped != "" {
		warn(unusedAttribute, "The type of %s %s", d.name, dropped)
	}
	if !d.used && setBy != "default" {
		warn(unusedVariable, "%s sets %s, but nothing refers to var.%[2]s.\nUse the variable, or do not set it.", setBy, d.name)
	}
	var fromFlags []string
	for _, o := range s.Overrides {
		if o.Name == d.name && o.Bare {
			fromFlags = append(fromFlags, o.Text)
		}
	}
	if n := len(fromFlags); n > 1 && fromFlags[n-2] != fromFlags[n-1] {
		warn(variableSetTwice, "--var gives %s as %s and as %s. The last is used.\nRemove one of the flags.", d.name, fromFlags[n-2], fromFlags[n-1])
	}
	return diags
}
