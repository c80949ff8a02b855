package builtin

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/customdecode"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/language/frame"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

func measureFunction(name string, m frame.Measure) function.Function {
	return tableFunction(m.Least, m.Most, func(c *tableCall) deferred {
		e := &hclsyntax.FunctionCallExpr{Name: name}
		for i, arg := range c.args {
			c.outer(i)
			e.Args = append(e.Args, &hclsyntax.LiteralValueExpr{Val: arg})
		}
		return func() (cty.Value, error) {
			if v, _ := c.args[0].Unmark(); v.IsNull() || !v.Type().IsPrimitiveType() {
				return cty.NilVal, value.WrongType("Argument 1", "one value, or a column inside mutate", v)
			}
			f := &frame.Frame{Rows: tableop.Rows{N: 1, Place: func(int) string { return name }}, Ctx: &hcl.EvalContext{}, Made: &value.Table{}, Marks: c.marks}
			v, err := m.Call(f, e)
			if err != nil {
				return cty.NilVal, err
			}
			// The cells stay as origins, but their units are not the result's.
			for mark := range maps.Clone(c.marks) {
				if cell, ok := mark.(*value.CellMark); ok && cell.Unit != "" {
					delete(c.marks, mark)
					c.marks[&value.CellMark{Cells: cell.Cells}] = struct{}{}
				}
			}
			result := v.Traced(nil)
			return value.Cell(&value.Table{}, &result, 0), nil
		}
	})
}

// dateFunc is date(year, month, day), as ISO 8601.
var dateFunc = tableFunction(3, 3, func(c *tableCall) deferred {
	text := fmt.Sprintf("%04d-%02d-%02d", argument[int](c, 0), argument[int](c, 1), argument[int](c, 2))
	return func() (cty.Value, error) {
		if _, err := time.Parse(time.DateOnly, text); err != nil {
			return cty.NilVal, pipeline.Invalidf("", "Not a date", "There is no day %s.", text)
		}
		return cty.StringVal(text), nil
	}
})

// verb makes a function of a table, an expression over its columns, and the columns to group by.
func verb(name string, apply func(*frame.Frame, hclsyntax.Expression) (*pipeline.Table, error)) function.Function {
	at := syntax.ColumnArguments[name]
	params := slices.Repeat([]function.Parameter{anyArgument}, at+1)
	params[at] = function.Parameter{Name: "expression", Type: customdecode.ExpressionClosureType}
	return function.New(&function.Spec{
		Params: params, VarParam: &anyArgument,
		Type: func(args []cty.Value) (cty.Type, error) {
			return cty.DynamicPseudoType, limit.CheckArgumentCount(len(args), at+1, 3)
		},
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			c := &tableCall{args: args, marks: cty.ValueMarks{}}
			t, by := c.table(0), argument[[]string](c, 3-at)
			if c.err != nil || c.unknown {
				return cty.DynamicVal, c.err
			}
			closure := customdecode.ExpressionClosureFromVal(args[at])
			e, ok := closure.Expression.(hclsyntax.Expression)
			if !ok {
				return cty.NilVal, errors.New("the expression must be written out")
			}
			made := &value.Table{Sources: t.Sources, Mixed: t.Mixed || name != "filter" || hasCall(e), Pending: t.Pending}
			f := &frame.Frame{
				Rows:    tableop.Rows{N: t.Len(), Place: func(row int) string { return t.Place(row).String() }},
				Columns: t.Table, Ctx: closure.EvalContext, Made: made, Marks: c.marks,
			}
			var err error
			if len(by) > 0 {
				f.Groups, err = tableop.GroupBy(t.Table, by)
			}
			if err == nil {
				made.Table, err = apply(f, e)
			}
			if errors.Is(err, frame.ErrWaits) {
				return cty.DynamicVal, nil
			} else if err != nil {
				return cty.NilVal, err
			} else if t.Pending {
				made.Table = made.Take(nil)
			} else if name == "filter" && len(t.Sources) > 0 {
				c.marks[took(t, made.Len(), "")] = struct{}{} // its guard knows the text
			}
			return made.Value().WithMarks(c.marks), nil
		},
	})
}

// hasCall holds for an expression that may compare a row with others, as x == max(x) does.
func hasCall(e hclsyntax.Expression) (found bool) {
	_ = hclsyntax.VisitAll(e, func(n hclsyntax.Node) hcl.Diagnostics {
		_, isCall := n.(*hclsyntax.FunctionCallExpr)
		found = found || isCall
		return nil
	})
	return found
}

// shapingFunctions are the table functions after dplyr's and tidyr's.
func shapingFunctions() map[string]function.Function {
	all := map[string]function.Function{
		"filter": verb("filter", (*frame.Frame).Filter), "mutate": verb("mutate", (*frame.Frame).Mutate), "summarise": verb("summarise", (*frame.Frame).Summarise),
		"semi_join": tableFunction(3, 3, semiJoin(true)), "anti_join": tableFunction(3, 3, semiJoin(false)), "cross_join": tableFunction(2, 2, crossJoin),
		"pivot_longer": tableFunction(4, 4, pivotLonger), "pivot_wider": tableFunction(3, 4, pivotWider),
		"distinct": tableFunction(1, 2, distinctOf), "columns": tableFunction(1, 1, columnNames), "date": dateFunc,
	}
	for name, m := range frame.Measures() {
		all[name] = measureFunction(name, m)
	}
	for name, f := range frame.Formulas {
		all[name] = numeric(f.Least, f.Most, f.F)
	}
	for _, name := range []string{"col", "count", "count_distinct", "sd", "weighted_mean"} {
		all[name] = tableFunction(0, 2, func(c *tableCall) deferred {
			c.fail(pipeline.Invalidf("", "Only for columns", "%s takes columns, inside summarise, mutate or filter.", name))
			return nil
		})
	}
	return all
}
