package language

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
)

// variableType is the type of a variable, with the defaults of its optional attributes.
type variableType struct {
	cty.Type
	defaults *typeexpr.Defaults // may be nil
}

// variableType reads a variable's type. Without one, a default that is a number, a text or
// a truth value gives it, or else any type will do. A module's variable can also be a table or a model.
func (p *program) variableType(d *decl, defaultValue *cty.Value) (variableType, graph.Diagnostics) {
	a := d.attribute("type")
	if a == nil {
		if defaultValue != nil && defaultValue.Type().IsPrimitiveType() {
			return variableType{Type: defaultValue.Type()}, nil
		}
		return variableType{Type: cty.DynamicPseudoType}, nil
	}
	if d.isModuleVariable() {
		switch hcl.ExprAsKeyword(a.Expr) {
		case "table":
			return variableType{Type: value.TableType}, nil
		case "model":
			return variableType{Type: value.ModelType}, nil
		}
	}
	typ, defaults, diags := typeexpr.TypeConstraintWithDefaults(a.Expr)
	return variableType{Type: typ, defaults: defaults}, p.FromHCL(diags, d.site().Context)
}

// droppedAttribute describes the first attribute that a conversion to the type would drop silently,
// such as a misspelt optional one. The text continues "The type of x …", and is empty if there is none.
func droppedAttribute(v cty.Value, typ cty.Type) string {
	v, _ = v.Unmark()
	if !value.IsKnownCollection(v) {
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
			return fmt.Sprintf("has no %q, which would be left out.%s\nUse only its attributes: %s.", key.AsString(), words.Suggest(key.AsString(), names), words.List(names, 20))
		}
		if dropped := droppedAttribute(item, inner); dropped != "" {
			return dropped
		}
	}
	return ""
}
