package language

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/syntax"
)

// picked lists the instances of a module that a reference may mean. ctx may be nil.
func (ref reference) picked(ctx *hcl.EvalContext) []*instance {
	call := ref.to.call
	if call == nil {
		return nil
	}
	if one := call.pick(ref.key, ctx); one != nil && call.repeated {
		return []*instance{one}
	}
	return call.instances
}

// outputs lists the outputs of a module that a reference may mean. Only these
// are waited for, so one output of a module can feed another of its variables.
func (ref reference) outputs(ctx *hcl.EvalContext) (outputs []*decl) {
	for _, in := range ref.picked(ctx) {
		name := ref.names[0]
		if ref.to.call.repeated {
			name = ref.names[1]
		}
		all := in.module.outputs
		if i := slices.IndexFunc(all, func(o *decl) bool { return o.name == name }); i >= 0 {
			all = all[i : i+1]
		}
		outputs = append(outputs, all...)
	}
	return outputs
}

// moduleValue is an object of the outputs in use, or one of those for each key.
func (s *scope) moduleValue(u use) (cty.Value, graph.Diagnostics) {
	if u.decl.call == nil {
		return cty.DynamicVal, nil
	}
	var diags graph.Diagnostics
	outputs := map[*module]map[string]cty.Value{}
	for _, in := range u.only {
		outputs[in.module] = map[string]cty.Value{}
	}
	for _, o := range u.outputs {
		v, ds := s.value(o)
		outputs[o.in][o.name], diags = v, append(diags, ds...)
	}
	byKey := map[string]cty.Value{}
	for m, values := range outputs {
		byKey[m.caller.key] = cty.ObjectVal(values).WithSameMarks(m.caller.cause())
	}
	if !u.decl.call.repeated {
		return byKey[""], diags
	}
	if len(byKey) == len(u.decl.call.instances) {
		return cty.ObjectVal(byKey).WithMarks(u.decl.call.marks), diags
	}
	return cty.ObjectVal(byKey), diags
}

// handedOn is the module's output that an output's value is, whole and unchanged; or nil.
func (d *decl) handedOn() *decl {
	a := d.block.Body.Attributes["value"]
	if a == nil || len(d.refs) == 0 {
		return nil
	}
	i := slices.IndexFunc(d.refs, func(ref reference) bool { return ref.at.Start == a.Expr.Range().Start })
	if i < 0 || d.refs[i].to.call == nil {
		return nil
	}
	ref, steps := d.refs[i], 0
	switch e := syntax.Unwrap(a.Expr).(type) {
	case *hclsyntax.ScopeTraversalExpr:
		steps = len(e.Traversal) - 2
	case *hclsyntax.RelativeTraversalExpr:
		if index, ok := syntax.Unwrap(e.Source).(*hclsyntax.IndexExpr); ok && index.Collection.Range() == ref.at {
			steps = 1 + len(e.Traversal)
		}
	}
	if steps != map[bool]int{false: 1, true: 2}[ref.to.call.repeated] {
		return nil
	}
	for _, u := range d.uses {
		named := slices.DeleteFunc(slices.Clone(u.outputs), func(o *decl) bool {
			return o.name != ref.names[steps-1] || !slices.Contains(ref.outputs(nil), o)
		})
		if len(named) == 1 {
			return named[0]
		}
	}
	return nil
}

// inheritFrom gives an output what it does not say of itself from the one that it hands on.
func inheritFrom(out, inner *graph.Output) {
	if out.Unit == "" {
		out.Unit = inner.Unit
	}
	if out.Description == "" {
		out.Description = inner.Description
	}
	if out.Headline == nil {
		out.Headline = inner.Headline
	}
	if out.SE == nil && out.Low == nil {
		out.SE, out.Low, out.High, out.Uncertainty = inner.SE, inner.Low, inner.High, inner.Uncertainty
	}
}
