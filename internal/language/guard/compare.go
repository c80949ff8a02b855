package guard

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
)

// likeness is the outcome of a comparison. A larger one is a closer match.
type likeness int

const (
	incomparable likeness = iota // values of these types are never equal
	different
	nearlyEqual // labels that differ only in case or space
	equal
)

func equalIf(same bool) likeness {
	if same {
		return equal
	}
	return different
}

// compare compares two known values without marks. For the library, values of different
// types always differ. Here "2013" equals 2013, and a list equals a tuple with the same items.
func compare(a, b cty.Value) likeness {
	if a.Type() == cty.String || b.Type().IsSetType() { // put a text second and a set first
		a, b = b, a
	}
	switch {
	case a.IsNull() || b.IsNull():
		return equalIf(a.IsNull() == b.IsNull())
	case a.Type() == cty.String && b.Type() == cty.String && differInCaseOrSpace(a.AsString(), b.AsString()):
		return nearlyEqual
	case a.Type().IsPrimitiveType() && b.Type() == cty.String, a.Type().IsSetType() && value.IsList(b):
		converted, err := convert.Convert(b, a.Type())
		if err != nil {
			return incomparable
		}
		return equalIf(a.Equals(converted).True())
	case value.IsList(a) && value.IsList(b):
		return equalIf(slices.EqualFunc(a.AsValueSlice(), b.AsValueSlice(), areEqual))
	case value.IsObject(a) && value.IsObject(b):
		return equalIf(maps.EqualFunc(a.AsValueMap(), b.AsValueMap(), areEqual))
	case value.AsTable(a) != nil && value.AsTable(b) != nil:
		return equalIf(value.AsTable(a).Hash() == value.AsTable(b).Hash())
	case !a.Type().Equals(b.Type()):
		return incomparable
	}
	return equalIf(a.Equals(b).True())
}

func areEqual(a, b cty.Value) bool { return compare(a, b) == equal }

// areAliases reports whether one marked value is a cell, and the other is another name for its label.
func areAliases(a, b cty.Value) bool { return value.IsAliasOf(a, b) || value.IsAliasOf(b, a) }

func differInCaseOrSpace(a, b string) bool { return a != b && words.Fold(a) == words.Fold(b) }

// operands are the two sides of a comparison, or the two arguments of contains or index.
type operands struct {
	marked [2]cty.Value
	plain  [2]cty.Value   // without any marks
	marks  cty.ValueMarks // of both, for the result
}

// operands evaluates the two parts of the guard's expression. ok is false if one has an error or is unknown.
func (g *guard) operands(ctx *hcl.EvalContext) (o operands, ok bool) {
	o.marks = cty.ValueMarks{}
	for i, part := range syntax.Parts(g.Expression) {
		marked, diags := (*part).Value(ctx)
		plain, marks := marked.UnmarkDeep()
		if diags.HasErrors() || value.IsPending(plain) {
			return o, false
		}
		if t := value.AsTable(plain); t != nil {
			maps.Copy(o.marks, t.WholeMarks())
		}
		value.CopyOrigins(o.marks, marks)
		o.marked[i] = marked
		o.plain[i] = plain
	}
	return o, true
}

// equal evaluates == and !=.
func (g *guard) equal(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	e, _ := g.Expression.(*hclsyntax.BinaryOpExpr)
	sides, ok := g.operands(ctx)
	if !ok {
		return equalIfUnknown(e, ctx)
	}
	found := compare(sides.plain[0], sides.plain[1])
	if areAliases(sides.marked[0], sides.marked[1]) {
		found = equal
	}
	g.warnOfMismatch(found, sides.marked[0], sides.marked[1])
	if value.IsNumber(sides.plain[0]) && value.IsNumber(sides.plain[1]) {
		g.sharedUnit("This compares", value.UnitsIn(sides.marked[:]...))
	}
	result := found == equal
	if e.Op == hclsyntax.OpNotEqual {
		result = !result
	}
	return cty.BoolVal(result).WithMarks(sides.marks), nil
}

// equalIfUnknown evaluates a comparison of which a side has an error or is unknown. The library
// decides at once that different types are not equal, but [compare] may find them equal later.
func equalIfUnknown(e *hclsyntax.BinaryOpExpr, ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := e.Value(ctx)
	a, _ := e.LHS.Value(ctx)
	b, _ := e.RHS.Value(ctx)
	sameShape := value.IsList(a) == value.IsList(b) && value.IsObject(a) == value.IsObject(b)
	if !a.IsNull() && !b.IsNull() && sameShape {
		v = cty.UnknownVal(cty.Bool)
	}
	return v, diags
}

// search evaluates contains(list, wanted) and index(list, wanted).
func (g *guard) search(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	call, _ := g.Expression.(*hclsyntax.FunctionCallExpr)
	args, ok := g.operands(ctx)
	list, wanted := args.plain[0], args.plain[1]
	if !ok || !value.IsList(list) || wanted.IsNull() {
		return call.Value(ctx)
	}
	value.CheckCompared(g, "This compares", value.UnitOf(args.marked[1]), args.marked[0])
	markedItems, _ := args.marked[0].Unmark()
	best, position := closestMatch(list.AsValueSlice(), wanted)
	if best != equal && wanted.Type() == cty.String {
		isAlias := func(item cty.Value) bool { return areAliases(item, args.marked[1]) }
		if i := slices.IndexFunc(markedItems.AsValueSlice(), isAlias); i >= 0 {
			best, position = equal, i
		}
	}
	if call.Name == "index" {
		if best != equal {
			return call.Value(ctx) // for its error
		}
		return cty.NumberIntVal(int64(position)).WithMarks(args.marks), nil
	}
	switch {
	case best != different:
		g.warnOfMismatch(best, markedItems.AsValueSlice()[position], args.marked[1])
	case best == different && wanted.Type() == cty.String:
		for _, item := range markedItems.AsValueSlice() {
			g.warnOfMismatch(best, item, args.marked[1])
		}
	}
	return cty.BoolVal(best == equal).WithMarks(args.marks), nil
}

// closestMatch finds the first of the items that are most like the wanted value.
func closestMatch(items []cty.Value, wanted cty.Value) (best likeness, position int) {
	best, position = different, -1
	for i, item := range items {
		if found := compare(item, wanted); i == 0 || found > best {
			best, position = found, i
		}
		if best == equal {
			break
		}
	}
	return best, position
}

// warnOfMismatch warns if two marked values can never be equal, or if a cell differs
// from a label only in case, space or form.
func (g *guard) warnOfMismatch(found likeness, a, b cty.Value) {
	switch found {
	case incomparable:
		g.warnOfComparison(NeverTrue, a, b, "If these are labels, quote them all. To test a list's items, write contains(list, x).")
	case nearlyEqual:
		if value.DescribeCell(a) != "" || value.DescribeCell(b) != "" {
			g.warnOfComparison(nearlyMatches, a, b, "They differ only in case or space, and count as different. Correct one, or set replace on the input.")
		}
	case different:
		if advice := cmp.Or(nearMiss(a, b), nearMiss(b, a)); advice != "" {
			g.warnOfComparison(nearlyMatches, a, b, advice)
		}
	case equal:
		if isPaddedLabel(a, b) || isPaddedLabel(b, a) {
			g.warnOfComparison(tableop.NumberMatchesLabels, a, b, "They count as equal. To match one label, write it in quotes.")
		}
	}
}

func (g *guard) warnOfComparison(code finding.Warning, a, b cty.Value, advice string) {
	g.warn(code, func() string {
		x, _ := a.Unmark()
		y, _ := b.Unmark()
		compared := fmt.Sprintf("This compares %s with %s.", value.Describe(x), value.Describe(y))
		return words.Join(" ", compared, value.DescribeCell(a), value.DescribeCell(b)) + "\n" + advice
	})
}

// isPaddedLabel reports whether a cell such as "7.10" is compared with a number, which would also match "7.1".
func isPaddedLabel(cell, number cty.Value) bool {
	if !value.IsText(cell) || number.Type() != cty.Number {
		return false
	}
	label, _ := cell.Unmark()
	_, decimals, _ := strings.Cut(label.AsString(), ".")
	significant := strings.TrimRight(decimals, "0")
	return significant != "" && significant != decimals && value.DescribeCell(cell) != ""
}

// nearMiss returns advice if the first value is a cell that the label was probably meant to match.
func nearMiss(cell, label cty.Value) string {
	if cell.Type() != cty.String || label.Type() != cty.String || !cell.IsMarked() || cell.IsNull() || label.IsNull() {
		return ""
	}
	x, _ := cell.Unmark()
	y, _ := label.Unmark()
	if advice := tableop.NearMiss(x.AsString(), y.AsString()); advice != "" && value.DescribeCell(cell) != "" {
		return advice
	}
	return ""
}
