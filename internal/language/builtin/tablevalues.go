package builtin

import (
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/value"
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
		return value.Cell(t, col, i).WithMarks(t.KeyMarks(filter)), nil
	}
}

func row(c *tableCall) deferred {
	t, filter := c.table(0), c.filter(1)
	return func() (cty.Value, error) {
		i, err := oneRow(t, filter)
		if i < 0 {
			return cty.DynamicVal, err
		}
		return value.Row(t, i).WithMarks(t.KeyMarks(filter)), nil
	}
}

func column(c *tableCall) deferred {
	t, name := c.table(0), argument[string](c, 1)
	return func() (cty.Value, error) {
		col, err := schema.Find(t.Table, name)
		if err != nil {
			return cty.NilVal, err
		}
		if t.Len() > value.MaxCells {
			return value.LongColumn(t, col).WithMarks(t.WholeMarks()), nil
		}
		return value.ByRow(t, func(i int) cty.Value { return value.Cell(t, col, i) }), nil
	}
}

func rows(a *limit.Allowance) func(*tableCall) deferred {
	return func(c *tableCall) deferred {
		t := c.table(0)
		if t != nil {
			c.fail(a.Check("The rows", float64(t.Len()*len(t.Names())), limit.MaxValues, "values"))
		}
		return func() (cty.Value, error) {
			return value.ByRow(t, func(i int) cty.Value { return value.Row(t, i) }), nil
		}
	}
}

// length is also the standard one of collections and text.
func length(c *tableCall) deferred {
	v, marks := c.args[0].Unmark()
	c.marks, c.unknown = cty.NewValueMarks(marks), !v.IsKnown()
	return func() (cty.Value, error) {
		switch t := value.AsTable(v); {
		case t != nil && t.Pending:
			return cty.UnknownVal(cty.Number), nil
		case t != nil:
			return cty.NumberIntVal(int64(t.Len())).WithMarks(t.WholeMarks()), nil
		case v.Type() == cty.String:
			return stdlib.Strlen(v)
		case value.IsObject(v):
			return cty.NumberIntVal(int64(v.LengthInt())), nil
		}
		return stdlib.Length(v)
	}
}
