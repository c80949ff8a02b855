package language

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/conform"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// moduleArgument is the argument that a module block gives to one of its module's
// variables. It is evaluated with the caller's names, and may wait for stages.
type moduleArgument struct {
	*hclsyntax.Attribute
	refs          []reference
	uses          []use
	usesEachValue bool // it uses more of each than each.key
}

// bindArgument makes a module's variable depend on all that its argument refers to. It does nothing for other declarations.
func (d *decl) bindArgument() {
	caller := d.module.caller.decl
	a := caller.attribute(d.name)
	if d.root != variableRoot || a == nil {
		return
	}
	d.argument = &moduleArgument{
		Attribute:     a,
		refs:          referencesIn(a, caller.argumentRefs),
		usesEachValue: slices.ContainsFunc(a.Expr.Variables(), mayReadEachValue),
	}
	if d.argument.usesEachValue { // then it also depends on the caller's for_each
		d.argument.refs = append(d.argument.refs, caller.refs...)
	}
	d.refs = append(d.refs, d.argument.refs...)
}

func mayReadEachValue(t hcl.Traversal) bool {
	return t.RootName() == "each" && (len(t) < 2 || stepName(t[1]) != "key")
}

// prepareModuleVariable gives a module's variable a node in the graph, because its argument may wait for stages.
func (s *scope) prepareModuleVariable(d *decl) (diags graph.Diagnostics) {
	ownRefs := slices.DeleteFunc(slices.Clone(d.refs), func(ref reference) bool { return ref.from != d })
	if diags := s.checkVariableReferences(d, ownRefs); diags != nil {
		return diags
	}
	d.uses = s.usesOf(ownRefs, cty.NilVal)
	allUses := d.uses
	if d.argument != nil {
		each, _ := s.callersEach(d)
		d.argument.uses = s.usesOf(d.argument.refs, each)
		allUses = slices.Concat(d.uses, d.argument.uses)
	}
	s.addNode(d, allUses)
	d.value, diags = s.moduleVariableValue(d)
	return diags
}

// callersEach is the each with which a variable's argument is evaluated.
func (s *scope) callersEach(d *decl) (cty.Value, graph.Diagnostics) {
	in := d.module.caller
	if in.repetition.repeated && !d.argument.usesEachValue { // each.value may wait for a stage that this does not wait for
		return value.Each(in.keyValue, cty.DynamicVal), nil
	}
	return s.each(in)
}

// moduleVariableValue is the caller's value with its origins or, if that is null or not given, the default.
func (s *scope) moduleVariableValue(d *decl) (cty.Value, graph.Diagnostics) {
	block, dec, ok := decodeBlock[variableBlock](s, d, "type", "validation")
	if !ok {
		return cty.DynamicVal, dec.Diags
	}
	if a := d.attribute("se"); a != nil {
		return cty.DynamicVal, s.Refuse(d.site().With(a.NameRange), misplacedSE, "A module's variable cannot have se.\nDeclare se on a variable of the pipeline, and pass that to the module.")
	}
	declaredAt := diagnose.Place(d.block.DefRange())
	given, at, diags := s.argumentValue(d)
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	if given.IsNull() && block.Default != nil {
		given = block.Default.WithSameMarks(given)
	} else if given.IsNull() && d.argument != nil {
		note := fmt.Sprintf("%s is given null at %v, and has no default at %v. Give it a value, or a default.", d.name, diagnose.Place(d.argument.NameRange), declaredAt)
		given = given.Mark(value.NullMark(note))
	}

	typ, diags := s.variableType(d, block.Default)
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	given = conform.WithDefaults(given, typ.defaults)
	v, err := conform.Convert(given, typ.Type)
	if err != nil {
		plain, _ := given.Unmark()
		return cty.DynamicVal, s.Refuse(at, wrongVariableValue, "%s is %s, which does not fit its type at %v: %v.\nCorrect the value, or change the type.", d.name, value.Describe(plain), declaredAt, err)
	}
	if dropped := droppedAttribute(given, typ.Type); dropped != "" {
		return cty.DynamicVal, s.Refuse(at, wrongVariableValue, "The type of %s, at %v, %s", d.name, declaredAt, dropped)
	}
	return v, s.validateArgument(d, v, at)
}

// argumentValue evaluates the caller's argument for a module's variable, which
// is null if there is none. at is where to report an error about that value.
func (s *scope) argumentValue(d *decl) (v cty.Value, at diagnose.Site, diags graph.Diagnostics) {
	if d.argument == nil {
		return cty.NullVal(cty.DynamicPseudoType), d.site(), nil
	}
	at = d.module.caller.site().With(d.argument.NameRange)
	each, eachDiags := s.callersEach(d)
	ctx, contextDiags := s.context(d.argument.uses, each)
	v, exprDiags := d.argument.Expr.Value(ctx)
	return v, at, slices.Concat(eachDiags, contextDiags, s.FromHCL(exprDiags, at.Context))
}

// validateArgument checks the validation blocks of a module's variable, and reports a failure at the caller's argument.
func (s *scope) validateArgument(d *decl, v cty.Value, at diagnose.Site) graph.Diagnostics {
	ctx, diags := s.context(d.uses, cty.NilVal)
	variables := map[string]cty.Value{d.name: v}
	maps.Copy(variables, ctx.Variables[variableRoot].AsValueMap())
	ctx.Variables[variableRoot] = cty.ObjectVal(variables)
	return append(diags, s.validate(d, ctx, func(condition diagnose.Site, message string) graph.Diagnostics {
		plain, _ := v.Unmark()
		return s.Refuse(at, wrongVariableValue, "%s is %s, which fails the validation at %v. %s", d.name, value.Describe(plain), diagnose.Place(condition.At), message)
	})...)
}
