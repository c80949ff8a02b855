package trace

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language/conform"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
)

// A default is not in the source, so there is no literal to mark. This file adds the numeric
// defaults of a kind to its stage block, as if the user had written them. The stage gets the same arguments.

// tolerances are the arguments that say how a result is computed or checked, and nothing about the stock.
var tolerances = []string{"tolerance", "timeout", "f_step", "target_accept", "max_rhat", "min_ess", "max_failed", "tow_warning", "outside_warning"}

// addDefaults gives a block, and the blocks inside it, the marked defaults of the struct that it fills.
func (t *Tracer) addDefaults(name string, block *hclsyntax.Block, args reflect.Type) {
	for _, f := range schema.Fields(args) {
		switch f.Role {
		case schema.Argument:
			t.addToArgument(name, block, f)
		case schema.Block:
			t.addToBlocks(name, block, f)
		}
	}
}

func (t *Tracer) addToArgument(blockName string, block *hclsyntax.Block, f schema.Field) {
	at := block.DefRange()
	arg := t.argumentOf(blockName, at, f)
	if arg == nil {
		return
	}
	attributes := block.Body.Attributes
	name := f.GivenName(func(name string) bool { return attributes[name] != nil })
	if attributes[name] == nil {
		null := &hclsyntax.LiteralValueExpr{Val: cty.NullVal(cty.DynamicPseudoType), SrcRange: at}
		attributes[name] = &hclsyntax.Attribute{Name: name, Expr: null, SrcRange: at, NameRange: at}
	}
	attributes[name].Expr = &withDefaults{Wrapper: syntax.Wrap(attributes[name].Expr), argument: arg}
}

// addToBlocks adds the defaults to all the blocks of one field. A block that is left out, but whose defaults apply, is added.
func (t *Tracer) addToBlocks(parentName string, parent *hclsyntax.Block, f schema.Field) {
	isOfField := func(b *hclsyntax.Block) bool { return syntax.BlockType(b) == f.Name }
	if !slices.ContainsFunc(parent.Body.Blocks, isOfField) && hasOnlyDefaults(f.Type) {
		at := parent.DefRange()
		body := &hclsyntax.Body{Attributes: hclsyntax.Attributes{}, SrcRange: at}
		empty := &hclsyntax.Block{Type: f.Name, Body: body, TypeRange: at, OpenBraceRange: at, CloseBraceRange: at}
		parent.Body.Blocks = append(parent.Body.Blocks, empty)
	}
	for _, b := range parent.Body.Blocks {
		if !isOfField(b) {
			continue
		}
		name := parentName + blockStep(b, parent.Body.Blocks)
		if isDynamic := b.Type != f.Name; isDynamic && len(b.Body.Blocks) == 1 {
			b = b.Body.Blocks[0] // its content
		}
		t.addDefaults(name, b, schema.Element(f.Type))
	}
}

// hasOnlyDefaults reports whether a type is a struct that a stage gets even if nothing of it is written.
func hasOnlyDefaults(t reflect.Type) bool {
	isRequired := func(f schema.Field) bool { return !f.Optional }
	return schema.IsObject(t) && !slices.ContainsFunc(schema.Fields(t), isRequired)
}

// argument is an argument of a kind, or a member or a column of one, with the defaults in it.
type argument struct {
	field    schema.Field
	fallback cty.Value   // takes the place of a null
	members  []*argument // of the objects in it, or the columns of its table
}

// argumentOf lists the defaults in one field. It returns nil if the field has no number that may be left out.
func (t *Tracer) argumentOf(parentName string, at hcl.Range, f schema.Field) *argument {
	name := parentName + "." + f.PreferredName()
	arg := &argument{field: f, fallback: cty.NullVal(cty.DynamicPseudoType)}
	element := schema.Element(f.Type)
	isAmount := element.Kind() == reflect.Float64
	switch {
	case schema.IsObject(element):
		for _, member := range schema.Fields(element) {
			if inner := t.argumentOf(name, at, member); inner != nil {
				arg.members = append(arg.members, inner)
			}
		}
		if arg.members == nil {
			return nil
		}
		if hasOnlyDefaults(f.Type) {
			arg.fallback = cty.EmptyObjectVal
		}
	case f.Role == schema.Column:
		if !isAmount || f.Default == "" || f.NaNNull {
			return nil
		}
		arg.fallback = t.unset(name, at)
	case f.Default != "" && (isAmount || element.Kind() == reflect.Int):
		arg.fallback = t.markedDefault(name, at, f)
	case f.Optional && isAmount:
		arg.fallback = t.unset(name, at)
	default:
		return nil
	}
	return arg
}

// unset returns a marked null for an optional number whose value, if any, only the kind knows.
func (t *Tracer) unset(name string, at hcl.Range) cty.Value {
	mark := t.add(source.Unset, source.Number{Name: name, At: diagnose.Place(at), IsDefault: true})
	return cty.NullVal(cty.DynamicPseudoType).Mark(mark)
}

// markedDefault returns the default of a field, which is a number or a list of numbers.
func (t *Tracer) markedDefault(name string, at hcl.Range, f schema.Field) cty.Value {
	var single float64
	if err := json.Unmarshal([]byte(f.Default), &single); err == nil {
		return t.defaultNumber(name, at, f, single)
	}
	var list []float64
	if err := json.Unmarshal([]byte(f.Default), &list); err != nil {
		return t.unset(name, at)
	}
	items := make([]cty.Value, len(list))
	for i, x := range list {
		items[i] = t.defaultNumber(fmt.Sprintf("%s[%d]", name, i), at, f, x)
	}
	return cty.TupleVal(items)
}

// defaultNumber lists one default. It returns its marked value, or the value that a trial has moved it to.
func (t *Tracer) defaultNumber(name string, at hcl.Range, f schema.Field, x float64) cty.Value {
	key := fmt.Sprint(name, " at ", at) // two dynamic blocks may have one name
	if moved, ok := t.numbers.MovedDefaults[key]; ok {
		return value.FromFloat(moved)
	}
	move := func(r *source.Request, to float64) {
		r.Numbers = &source.Numbers{MovedDefaults: map[string]float64{key: to}}
	}
	number := source.Number{Name: name, At: diagnose.Place(at), Value: x, IsDefault: true, Move: move}
	return value.FromFloat(x).Mark(t.add(t.useOfDefault(f, x), number))
}

func (t *Tracer) useOfDefault(f schema.Field, x float64) source.Use {
	switch {
	case t.nameUses[f.Name] != source.Amount:
		return t.nameUses[f.Name]
	case slices.Contains(tolerances, f.Name):
		return source.Tolerance
	case schema.Element(f.Type).Kind() == reflect.Int:
		return source.Count
	case x == 0:
		return source.ZeroDefault
	}
	return source.Amount
}

// fill returns the argument's value with the defaults in place of all that it lacks.
func (a *argument) fill(v cty.Value) cty.Value {
	switch {
	case v.IsNull():
		v = a.fallback.WithSameMarks(v)
	case slices.Contains(tolerances, a.field.Name):
		v = withUse(v, source.Tolerance)
	}
	if a.members == nil {
		return v
	}
	return a.fillObjects(v, a.field.Type)
}

// fillObjects fills each object in a value that will be decoded into a Go type.
func (a *argument) fillObjects(marked cty.Value, target reflect.Type) cty.Value {
	v, marks := marked.Unmark()
	table := value.AsTable(v)
	switch {
	case target.Kind() == reflect.Pointer:
		return a.fillObjects(marked, target.Elem())
	case table != nil && schema.IsRows(target):
		return a.markAbsentColumns(marked, func(name string) bool { return table.Column(name) != nil })
	case table != nil && table.Len() == 1 && schema.IsObject(target):
		return a.fillMembers(objectOfRow(table, target)).WithMarks(marks)
	case !value.IsKnownCollection(v):
		return marked
	case schema.IsRows(target):
		return a.markAbsentColumns(marked, func(name string) bool { return someObjectHas(v, name) })
	case schema.IsObject(target) && value.IsObject(v):
		return a.fillMembers(v.AsValueMap()).WithMarks(marks)
	case schema.IsObject(target): // decoding will refuse it
		return marked
	}
	return conform.MapItems(marked, func(_, item cty.Value) cty.Value { return a.fillObjects(item, target.Elem()) })
}

func (a *argument) fillMembers(given map[string]cty.Value) cty.Value {
	filled := map[string]cty.Value{}
	maps.Copy(filled, given)
	for _, member := range a.members {
		name := member.field.GivenName(func(name string) bool { return given[name] != cty.NilVal })
		item, isGiven := given[name]
		if !isGiven {
			item = cty.NullVal(cty.DynamicPseudoType)
		}
		filled[name] = member.fill(item)
	}
	return cty.ObjectVal(filled)
}

// markAbsentColumns gives a table the marks of the optional columns that it does not have.
func (a *argument) markAbsentColumns(table cty.Value, hasColumn func(name string) bool) cty.Value {
	for _, column := range a.members {
		if !hasColumn(column.field.GivenName(hasColumn)) {
			table = table.WithSameMarks(column.fallback)
		}
	}
	return table
}

// someObjectHas reports whether any item of an unmarked list has an attribute.
func someObjectHas(list cty.Value, name string) bool {
	return slices.ContainsFunc(list.AsValueSlice(), func(item cty.Value) bool {
		return item.Type().IsObjectType() && item.Type().HasAttribute(name)
	})
}

// objectOfRow returns the cells of a table's only row that a struct takes.
func objectOfRow(table *value.Table, target reflect.Type) map[string]cty.Value {
	cells := map[string]cty.Value{}
	for _, f := range schema.Fields(target) {
		name := f.ColumnIn(table.Table)
		if c := table.Column(name); c != nil {
			cells[name] = value.Cell(table, c, 0)
		}
	}
	return cells
}

// withDefaults wraps the expression of an argument, and fills the defaults into its value.
type withDefaults struct {
	syntax.Wrapper
	argument *argument
}

// Value implements [hcl.Expression].
func (w *withDefaults) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := w.Expression.Value(ctx)
	if diags.HasErrors() {
		return v, diags
	}
	return w.argument.fill(v), diags
}
