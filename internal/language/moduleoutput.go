package language

import (
	"cmp"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/syntax"
)

// moduleInstances lists the instances of a module that a reference may mean. ctx evaluates its key, and may be nil.
func (ref reference) moduleInstances(ctx *hcl.EvalContext) []*instance {
	call := ref.to.call
	if call == nil {
		return nil
	}
	if one := call.instanceFor(ref.key, ctx); one != nil && call.repeated {
		return []*instance{one}
	}
	return call.instances
}

// outputs lists the outputs of a module that a reference may mean. Only these are
// waited for, so one output of a module can be passed to another of its variables.
func (ref reference) outputs(ctx *hcl.EvalContext) (outputs []*decl) {
	if ref.keysOnly && ref.to.call != nil && ref.to.call.repeated {
		return nil
	}
	for _, in := range ref.moduleInstances(ctx) {
		all := in.child.outputs
		if i := slices.IndexFunc(all, func(o *decl) bool { return o.name == ref.outputName() }); i >= 0 {
			outputs = append(outputs, all[i])
		} else {
			outputs = append(outputs, all...)
		}
	}
	return outputs
}

// outputName is the output that a reference to a module names, or empty if none is written out.
func (ref reference) outputName() string {
	if ref.to.call.repeated { // the key comes first
		return ref.steps[1]
	}
	return ref.steps[0]
}

// moduleValue is an object with the outputs that are used. With for_each, it has one such object for each key.
func (s *scope) moduleValue(u use) (cty.Value, graph.Diagnostics) {
	call := u.decl.call
	if call == nil {
		return cty.DynamicVal, nil
	}
	var diags graph.Diagnostics
	outputs := map[*module]map[string]cty.Value{}
	for _, in := range u.only {
		outputs[in.child] = map[string]cty.Value{}
	}
	for _, o := range u.outputs {
		v, outputDiags := s.value(o)
		outputs[o.module][o.name] = v
		diags = append(diags, outputDiags...)
	}
	byKey := map[string]cty.Value{}
	for m, values := range outputs {
		byKey[m.caller.key] = cty.ObjectVal(values).WithSameMarks(m.caller.causeMarks())
	}
	if !call.repeated {
		return byKey[""], diags
	}
	if len(byKey) == len(call.instances) { // the value may then depend on which instances there are
		return cty.ObjectVal(byKey).WithMarks(call.marks), diags
	}
	return cty.ObjectVal(byKey), diags
}

// forwardedOutput is the output of a module that an output block passes on whole
// and unchanged, as in value = module.advice.catch. It is nil for any other value.
func (d *decl) forwardedOutput() *decl {
	a := d.attribute("value")
	if a == nil {
		return nil
	}
	i := slices.IndexFunc(d.refs, func(ref reference) bool { return ref.at.Start == a.Expr.Range().Start })
	if i < 0 || d.refs[i].to.call == nil {
		return nil
	}
	ref := d.refs[i]
	stepsToOutput := 1
	if ref.to.call.repeated {
		stepsToOutput = 2
	}
	if stepsAfterName(a.Expr, ref) != stepsToOutput {
		return nil
	}
	for _, u := range d.uses {
		named := slices.DeleteFunc(slices.Clone(u.outputs), func(o *decl) bool {
			return o.name != ref.outputName() || !slices.Contains(ref.outputs(nil), o)
		})
		if len(named) == 1 {
			return named[0]
		}
	}
	return nil
}

// stepsAfterName counts the steps after module.NAME in an expression that starts with
// the reference. It is 0 if the expression does more than select from the module.
func stepsAfterName(e hclsyntax.Expression, ref reference) int {
	switch e := syntax.Unwrap(e).(type) {
	case *hclsyntax.ScopeTraversalExpr:
		return len(e.Traversal) - 2
	case *hclsyntax.RelativeTraversalExpr: // after a computed key
		if index, ok := syntax.Unwrap(e.Source).(*hclsyntax.IndexExpr); ok && index.Collection.Range() == ref.at {
			return 1 + len(e.Traversal)
		}
	}
	return 0
}

// inheritFrom fills in what an output does not state from the output that it forwards.
func inheritFrom(out, inner *graph.Output) {
	out.Unit = cmp.Or(out.Unit, inner.Unit)
	out.Description = cmp.Or(out.Description, inner.Description)
	out.Headline = cmp.Or(out.Headline, inner.Headline)
	if out.SE == nil && out.Low == nil {
		out.SE = inner.SE
		out.Low = inner.Low
		out.High = inner.High
		out.Uncertainty = inner.Uncertainty
	}
}
