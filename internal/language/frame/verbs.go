package frame

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

func (f *Frame) with(ctx *hcl.EvalContext) *Frame {
	inner := *f
	inner.Ctx = ctx
	return &inner
}

func (f *Frame) Filter(e hclsyntax.Expression) (*pipeline.Table, error) {
	if _, ok := syntax.Unwrap(e).(*hclsyntax.ObjectConsExpr); ok {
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
	return f.Columns.Take(rows), nil
}

// Mutate adds or replaces columns in the order written, so that each can use those before it.
func (f *Frame) Mutate(e hclsyntax.Expression) (*pipeline.Table, error) {
	done := map[string]bool{}
	err := f.eachColumn(e, func(key, val hclsyntax.Expression, ctx *hcl.EvalContext) error {
		name, err := f.with(ctx).once(key)
		if err != nil {
			return err
		}
		name, _ = name.Unmark()
		v, err := f.with(ctx).evaluate(val)
		if err != nil {
			return err
		}
		c := f.Whole(v)
		if c.Name, err = value.KeyText(name); err != nil {
			return err
		} else if done[c.Name] {
			return pipeline.Invalidf("", "Key stands twice", "The column %q is given twice. Remove one.", c.Name)
		} else if f.rows != nil && slices.ContainsFunc(f.Groups.Keys, func(key pipeline.Column) bool { return key.Name == c.Name }) {
			return pipeline.Invalidf("", "Key stands twice", "%q tells the groups apart, and a summary would replace it. Give the summary another name.", c.Name)
		}
		done[c.Name] = true
		f.Columns, err = tableop.With(f.Columns, c)
		return err
	})
	return f.Columns, err
}

// Summarise is mutate on a table with a row for each group.
func (f *Frame) Summarise(e hclsyntax.Expression) (*pipeline.Table, error) {
	groups := *f
	groups.rows, groups.Groups = f, f.grouping()
	groups.Rows = tableop.Rows{N: len(groups.Groups.Groups), Place: func(i int) string {
		if f.Groups == nil {
			return "the whole table"
		}
		return "the group " + tableop.DescribeRow(f.Groups.Keys, i)
	}}
	var err error
	if groups.Columns, err = pipeline.NewTable(groups.Groups.Keys...); err != nil {
		return nil, err
	}
	return groups.Mutate(e)
}

// eachColumn goes through { name = expression, … }, or { for … : name => expression }.
func (f *Frame) eachColumn(e hclsyntax.Expression, each func(key, value hclsyntax.Expression, ctx *hcl.EvalContext) error) error {
	if object, ok := syntax.Unwrap(e).(*hclsyntax.ObjectConsExpr); ok {
		for _, item := range object.Items {
			if err := each(item.KeyExpr, item.ValueExpr, f.Ctx); err != nil {
				return err
			}
		}
		return nil
	}
	loop, ok := syntax.Unwrap(e).(*hclsyntax.ForExpr)
	if !ok || loop.KeyExpr == nil || loop.Group {
		return pipeline.Invalidf("", "Wrong type", "Write the columns out as { name = expression, … }, or as { for c in … : c => expression }.")
	}
	collection, err := f.once(loop.CollExpr)
	if collection, _ = collection.Unmark(); err != nil {
		return err
	} else if (!value.IsList(collection) && !value.IsObject(collection)) || collection.LengthInt() > maxNewColumns {
		return value.WrongType("What the for expression goes through", "a list or a map of at most 10,000 items", collection)
	}
	for key, item := range collection.Elements() {
		ctx, wanted := f.Ctx.NewChild(), cty.True
		ctx.Variables = map[string]cty.Value{loop.KeyVar: key, loop.ValVar: item}
		if loop.CondExpr != nil {
			wanted, err = f.with(ctx).once(loop.CondExpr)
		}
		if wanted, _ = wanted.Unmark(); err == nil && (wanted.IsNull() || wanted.Type() != cty.Bool) {
			err = value.WrongType("The condition", "true or false", wanted)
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
