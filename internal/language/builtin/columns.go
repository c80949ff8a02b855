package builtin

import (
	"errors"
	"slices"

	"github.com/hashicorp/hcl/v2/ext/customdecode"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/language/frame"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// columnFunctions are the functions that package frame implements. The names of filter,
// mutate and summarise are from dplyr. The others here take single values.
func columnFunctions() map[string]function.Function {
	all := map[string]function.Function{
		"filter":    verb("filter", filterRows),
		"mutate":    verb("mutate", func(_ *call, c frame.Call) (*value.Table, error) { return frame.Mutate(c) }),
		"summarise": verb("summarise", func(_ *call, c frame.Call) (*value.Table, error) { return frame.Summarise(c) }),
	}
	for name, measure := range frame.Measures() {
		all[name] = measureFunc(name, measure)
	}
	for name, formula := range frame.Formulas {
		all[name] = formulaFunc(formula)
	}
	for _, name := range frame.OnlyForColumns {
		all[name] = define(0, 2, func(c *call) computation {
			c.fail(onlyForColumns.Invalidf("", "%s takes columns.\nUse it inside summarise, mutate or filter.", name))
			return nil
		})
	}
	return all
}

// verb makes a function of a table, an expression over its columns, and the columns to group
// by. It is written as verb(table, expression, by), or as verb(table, by, expression) if by is required.
func verb(name string, apply func(*call, frame.Call) (*value.Table, error)) function.Function {
	expressionAt, _ := syntax.ColumnArgument(name)
	byAt := 2
	if expressionAt == 2 {
		byAt = 1
	}
	params := slices.Repeat([]function.Parameter{anyArgument}, expressionAt+1)
	// For this type, the library passes the expression without evaluating it.
	params[expressionAt] = function.Parameter{Name: "expression", Type: customdecode.ExpressionClosureType}
	return function.New(&function.Spec{
		Params:   params,
		VarParam: &anyArgument,
		Type: func(args []cty.Value) (cty.Type, error) {
			return cty.DynamicPseudoType, limit.CheckArgumentCount(len(args), len(params), 3)
		},
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			c := &call{args: args, marks: cty.ValueMarks{}}
			t := c.table(0)
			by := argument[[]string](c, byAt)
			c.useAsKeys(by...)
			if c.err != nil || c.unknown {
				return cty.DynamicVal, c.err
			}
			closure := customdecode.ExpressionClosureFromVal(args[expressionAt])
			e, ok := closure.Expression.(hclsyntax.Expression)
			if !ok {
				return cty.NilVal, errors.New("the expression must be written out")
			}
			result, err := apply(c, frame.Call{Table: t, By: by, Expression: e, Context: closure.EvalContext, Marks: c.marks})
			if errors.Is(err, frame.ErrPending) {
				return cty.DynamicVal, nil
			}
			if err != nil {
				return cty.NilVal, err
			}
			return result.Value().WithMarks(c.marks), nil
		},
	})
}

func filterRows(c *call, rows frame.Call) (*value.Table, error) {
	kept, err := frame.Filter(rows)
	if err == nil {
		c.recordFilter(kept.Len(), func() string { return "" }) // the guard around the call adds the text of the condition
	}
	return kept, err
}

// measureFunc applies one of [frame.Measures] to a single value.
func measureFunc(name string, measure frame.Function) function.Function {
	return define(measure.MinArgs, measure.MaxArgs, func(c *call) computation {
		for i := range c.args {
			c.unmarked(i) // collects its marks, and notes whether it is unknown
		}
		return func() (cty.Value, error) { return measure.OfValue(name, c.args, c.marks) }
	})
}
