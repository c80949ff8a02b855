package language

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
)

// given is the argument that a module block gives to one of its module's
// variables. It is evaluated among the caller's names, and may wait for stages.
type given struct {
	*hclsyntax.Attribute
	refs      []reference
	uses      []use
	eachValue bool // it uses more of each than the key
}

// takeArgument makes a module's variable depend on what its argument refers to.
func (d *decl) takeArgument() {
	caller := d.in.caller.decl
	a := caller.block.Body.Attributes[d.name]
	if d.root != variableRoot || a == nil {
		return
	}
	d.given = &given{Attribute: a, eachValue: slices.ContainsFunc(a.Expr.Variables(), func(t hcl.Traversal) bool {
		return t.RootName() == "each" && (len(t) < 2 || stepName(t[1]) != "key")
	})}
	d.given.refs = slices.DeleteFunc(slices.Clone(caller.argumentRefs), func(ref reference) bool { return !a.SrcRange.Overlaps(ref.at) })
	if d.given.eachValue {
		d.given.refs = append(d.given.refs, caller.refs...)
	}
	d.refs = append(d.refs, d.given.refs...)
}

// prepareArgument wires a module's variable, and returns all that it uses.
func (s *scope) prepareArgument(d *decl) ([]use, graph.Diagnostics) {
	own := slices.DeleteFunc(slices.Clone(d.refs), func(ref reference) bool { return ref.from != d })
	for _, ref := range own {
		if a := d.block.Body.Attributes["default"]; ref.to.root != variableRoot || (a != nil && a.SrcRange.Overlaps(ref.at)) {
			return nil, s.Invalid(d.site().With(ref.at), "Reference in a variable", "A default is a constant, and a validation sees only variables. Use a local.")
		}
	}
	if d.uses = s.wire(own, cty.NilVal); d.given == nil {
		return d.uses, nil
	}
	each, _ := s.callersEach(d)
	d.given.uses = s.wire(d.given.refs, each)
	return slices.Concat(d.uses, d.given.uses), nil
}

func (s *scope) callersEach(d *decl) (cty.Value, graph.Diagnostics) {
	in := d.in.caller
	if in.of.repeated && !d.given.eachValue { // the value may not be there yet
		return value.Each(in.keyValue, cty.DynamicVal), nil
	}
	return s.each(in)
}

// argumentValue is a module's variable: the caller's value with its origins, or else the default.
func (s *scope) argumentValue(d *decl) (cty.Value, graph.Diagnostics) {
	block, dec, ok := decodeBlock[variableBlock](s, d, "type", "validation")
	if !ok {
		return cty.DynamicVal, dec.Diags
	}
	if a := d.block.Body.Attributes["se"]; a != nil {
		return cty.DynamicVal, s.Invalid(d.site().With(a.NameRange), "Standard error in a module", "Declare se on a variable of the pipeline, and pass that to the module.")
	}
	v, at, declared := cty.NullVal(cty.DynamicPseudoType), d.site(), diagnose.Place(d.block.DefRange())
	if d.given != nil {
		at = d.in.caller.site().With(d.given.NameRange)
		each, diags := s.callersEach(d)
		ctx, ds := s.context(d.given.uses, each)
		var evaluated hcl.Diagnostics
		v, evaluated = d.given.Expr.Value(ctx)
		if diags = slices.Concat(diags, ds, s.FromHCL(evaluated, at.Context)); diags.HasErrors() {
			return cty.DynamicVal, diags
		}
	}
	if _, marks := v.Unmark(); v.IsNull() && block.Default != nil {
		v = block.Default.WithMarks(marks)
	} else if v.IsNull() && d.given != nil {
		v = v.Mark(value.NullMark(fmt.Sprintf("%s is given null at %v, and has no default at %v. Give it a value, or a default.", d.name, diagnose.Place(d.given.NameRange), declared)))
	}
	typ, defaults, diags := s.argumentType(d, block.Default)
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	if defaults != nil && !v.IsNull() {
		v = defaults.Apply(v)
	}
	val, err := convert.Convert(v, typ)
	plain, _ := v.Unmark()
	if err != nil {
		return cty.DynamicVal, s.Invalid(at, "Wrong value for a variable", "%s is %s, which does not fit its type at %v: %v.", d.name, value.Describe(plain), declared, err)
	}
	if lost := dropped(v, typ); lost != "" {
		return cty.DynamicVal, s.Invalid(at, "Wrong value for a variable", "The type of %s, at %v, %s", d.name, declared, lost)
	}
	return val, s.validateArgument(d, val, at)
}

// argumentType is as for any variable, but a module's can also be a table or a model.
func (s *scope) argumentType(d *decl, byDefault *cty.Value) (cty.Type, *typeexpr.Defaults, graph.Diagnostics) {
	a := d.block.Body.Attributes["type"]
	if a == nil && byDefault != nil && byDefault.Type().IsPrimitiveType() {
		return byDefault.Type(), nil, nil
	} else if a == nil {
		return cty.DynamicPseudoType, nil, nil
	}
	capsules := map[string]cty.Type{"table": value.TableType, "model": value.ModelType}
	if typ, ok := capsules[hcl.ExprAsKeyword(a.Expr)]; ok {
		return typ, nil, nil
	}
	typ, defaults, diags := typeexpr.TypeConstraintWithDefaults(a.Expr)
	return typ, defaults, s.FromHCL(diags, d.site().Context)
}

func (s *scope) validateArgument(d *decl, val cty.Value, at diagnose.Site) graph.Diagnostics {
	ctx, diags := s.context(d.uses, cty.NilVal)
	variables := map[string]cty.Value{d.name: val}
	maps.Copy(variables, ctx.Variables[variableRoot].AsValueMap())
	ctx.Variables[variableRoot] = cty.ObjectVal(variables)
	for _, b := range d.block.Body.Blocks {
		var rule validationBlock
		dec := s.newDecoder(d.site())
		dec.Body(b, ctx, "", reflect.ValueOf(&rule).Elem())
		if diags = append(diags, dec.Diags...); dec.Complete() && !rule.Condition {
			plain, _ := val.Unmark()
			diags = append(diags, s.Invalid(at, "Wrong value for a variable", "%s is %s, which fails the validation at %v. %s", d.name, value.Describe(plain), diagnose.Place(dec.Locate("condition").At), rule.Message)...)
		}
	}
	return diags
}

// dropped tells of an attribute that converting to an object type would lose unseen, such as a misspelt optional one.
func dropped(v cty.Value, typ cty.Type) string {
	if v, _ = v.Unmark(); !v.IsKnown() || (!value.IsObject(v) && !value.IsList(v)) {
		return ""
	}
	for key, item := range v.Elements() {
		var inner cty.Type
		switch {
		case typ.IsCollectionType():
			inner = typ.ElementType()
		case typ.IsTupleType():
			inner = typ.TupleElementType(int(value.Float(key)))
		case !typ.IsObjectType():
			return ""
		case typ.HasAttribute(key.AsString()):
			inner = typ.AttributeType(key.AsString())
		default:
			names := slices.Sorted(maps.Keys(typ.AttributeTypes()))
			return fmt.Sprintf("has no %q, which would be left out.%s It has %s.", key.AsString(), words.Suggest(key.AsString(), names), words.List(names, 20))
		}
		if lost := dropped(item, inner); lost != "" {
			return lost
		}
	}
	return ""
}
