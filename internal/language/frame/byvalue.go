package frame

import (
	"fmt"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// byValue evaluates any other expression as usual, once for each distinct set of the values in it. A null gives a null.
func (f *Frame) byValue(e hclsyntax.Expression) (*vector, error) {
	var h holes
	e, err := f.hollow(e, &h, true)
	if err != nil {
		return nil, err
	}
	keys := make([]pipeline.Column, len(h.operands))
	for i, v := range h.operands {
		keys[i] = f.Whole(v)
	}
	var values []cty.Value
	index, seen := make([]int, f.N), map[string]int{}
	for row := range index {
		if index[row] = -1; !f.Wanted(row, h.operands...) {
			continue
		}
		key, ok := tableop.RowKey(keys, row), false
		if index[row], ok = seen[key]; ok {
			continue
		}
		for i := range keys {
			h.literals[i].Val = value.PlainCell(&keys[i], row)
		}
		v, diags := e.Value(f.Ctx)
		if diags.HasErrors() {
			for i := range h.operands {
				diags[0].Detail += fmt.Sprintf("\n%s is %q.", f.Cell(h.operands[i], row), keys[i].Text(row))
			}
			return nil, diags[:1]
		}
		index[row], seen[key], values = len(values), len(values), append(values, v)
	}
	c, err := f.Made.ColumnOfValues("the result", values, f.Marks)
	if err != nil {
		return nil, err
	}
	results := &vector{Column: c.Take(index)}
	results.Name = ""
	return tableop.Derived(results.Column, c.Unit, append(h.operands, results)...), nil
}

// holes are the places in a copy of an expression where each row's values go.
type holes struct {
	operands []*vector
	literals []*hclsyntax.LiteralValueExpr
}

func (f *Frame) hollow(e hclsyntax.Expression, h *holes, outermost bool) (hclsyntax.Expression, error) {
	literal := &hclsyntax.LiteralValueExpr{SrcRange: e.Range()}
	var err error
	if !f.varies(e) {
		literal.Val, err = f.once(e)
		return literal, err
	}
	var parts []*hclsyntax.Expression
	switch n := syntax.Unwrap(e).(type) {
	case *hclsyntax.FunctionCallExpr:
		if n.Name == "try" || n.Name == "can" {
			return nil, pipeline.Invalidf("", "Not for columns", "%s cannot work on a column. Write condition ? a : b, or coalesce(x, fallback) for empty cells.", n.Name)
		} else if f.wholeColumn(n) == nil {
			e, parts = syntax.ShallowCopy(n)
		}
	case *hclsyntax.TemplateExpr, *hclsyntax.TemplateWrapExpr, *hclsyntax.TupleConsExpr, *hclsyntax.IndexExpr, *hclsyntax.RelativeTraversalExpr:
		e, parts = syntax.ShallowCopy(n)
	}
	if parts == nil && outermost {
		return nil, pipeline.Invalidf("", "Not for columns", "A column cannot stand inside a for expression, a splat or an object here. Compute it as a column of its own first.")
	} else if parts == nil {
		v, err := f.evaluate(e)
		h.operands, h.literals = append(h.operands, v), append(h.literals, literal)
		return literal, err
	}
	for i := 0; i < len(parts) && err == nil; i++ {
		if m, ok := (*parts[i]).(*syntax.MarkedBy); ok {
			*parts[i] = m.Expression
		}
		*parts[i], err = f.hollow(*parts[i], h, false)
	}
	return guard.Watch{}.Guard(e), err
}
