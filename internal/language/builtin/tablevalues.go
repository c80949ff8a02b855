package builtin

import (
	"maps"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
)

// cell is cell(table, column, filter), where the filter must select one row, and the cell must not be null.
func cell(c *call) computation {
	t := c.table(0)
	name := argument[string](c, 1)
	filter := c.filter(2)
	return func() (cty.Value, error) {
		col, err := schema.Find(t.Table, name)
		if err != nil {
			return cty.NilVal, err
		}
		i, err := onlyRow(t, filter)
		if err != nil || t.Pending {
			return cty.DynamicVal, err
		}
		if col.IsNull(i) {
			return cty.NilVal, finding.EmptyCell.Invalidf("", "%v, column %q is null, and a null is never a zero.\nTo accept one, write row(…).%s.", col.Place(i), name, name)
		}
		return value.Cell(t, col, i).WithMarks(t.KeyMarks(filter)), nil
	}
}

// row is row(table, filter), where the filter must select one row.
func row(c *call) computation {
	t := c.table(0)
	filter := c.filter(1)
	return func() (cty.Value, error) {
		i, err := onlyRow(t, filter)
		if err != nil || t.Pending {
			return cty.DynamicVal, err
		}
		return value.Row(t, i).WithMarks(t.KeyMarks(filter)), nil
	}
}

// onlyRow finds the one row that a filter selects. For a pending table it only checks the filter's columns.
func onlyRow(t *value.Table, filter tableop.Filter) (int, error) {
	if t.Pending {
		_, err := tableop.Match(t.Table, filter)
		return tableop.NoRow, err
	}
	name := "The table"
	if len(t.Sources) > 0 {
		name += " from " + words.List(t.Sources, 3)
	}
	return tableop.One(t.Table, name, filter)
}

// column is column(table, name), which lists the cells.
func column(c *call) computation {
	t := c.table(0)
	name := argument[string](c, 1)
	return func() (cty.Value, error) {
		col, err := schema.Find(t.Table, name)
		if err != nil {
			return cty.NilVal, err
		}
		return value.Column(t, col), nil
	}
}

// rows defines rows(table), which lists the rows as objects.
func rows(a *limit.Allowance) definition {
	return func(c *call) computation {
		t := c.table(0)
		if t != nil {
			c.fail(a.Check("The rows", float64(t.Len()*len(t.Names())), limit.MaxValues, "values"))
		}
		return func() (cty.Value, error) { return value.Rows(t), nil }
	}
}

// columnNames is columns(table).
func columnNames(c *call) computation {
	t := c.table(0)
	return func() (cty.Value, error) {
		var names []cty.Value
		for _, name := range t.Names() {
			names = append(names, cty.StringVal(name))
		}
		return cty.TupleVal(names).WithMarks(t.WholeMarks()), nil
	}
}

// length counts the rows of a table, the items of a collection or the characters of a text.
func length(c *call) computation {
	v := c.partlyKnown(0)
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

// makeTable is table(list of objects).
func makeTable(c *call) computation {
	list := c.unmarked(0)
	return func() (cty.Value, error) {
		if !value.IsList(list) {
			return cty.NilVal, value.WrongType("The argument", "a list of objects", list)
		}
		t, marks, err := value.TableOfObjects(list)
		if err != nil {
			return cty.NilVal, err
		}
		maps.Copy(c.marks, marks)
		return t.Value(), nil
	}
}
