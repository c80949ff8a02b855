package language

import (
	"errors"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/customdecode"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// verb makes a function of a table, an expression over its columns, and the columns to group by.
func verb(name string, apply func(*frame, hclsyntax.Expression) (*pipeline.Table, error)) function.Function {
	at := columnArguments[name]
	params := slices.Repeat([]function.Parameter{anyArgument}, at+1)
	params[at] = function.Parameter{Name: "expression", Type: customdecode.ExpressionClosureType}
	return function.New(&function.Spec{
		Params: params, VarParam: &anyArgument,
		Type: func(args []cty.Value) (cty.Type, error) { return cty.DynamicPseudoType, checkCount(len(args), at+1, 3) },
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
			made := &table{sources: t.sources, mixed: t.mixed || name != "filter" || hasCall(e), pending: t.pending}
			f := &frame{
				Rows:    tableop.Rows{N: t.Len(), Place: func(row int) string { return t.Place(row).String() }},
				columns: t.Table, ctx: closure.EvalContext, made: made, marks: c.marks,
			}
			var err error
			if len(by) > 0 {
				f.groups, err = tableop.GroupBy(t.Table, by)
			}
			if err == nil {
				made.Table, err = apply(f, e)
			}
			if errors.Is(err, errWaits) {
				return cty.DynamicVal, nil
			} else if err != nil {
				return cty.NilVal, err
			} else if t.pending {
				made.Table = made.Take(nil)
			} else if name == "filter" && len(t.sources) > 0 {
				c.marks[took(t, made.Len(), "")] = struct{}{} // its guard knows the text
			}
			return made.value().WithMarks(c.marks), nil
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

func (f *frame) with(ctx *hcl.EvalContext) *frame {
	inner := *f
	inner.ctx = ctx
	return &inner
}

func (f *frame) filter(e hclsyntax.Expression) (*pipeline.Table, error) {
	if _, ok := unwrap(e).(*hclsyntax.ObjectConsExpr); ok {
		return nil, pipeline.Invalidf("", "Wrong type", "filter takes a condition, such as year >= 2000. For { column = value }, write where.")
	}
	condition, err := f.evaluate(e)
	if err != nil {
		return nil, err
	}
	rows, err := f.Keep(condition)
	if err != nil {
		return nil, err
	}
	return f.columns.Take(rows), nil
}

// mutate adds or replaces columns in the order written, so that each can use those before it.
func (f *frame) mutate(e hclsyntax.Expression) (*pipeline.Table, error) {
	done := map[string]bool{}
	err := f.eachColumn(e, func(key, value hclsyntax.Expression, ctx *hcl.EvalContext) error {
		name, err := f.with(ctx).once(key)
		if err != nil {
			return err
		}
		name, _ = name.Unmark()
		v, err := f.with(ctx).evaluate(value)
		if err != nil {
			return err
		}
		c := f.Whole(v)
		if c.Name, err = keyText(name); err != nil {
			return err
		} else if done[c.Name] {
			return pipeline.Invalidf("", "Key stands twice", "The column %q is given twice. Remove one.", c.Name)
		} else if f.rows != nil && slices.ContainsFunc(f.groups.Keys, func(key pipeline.Column) bool { return key.Name == c.Name }) {
			return pipeline.Invalidf("", "Key stands twice", "%q tells the groups apart, and a summary would replace it. Give the summary another name.", c.Name)
		}
		done[c.Name] = true
		f.columns, err = tableop.With(f.columns, c)
		return err
	})
	return f.columns, err
}

// summarise is mutate on a table with a row for each group.
func (f *frame) summarise(e hclsyntax.Expression) (*pipeline.Table, error) {
	groups := *f
	groups.rows, groups.groups = f, f.grouping()
	groups.Rows = tableop.Rows{N: len(groups.groups.Groups), Place: func(i int) string {
		if f.groups == nil {
			return "the whole table"
		}
		return "the group " + tableop.DescribeRow(f.groups.Keys, i)
	}}
	var err error
	if groups.columns, err = pipeline.NewTable(groups.groups.Keys...); err != nil {
		return nil, err
	}
	return groups.mutate(e)
}

// eachColumn goes through { name = expression, … }, or { for … : name => expression }.
func (f *frame) eachColumn(e hclsyntax.Expression, each func(key, value hclsyntax.Expression, ctx *hcl.EvalContext) error) error {
	if object, ok := unwrap(e).(*hclsyntax.ObjectConsExpr); ok {
		for _, item := range object.Items {
			if err := each(item.KeyExpr, item.ValueExpr, f.ctx); err != nil {
				return err
			}
		}
		return nil
	}
	loop, ok := unwrap(e).(*hclsyntax.ForExpr)
	if !ok || loop.KeyExpr == nil || loop.Group {
		return pipeline.Invalidf("", "Wrong type", "Write the columns out as { name = expression, … }, or as { for c in … : c => expression }.")
	}
	collection, err := f.once(loop.CollExpr)
	if collection, _ = collection.Unmark(); err != nil {
		return err
	} else if (!isList(collection) && !isObject(collection)) || collection.LengthInt() > maxNewColumns {
		return wrongType("What the for expression goes through", "a list or a map of at most 10,000 items", collection)
	}
	for key, item := range collection.Elements() {
		ctx, wanted := f.ctx.NewChild(), cty.True
		ctx.Variables = map[string]cty.Value{loop.KeyVar: key, loop.ValVar: item}
		if loop.CondExpr != nil {
			wanted, err = f.with(ctx).once(loop.CondExpr)
		}
		if wanted, _ = wanted.Unmark(); err == nil && (wanted.IsNull() || wanted.Type() != cty.Bool) {
			err = wrongType("The condition", "true or false", wanted)
		} else if err == nil && wanted.True() {
			err = each(loop.KeyExpr, loop.ValExpr, ctx)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

const maxNewColumns = 10_000

// shapingFunctions are the table functions after dplyr's and tidyr's.
func shapingFunctions() map[string]function.Function {
	all := map[string]function.Function{
		"filter": verb("filter", (*frame).filter), "mutate": verb("mutate", (*frame).mutate), "summarise": verb("summarise", (*frame).summarise),
		"semi_join": tableFunction(3, 3, semiJoin(true)), "anti_join": tableFunction(3, 3, semiJoin(false)), "cross_join": tableFunction(2, 2, crossJoin),
		"pivot_longer": tableFunction(4, 4, pivotLonger), "pivot_wider": tableFunction(3, 4, pivotWider),
		"distinct": tableFunction(1, 2, distinctOf), "columns": tableFunction(1, 1, columnNames), "date": dateFunc,
	}
	for name, m := range measures() {
		all[name] = measureFunction(name, m)
	}
	for name, f := range formulas {
		all[name] = numeric(f.least, f.most, f.f)
	}
	for _, name := range []string{"col", "count", "count_distinct", "sd", "weighted_mean"} {
		all[name] = tableFunction(0, 2, func(c *tableCall) deferred {
			c.fail(pipeline.Invalidf("", "Only for columns", "%s takes columns, inside summarise, mutate or filter.", name))
			return nil
		})
	}
	return all
}
