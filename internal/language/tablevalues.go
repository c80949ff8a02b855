package language

import (
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

func cell(c *tableCall) deferred {
	t, name, filter := c.table(0), argument[string](c, 1), c.filter(2)
	return func() (cty.Value, error) {
		col, err := schema.Find(t.Table, name)
		if err != nil {
			return cty.NilVal, err
		}
		i, err := oneRow(t, filter)
		if i < 0 {
			return cty.DynamicVal, err
		}
		if col.IsNull(i) {
			return cty.NilVal, pipeline.Invalidf("", "Cell is empty", "%v, column %q is null, and a null is never a zero. To accept one, write row(…).%s.", col.Place(i), name, name)
		}
		return cellValue(t, col, i).WithMarks(t.keyMarks(filter)), nil
	}
}

func row(c *tableCall) deferred {
	t, filter := c.table(0), c.filter(1)
	return func() (cty.Value, error) {
		i, err := oneRow(t, filter)
		if i < 0 {
			return cty.DynamicVal, err
		}
		return rowValue(t, i).WithMarks(t.keyMarks(filter)), nil
	}
}

func column(c *tableCall) deferred {
	t, name := c.table(0), argument[string](c, 1)
	return func() (cty.Value, error) {
		col, err := schema.Find(t.Table, name)
		if err != nil {
			return cty.NilVal, err
		}
		if t.Len() > maxCells {
			return plainColumn(t, col).WithMarks(t.wholeMarks()), nil
		}
		return byRow(t, func(i int) cty.Value { return cellValue(t, col, i) }), nil
	}
}

func rows(a *allowance) func(*tableCall) deferred {
	return func(c *tableCall) deferred {
		t := c.table(0)
		if t != nil {
			c.fail(a.check("The rows", float64(t.Len()*len(t.Names())), maxValues, "values"))
		}
		return func() (cty.Value, error) { return byRow(t, func(i int) cty.Value { return rowValue(t, i) }), nil }
	}
}

// byRow lists a value for each row. The list's length depends on which rows there are.
func byRow(t *table, value func(row int) cty.Value) cty.Value {
	if t.pending {
		return cty.DynamicVal
	}
	items := make([]cty.Value, t.Len())
	for i := range items {
		items[i] = value(i)
	}
	if len(items) == 0 {
		return cty.EmptyTupleVal.WithMarks(t.wholeMarks())
	}
	return cty.ListVal(items).WithMarks(t.rowMarks())
}

// length is also the standard one of collections and text.
func length(c *tableCall) deferred {
	v, marks := c.args[0].Unmark()
	c.marks, c.unknown = cty.NewValueMarks(marks), !v.IsKnown()
	return func() (cty.Value, error) {
		switch t := asTable(v); {
		case t != nil && t.pending:
			return cty.UnknownVal(cty.Number), nil
		case t != nil:
			return cty.NumberIntVal(int64(t.Len())).WithMarks(t.wholeMarks()), nil
		case v.Type() == cty.String:
			return stdlib.Strlen(v)
		case isObject(v):
			return cty.NumberIntVal(int64(v.LengthInt())), nil
		}
		return stdlib.Length(v)
	}
}
