package trace

import (
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// A number that serves as a year, a seed, a bin edge or a key should not be varied like an
// amount. This file finds such uses from the expressions that a number passes through.
// It does not find counts, because an argument that needs a whole number refuses any other.

// argumentUses gives the uses of a function's arguments, by position. The last also serves for any further ones.
var argumentUses = map[string][]source.Use{
	"between":   {source.Amount, source.Amount, source.Stepped},
	"ceil":      {source.Stepped},
	"cell":      {source.Amount, source.Key},
	"chunklist": {source.Amount, source.Count},
	"contains":  {source.Matched},
	"element":   {source.Amount, source.Key},
	"floor":     {source.Stepped},
	"index":     {source.Matched},
	"lookup":    {source.Amount, source.Key, source.Amount},
	"parseint":  {source.Amount, source.Constant},
	"range":     {source.Grid},
	"round":     {source.Stepped, source.Count},
	"row":       {source.Amount, source.Key},
	"signum":    {source.Stepped},
	"slice":     {source.Amount, source.Key},
	"substr":    {source.Amount, source.Key},
	"where":     {source.Amount, source.Key},
	"where_not": {source.Amount, source.Key},
	"zipmap":    {source.Key, source.Amount},
}

// nameUses gives the use of the numbers that are written under a name: that of an
// argument, a local or an object's key. Any other name gives [source.Amount].
type nameUses map[string]source.Use

// usesOfNames collects the names that the language knows, and those that the kinds declare with the tag use.
func usesOfNames(kinds []*pipeline.Kind) nameUses {
	names := nameUses{"seed": source.Seed, "year": source.Year, "first_year": source.Year, "last_year": source.Year}
	seen := map[reflect.Type]bool{}
	for _, kind := range kinds {
		args, _ := kind.Types()
		names.addDeclared(args, seen)
	}
	return names
}

// addDeclared adds the tagged fields of a struct, and of the structs inside it.
func (names nameUses) addDeclared(args reflect.Type, seen map[reflect.Type]bool) {
	seen[args] = true
	for _, f := range schema.Fields(args) {
		if f.Use == schema.EdgesUse {
			names[f.Name] = source.Edge
			names[f.PreferredName()] = source.Edge
		}
		if inner := schema.Element(f.Type); schema.IsObject(inner) && !seen[inner] {
			names.addDeclared(inner, seen)
		}
	}
}

// isFormulaConstant reports whether a number is a fixed part of a formula: a 1 in
// arithmetic, as in 1 − x and 1/x, or a whole exponent, or the base of a logarithm.
func isFormulaConstant(literal *hclsyntax.LiteralValueExpr, parent hclsyntax.Node) bool {
	switch parent := parent.(type) {
	case *hclsyntax.BinaryOpExpr:
		return parent.Op.Type == cty.Number && value.Float(literal.Val) == 1
	case *hclsyntax.FunctionCallExpr:
		isSecondArgument := slices.Index(parent.Args, hclsyntax.Expression(literal)) == 1
		return (parent.Name == "pow" || parent.Name == "log") && isSecondArgument && isWhole(literal.Val)
	}
	return false
}

// traceUses wraps each expression whose numbers are not used as amounts in a [usedAs]. variableType may be nil.
func traceUses(root hclsyntax.Node, names nameUses, variableType *hclsyntax.Attribute) {
	finder := useFinder{names: names}
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		if variableType != nil && variableType.SrcRange.Overlaps(n.Range()) {
			finder.visitType(n)
		} else {
			finder.visit(n)
		}
		return nil
	})
	for _, found := range finder.found { // after the walk, which must see the tree unchanged
		*found.expression = &usedAs{Wrapper: syntax.Wrap(*found.expression), use: found.use, when: found.when}
	}
}

// useCondition decides whether a use applies, from the expression's value without its marks.
type useCondition func(plain cty.Value, ctx *hcl.EvalContext) bool

type foundUse struct {
	expression *hclsyntax.Expression
	use        source.Use
	when       useCondition
}

// useFinder lists the uses in a declaration. Of two uses of one expression, the first takes precedence.
type useFinder struct {
	names nameUses
	found []foundUse
}

func (f *useFinder) add(e *hclsyntax.Expression, use source.Use) { f.addIf(e, use, nil) }

func (f *useFinder) addIf(e *hclsyntax.Expression, use source.Use, when useCondition) {
	if use != source.Amount {
		f.found = append(f.found, foundUse{e, use, when})
	}
}

func (f *useFinder) visit(n hclsyntax.Node) {
	switch n := n.(type) {
	case *hclsyntax.Attribute:
		f.add(&n.Expr, f.names[n.Name])
		if n.Name == "for_each" {
			f.addIf(&n.Expr, source.Key, isListOfWholeNumbers)
		}
	case *hclsyntax.ObjectConsExpr:
		for i, item := range n.Items {
			key := writtenKey(item)
			f.add(&n.Items[i].ValueExpr, f.names[key])
			if key == "" {
				f.add(&n.Items[i].KeyExpr, source.Key)
			}
		}
	case *hclsyntax.ForExpr:
		if n.KeyExpr != nil {
			f.add(&n.KeyExpr, source.Matched)
		}
	case *hclsyntax.IndexExpr:
		f.add(&n.Key, source.Key)
	case *hclsyntax.FunctionCallExpr:
		f.visitCall(n)
	case *hclsyntax.BinaryOpExpr:
		f.visitOperator(n)
	}
}

// visitType finds the uses of the defaults in a variable's type, as in { year = optional(number, 2012) }.
// The rest of a type only looks like an expression, and must stay as it is.
func (f *useFinder) visitType(n hclsyntax.Node) {
	object, ok := n.(*hclsyntax.ObjectConsExpr)
	if !ok {
		return
	}
	for _, item := range object.Items {
		call, ok := item.ValueExpr.(*hclsyntax.FunctionCallExpr)
		if ok && call.Name == "optional" && len(call.Args) == 2 {
			f.add(&call.Args[1], f.names[writtenKey(item)])
		}
	}
}

func (f *useFinder) visitCall(call *hclsyntax.FunctionCallExpr) {
	uses, ok := argumentUses[call.Name]
	if !ok {
		return
	}
	for i := range call.Args {
		if call.Name == "between" && i > 1 { // the limits in between(table, column, low, high)
			f.addIf(&call.Args[i], source.Year, isColumnOfYears(call.Args[1]))
		}
		f.add(&call.Args[i], uses[min(i, len(uses)-1)])
	}
}

func (f *useFinder) visitOperator(e *hclsyntax.BinaryOpExpr) {
	for _, side := range []*hclsyntax.Expression{&e.LHS, &e.RHS} {
		switch e.Op {
		case hclsyntax.OpEqual, hclsyntax.OpNotEqual, hclsyntax.OpModulo:
			f.add(side, source.Matched)
		case hclsyntax.OpLessThan, hclsyntax.OpLessThanOrEqual, hclsyntax.OpGreaterThan, hclsyntax.OpGreaterThanOrEqual:
			f.addIf(side, source.Year, areYears(e.LHS, e.RHS))
			f.add(side, source.Stepped)
		}
	}
}

func isWhole(v cty.Value) bool {
	return value.IsNumber(v) && value.Float(v) == math.Trunc(value.Float(v))
}

func isListOfWholeNumbers(v cty.Value, _ *hcl.EvalContext) bool {
	if !v.IsKnown() || !value.IsList(v) {
		return false
	}
	return !slices.ContainsFunc(v.AsValueSlice(), func(item cty.Value) bool { return !isWhole(item) })
}

// isColumnOfYears is true if the name of a column contains "year".
func isColumnOfYears(name hclsyntax.Expression) useCondition {
	return func(_ cty.Value, ctx *hcl.EvalContext) bool {
		v, _ := name.Value(ctx)
		v, _ = v.Unmark()
		return value.IsText(v) && strings.Contains(strings.ToLower(v.AsString()), "year")
	}
}

// areYears is true if both sides of a comparison are whole numbers that could be calendar years.
func areYears(sides ...hclsyntax.Expression) useCondition {
	return func(_ cty.Value, ctx *hcl.EvalContext) bool {
		for _, side := range sides {
			v, _ := side.Value(ctx)
			v, _ = v.Unmark()
			if !isWhole(v) || value.Float(v) < 1800 || value.Float(v) > 2200 {
				return false
			}
		}
		return true
	}
}

// usedAs wraps an expression, and records a use in the marks of its numbers. A number keeps the first use that it meets.
type usedAs struct {
	syntax.Wrapper
	use  source.Use
	when useCondition // nil for always
}

// Value implements [hcl.Expression].
func (u *usedAs) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := u.Expression.Value(ctx)
	if !v.ContainsMarked() {
		return v, diags
	}
	if u.when != nil {
		plain, _ := v.UnmarkDeep()
		if !u.when(plain, ctx) {
			return v, diags
		}
	}
	return withUse(v, u.use), diags
}

// withUse records a use in the marks of a value's numbers.
func withUse(v cty.Value, use source.Use) cty.Value {
	plain, marked := v.UnmarkDeepWithPaths()
	for i, item := range marked {
		marked[i].Marks = make(cty.ValueMarks, len(item.Marks))
		for mark := range item.Marks {
			marked[i].Marks[markWithUse(mark, use)] = struct{}{}
		}
	}
	return plain.MarkWithPaths(marked)
}

// markWithUse changes the mark of a number that has no use yet. It returns any other mark as it is.
func markWithUse(mark any, use source.Use) any {
	if name, ok := mark.(value.VariableMark); ok {
		if i, earlier, ok := source.Untag(string(name)); ok && earlier == source.Amount {
			return value.VariableMark(source.Tag(i, use))
		}
	}
	return mark
}
