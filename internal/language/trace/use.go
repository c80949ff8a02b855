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

// argumentUses are the uses of functions' arguments, by position. The last also serves for any further ones.
var argumentUses = map[string][]source.Use{
	"range": {source.Grid},
	"where": {"", source.Key}, "where_not": {"", source.Key}, "row": {"", source.Key}, "cell": {"", source.Key},
	"lookup": {"", source.Key, ""}, "element": {"", source.Key}, "slice": {"", source.Key}, "substr": {"", source.Key},
	"chunklist": {"", source.Count}, "parseint": {"", source.Constant}, "zipmap": {source.Key, ""},
	"contains": {source.Matched}, "index": {source.Matched},
	"round": {source.Stepped, source.Count}, "floor": {source.Stepped}, "ceil": {source.Stepped}, "signum": {source.Stepped},
	"between": {"", "", source.Stepped},
}

// nameUses gives the use of the numbers that stand under a name: that of an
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

// isFormulaConstant holds for a 1 in arithmetic, as in 1 − x and 1/x, for a whole power and for a logarithm's base.
func isFormulaConstant(literal *hclsyntax.LiteralValueExpr, parent hclsyntax.Node) bool {
	switch parent := parent.(type) {
	case *hclsyntax.BinaryOpExpr:
		return parent.Op.Type == cty.Number && value.Float(literal.Val) == 1
	case *hclsyntax.FunctionCallExpr:
		return (parent.Name == "pow" || parent.Name == "log") && slices.Index(parent.Args, hclsyntax.Expression(literal)) == 1 && isWhole(literal.Val)
	}
	return false
}

// traceUses makes the expressions that use a number as other than an amount say so in its mark.
func traceUses(root hclsyntax.Node, names nameUses) {
	var edits []func()
	set := func(e *hclsyntax.Expression, use source.Use, when func(cty.Value, *hcl.EvalContext) bool) {
		if use != source.Amount {
			edits = append(edits, func() { *e = &usedAs{syntax.Wrap(*e), use, when} })
		}
	}
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		switch n := n.(type) {
		case *hclsyntax.Attribute:
			if set(&n.Expr, names[n.Name], nil); n.Name == "for_each" {
				set(&n.Expr, source.Key, isListOfKeys)
			}
		case *hclsyntax.ObjectConsExpr:
			for i, item := range n.Items {
				set(&n.Items[i].ValueExpr, names[keyOf(item)], nil)
				if keyOf(item) == "" { // a name that is written out may be part of a type
					set(&n.Items[i].KeyExpr, source.Key, nil)
				}
			}
		case *hclsyntax.ForExpr:
			if n.KeyExpr != nil {
				set(&n.KeyExpr, source.Matched, nil)
			}
		case *hclsyntax.IndexExpr:
			set(&n.Key, source.Key, nil)
		case *hclsyntax.FunctionCallExpr:
			uses := argumentUses[n.Name]
			for i := 0; i < len(n.Args) && uses != nil; i++ {
				if n.Name == "between" && i > 1 {
					set(&n.Args[i], source.Year, namesYears(n.Args[1]))
				}
				set(&n.Args[i], uses[min(i, len(uses)-1)], nil)
			}
		case *hclsyntax.BinaryOpExpr:
			bothYears := areYears(n.LHS, n.RHS)
			for _, side := range []*hclsyntax.Expression{&n.LHS, &n.RHS} {
				switch n.Op {
				case hclsyntax.OpEqual, hclsyntax.OpNotEqual, hclsyntax.OpModulo:
					set(side, source.Matched, nil)
				case hclsyntax.OpLessThan, hclsyntax.OpLessThanOrEqual, hclsyntax.OpGreaterThan, hclsyntax.OpGreaterThanOrEqual:
					set(side, source.Year, bothYears)
					set(side, source.Stepped, nil)
				}
			}
		}
		return nil
	})
	for _, edit := range edits {
		edit()
	}
}

func isWhole(v cty.Value) bool {
	return v.IsKnown() && !v.IsNull() && v.Type() == cty.Number && value.Float(v) == math.Trunc(value.Float(v))
}

func isListOfKeys(v cty.Value, _ *hcl.EvalContext) bool {
	return v.IsKnown() && value.IsList(v) && !slices.ContainsFunc(v.AsValueSlice(), func(item cty.Value) bool { return !isWhole(item) })
}

func namesYears(column hclsyntax.Expression) func(cty.Value, *hcl.EvalContext) bool {
	return func(_ cty.Value, ctx *hcl.EvalContext) bool {
		v, _ := column.Value(ctx)
		v, _ = v.Unmark()
		return v.IsKnown() && !v.IsNull() && v.Type() == cty.String && strings.Contains(strings.ToLower(v.AsString()), "year")
	}
}

// areYears holds if both sides of a comparison are whole and could be calendar years.
func areYears(sides ...hclsyntax.Expression) func(cty.Value, *hcl.EvalContext) bool {
	return func(_ cty.Value, ctx *hcl.EvalContext) bool {
		return !slices.ContainsFunc(sides, func(side hclsyntax.Expression) bool {
			v, _ := side.Value(ctx)
			v, _ = v.Unmark()
			return !isWhole(v) || value.Float(v) < 1800 || value.Float(v) > 2200
		})
	}
}

// usedAs is an expression whose numbers have a use, unless they have met one before.
type usedAs struct {
	syntax.Wrapper
	use  source.Use
	when func(unmarked cty.Value, ctx *hcl.EvalContext) bool // nil for always
}

func (u *usedAs) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := u.Expression.Value(ctx)
	plain, paths := v.UnmarkDeepWithPaths()
	if len(paths) == 0 || (u.when != nil && !u.when(plain, ctx)) {
		return v, diags
	}
	for k, path := range paths {
		paths[k].Marks = make(cty.ValueMarks, len(path.Marks))
		for mark := range path.Marks {
			if name, ok := mark.(value.VariableMark); ok {
				if i, use, ok := source.Untag(string(name)); ok && use == source.Amount {
					mark = value.VariableMark(source.Tag(i, u.use))
				}
			}
			paths[k].Marks[mark] = struct{}{}
		}
	}
	return plain.MarkWithPaths(paths), diags
}
