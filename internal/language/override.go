package language

import (
	"fmt"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language/builtin"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/limit"
)

// overrideValue reads the override. Bare text that is no expression is a string.
func overrideValue(o source.Override, typ cty.Type) (v cty.Value, refusal *graph.Diagnostic) {
	if o.Bare && typ == cty.String {
		return cty.StringVal(o.Text), nil
	}
	if expr, diags := hclsyntax.ParseExpression([]byte(o.Text), o.SetBy, hcl.InitialPos); !diags.HasErrors() {
		r := diagnose.Reporter{Texts: map[string][]byte{o.SetBy: []byte(o.Text)}}
		if v, diags = (guard.Watch{Reporter: r}).GuardTree(expr).Value(&hcl.EvalContext{Functions: builtin.Functions()}); !diags.HasErrors() {
			return v, nil
		} else if first := r.FromHCL(diags, "")[0]; first.Summary == diagnose.KeyTwice || first.Summary == limit.TooLarge {
			return v, &first
		}
	}
	return cty.StringVal(o.Text), nil
}

// checkUsed warns of a value that was given to a variable and is not used, in whole or in part.
func (s *scope) checkUsed(d *decl, setBy, lost string) (diags graph.Diagnostics) {
	warn := func(summary, format string, a ...any) {
		diags = append(diags, s.Diagnostic(graph.Warning, d.site(), summary, fmt.Sprintf(format, a...)))
	}
	if lost != "" {
		warn("Part of a value is not used", "The type of %s %s", d.name, lost)
	}
	if !d.used && setBy != "default" {
		warn("Variable has no effect", "%s sets %s, but nothing refers to var.%[2]s.", setBy, d.name)
	}
	var typed []string
	for _, o := range s.Overrides {
		if o.Name == d.name && o.Bare {
			typed = append(typed, o.Text)
		}
	}
	if n := len(typed); n > 1 && typed[n-2] != typed[n-1] {
		warn("Variable is set twice", "--var gives %s as %s and as %s. The last is used.", d.name, typed[n-2], typed[n-1])
	}
	return diags
}
