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

	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
)

const neverTrue = "Comparison is never true"

// verdict is the outcome of a comparison.
type verdict int

const (
	unlike verdict = iota // of kinds that are never equal
	different
	nearly // labels that differ only in case or space
	equal
)

// compare takes known, unmarked values. The library holds any two types to
// differ; here "2013" equals 2013, and a list equals a tuple with the same items.
func compare(a, b cty.Value) verdict {
	of := map[bool]verdict{false: different, true: equal}
	if a.Type() == cty.String || b.Type().IsSetType() {
		a, b = b, a
	}
	switch {
	case a.IsNull() || b.IsNull():
		return of[a.IsNull() == b.IsNull()]
	case a.Type() == cty.String && b.Type() == cty.String && a.AsString() != b.AsString() && words.Fold(a.AsString()) == words.Fold(b.AsString()):
		return nearly
	case a.Type().IsPrimitiveType() && b.Type() == cty.String, a.Type().IsSetType() && value.IsList(b):
		converted, err := convert.Convert(b, a.Type())
		if err != nil {
			return unlike
		}
		return of[a.Equals(converted).True()]
	case value.IsList(a) && value.IsList(b):
		return of[slices.EqualFunc(a.AsValueSlice(), b.AsValueSlice(), areEqual)]
	case value.IsObject(a) && value.IsObject(b):
		return of[maps.EqualFunc(a.AsValueMap(), b.AsValueMap(), areEqual)]
	case value.AsTable(a) != nil && value.AsTable(b) != nil:
		return of[value.AsTable(a).Hash() == value.AsTable(b).Hash()]
	case !a.Type().Equals(b.Type()):
		return unlike
	}
	return of[a.Equals(b).True()]
}

func areEqual(a, b cty.Value) bool { return compare(a, b) == equal }

// operands evaluates the parts of an expression. If one is wrong or unknown, ready is false.
func (g *guard) operands(ctx *hcl.EvalContext) (marked, plain []cty.Value, marks cty.ValueMarks, ready bool) {
	marks = cty.ValueMarks{}
	for _, part := range syntax.Parts(g.Expression) {
		v, diags := (*part).Value(ctx)
		bare, some := v.UnmarkDeep()
		if t := value.AsTable(bare); diags.HasErrors() || value.IsPending(bare) {
			return nil, nil, nil, false
		} else if t != nil {
			maps.Copy(marks, t.WholeMarks())
		}
		maps.Copy(marks, some)
		marked, plain = append(marked, v), append(plain, bare)
	}
	return marked, plain, marks, true
}

func (g *guard) equal(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	e, _ := g.Expression.(*hclsyntax.BinaryOpExpr)
	marked, plain, marks, ready := g.operands(ctx)
	if !ready {
		v, diags := e.Value(ctx)
		a, _ := e.LHS.Value(ctx)
		b, _ := e.RHS.Value(ctx)
		if !a.IsNull() && !b.IsNull() && value.IsList(a) == value.IsList(b) && value.IsObject(a) == value.IsObject(b) {
			v = cty.UnknownVal(cty.Bool) // that their types differ does not settle it
		}
		return v, diags
	}
	found := compare(plain[0], plain[1])
	g.doubt(found, marked[0], marked[1])
	return cty.BoolVal((found == equal) == (e.Op == hclsyntax.OpEqual)).WithMarks(marks), nil
}

// search is contains or index.
func (g *guard) search(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	e, _ := g.Expression.(*hclsyntax.FunctionCallExpr)
	marked, plain, marks, ready := g.operands(ctx)
	if !ready || !value.IsList(plain[0]) || plain[1].IsNull() {
		return e.Value(ctx)
	}
	best, at := different, -1
	for i, item := range plain[0].AsValueSlice() {
		if found := compare(item, plain[1]); at < 0 || found > best {
			if best, at = found, i; best == equal {
				break
			}
		}
	}
	if e.Name == "index" && best == equal {
		return cty.NumberIntVal(int64(at)).WithMarks(marks), nil
	} else if e.Name == "index" {
		return e.Value(ctx)
	}
	if best == unlike || best == nearly {
		list, _ := marked[0].Unmark()
		g.doubt(best, list.AsValueSlice()[at], marked[1])
	} else if list, _ := marked[0].Unmark(); best == different && plain[1].Type() == cty.String {
		for _, item := range list.AsValueSlice() {
			g.doubt(best, item, marked[1])
		}
	}
	return cty.BoolVal(best == equal).WithMarks(marks), nil
}

// doubt warns of unlike kinds, and of a cell that misses a label by its case, its space or its form.
func (g *guard) doubt(found verdict, a, b cty.Value) {
	missed := ""
	if found == different {
		missed = cmp.Or(nearMiss(a, b), nearMiss(b, a))
	}
	if found != unlike && found != nearly && missed == "" {
		return
	}
	detail := func(advice string) func() string {
		return func() string {
			x, _ := a.Unmark()
			y, _ := b.Unmark()
			return words.Join("\n", fmt.Sprintf("This compares %s with %s. %s", value.Describe(x), value.Describe(y), advice), value.DescribeCell(a), value.DescribeCell(b))
		}
	}
	if missed != "" {
		g.warn("Comparison misses a cell", detail(missed))
	} else if found == unlike {
		g.warn(neverTrue, detail("If these are labels, quote them all; to test a list's items, write contains(list, x)."))
	} else if value.DescribeCell(a)+value.DescribeCell(b) != "" {
		g.warn("Labels differ only in case or space", detail("They count as different. Correct one, or set replace on the input."))
	}
}

// nearMiss is advice if the first value is a cell that the second seems to mean.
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

func (g *guard) filtering(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := g.Expression.Value(ctx)
	v, marks := v.Unmark()
	marks = maps.Clone(marks)
	for mark := range marks {
		if detail, ok := mark.(value.WarningMark); ok {
			g.warn(neverTrue, func() string { return string(detail) })
			delete(marks, mark)
		} else if f, ok := mark.(value.FilterMark); ok && f.Condition == "" {
			call, _ := g.Expression.(*hclsyntax.FunctionCallExpr)
			at := call.Args[1].Range()
			if f.Condition = strings.Join(strings.Fields(string(at.SliceBytes(g.Texts[at.Filename]))), " "); f.Condition != "" {
				delete(marks, mark)
				marks[f] = struct{}{}
			}
		}
	}
	return v.WithMarks(marks), diags
}
