package frame

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// maxNewColumns is how many columns one for expression may make.
const maxNewColumns = 10_000

// Call is a call of filter, mutate or summarise.
type Call struct {
	Table      *value.Table
	By         []string             // the columns to group by, if any
	Expression hclsyntax.Expression // the condition, or the object of new columns
	Context    *hcl.EvalContext
	Marks      cty.ValueMarks // collects the marks that the result must carry
}

// Filter keeps the rows for which the expression is true.
func Filter(c Call) (*value.Table, error) {
	// A function may compare a row with others, as in x == max(x).
	return c.run(c.Table.Mixed || hasCall(c.Expression), (*frame).filter)
}

// Mutate adds or replaces columns.
func Mutate(c Call) (*value.Table, error) { return c.run(true, (*frame).mutate) }

// Summarise makes a table with a row for each group.
func Summarise(c Call) (*value.Table, error) { return c.run(true, (*frame).summarise) }

// run applies a verb. mixed is for [value.Table.Mixed] of the result.
func (c Call) run(mixed bool, verb func(*frame, hclsyntax.Expression) (*pipeline.Table, error)) (*value.Table, error) {
	t := c.Table
	result := &value.Table{Sources: t.Sources, Units: value.ColumnUnits{}, Mixed: mixed, Pending: t.Pending}
	maps.Copy(result.Units, t.Units)
	f := &frame{
		Rows:    tableop.Rows{N: t.Len(), Place: func(row int) string { return t.Place(row).String() }, Warnings: value.WarningMarks(c.Marks)},
		columns: t.Table,
		units:   result.Units,
		ctx:     c.Context,
		result:  result,
		marks:   c.Marks,
	}
	var err error
	if len(c.By) > 0 {
		if f.groups, err = tableop.GroupBy(t.Table, c.By); err != nil {
			return nil, err
		}
		tableop.CheckGroupKeys(f.Warnings, t.Table, c.By)
	}
	if result.Table, err = verb(f, c.Expression); err != nil {
		return nil, err
	}
	if t.Pending { // a summary has a row even if the table has none
		result.Table = result.Take(nil)
	}
	return result, nil
}

func hasCall(e hclsyntax.Expression) (found bool) {
	_ = hclsyntax.VisitAll(e, func(n hclsyntax.Node) hcl.Diagnostics {
		_, isCall := n.(*hclsyntax.FunctionCallExpr)
		found = found || isCall
		return nil
	})
	return found
}

func (f *frame) filter(e hclsyntax.Expression) (*pipeline.Table, error) {
	if _, ok := syntax.Unwrap(e).(*hclsyntax.ObjectConsExpr); ok {
		return nil, finding.WrongType.Invalidf("", "filter takes a condition, such as year >= 2000.\nFor { column = value }, use where.")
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

// mutate adds or replaces columns in the order in which they are written, so that each can use those before it.
func (f *frame) mutate(e hclsyntax.Expression) (*pipeline.Table, error) {
	added := map[string]bool{}
	err := f.forEachNewColumn(e, func(key, expression hclsyntax.Expression, ctx *hcl.EvalContext) error {
		c, err := f.withContext(ctx).newColumn(key, expression)
		if err != nil {
			return err
		}
		if added[c.Name] {
			return guard.RepeatedKey.Invalidf("", "The column %q is given twice.\nRemove one.", c.Name)
		}
		if f.ungrouped != nil && slices.ContainsFunc(f.groups.Keys, func(key pipeline.Column) bool { return key.Name == c.Name }) {
			return guard.RepeatedKey.Invalidf("", "%q is a key of the groups, and a summary would replace it.\nGive the summary another name.", c.Name)
		}
		added[c.Name] = true
		replaces := f.hasColumn(c.Name)
		if f.columns, err = tableop.With(f.columns, c.Column); err != nil {
			return err
		}
		f.units.Record(f.Warnings, f.columns.Column(c.Name).Name, c.Measure(), replaces)
		return nil
	})
	return f.columns, err
}

// newColumn evaluates the name and the cells of a column.
func (f *frame) newColumn(key, expression hclsyntax.Expression) (*vector, error) {
	name, err := f.evaluateOnce(key)
	if err != nil {
		return nil, err
	}
	name, _ = name.Unmark()
	v, err := f.evaluate(expression)
	if err != nil {
		return nil, err
	}
	c := &vector{Column: f.Expand(v), Inferred: v.Inferred}
	c.Name, err = value.KeyText(name)
	return c, err
}

// summarise is mutate on a table that has a row for each group, and at first only the keys as columns.
func (f *frame) summarise(e hclsyntax.Expression) (*pipeline.Table, error) {
	groups := f.grouping()
	keys, err := pipeline.NewTable(groups.Keys...)
	if err != nil {
		return nil, err
	}
	describeGroup := func(i int) string {
		if f.groups == nil {
			return "the whole table"
		}
		return "the group " + tableop.DescribeRow(groups.Keys, i)
	}
	summary := f.withRows(tableop.Rows{N: len(groups.Groups), Place: describeGroup, Warnings: f.Warnings})
	summary.columns = keys
	summary.units = value.ColumnUnits{}
	for _, key := range groups.Keys {
		summary.units[key.Name] = f.units.Of(&key)
	}
	f.result.Units = summary.units
	summary.groups = groups
	summary.ungrouped = f
	return summary.mutate(e)
}

// columnAdder adds a column from the expressions for its name and its cells.
type columnAdder func(key, expression hclsyntax.Expression, ctx *hcl.EvalContext) error

// forEachNewColumn goes through { name = expression, … }, or { for … : name => expression }.
func (f *frame) forEachNewColumn(e hclsyntax.Expression, add columnAdder) error {
	switch e := syntax.Unwrap(e).(type) {
	case *hclsyntax.ObjectConsExpr:
		for _, item := range e.Items {
			if err := add(item.KeyExpr, item.ValueExpr, f.ctx); err != nil {
				return err
			}
		}
		return nil
	case *hclsyntax.ForExpr:
		if e.KeyExpr != nil && !e.Group {
			return f.forEachLoopColumn(e, add)
		}
	}
	return finding.WrongType.Invalidf("", "The new columns are not written in the call.\nWrite them as { name = expression, … }, or as { for c in … : c => expression }.")
}

func (f *frame) forEachLoopColumn(loop *hclsyntax.ForExpr, add columnAdder) error {
	collection, err := f.evaluateOnce(loop.CollExpr)
	if err != nil {
		return err
	}
	collection, _ = collection.Unmark()
	if !value.IsKnownCollection(collection) || collection.LengthInt() > maxNewColumns {
		return value.WrongType("What the for expression goes through", "a list or a map of at most 10,000 items", collection)
	}
	for key, item := range collection.Elements() {
		ctx := f.ctx.NewChild()
		ctx.Variables = map[string]cty.Value{loop.KeyVar: key, loop.ValVar: item}
		wanted, err := f.withContext(ctx).loopCondition(loop)
		if err != nil {
			return err
		}
		if !wanted {
			continue
		}
		if err := add(loop.KeyExpr, loop.ValExpr, ctx); err != nil {
			return err
		}
	}
	return nil
}

// loopCondition evaluates the if clause of a for expression. It is true if there is none.
func (f *frame) loopCondition(loop *hclsyntax.ForExpr) (bool, error) {
	if loop.CondExpr == nil {
		return true, nil
	}
	v, err := f.evaluateOnce(loop.CondExpr)
	if err != nil {
		return false, err
	}
	v, _ = v.Unmark()
	if v.IsNull() || v.Type() != cty.Bool {
		return false, value.WrongType("The condition", "true or false", v)
	}
	return v.True(), nil
}
