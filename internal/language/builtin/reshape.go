package builtin

import (
	"fmt"
	"maps"
	"slices"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// rearrange defines select or sort_by, whose arguments are (table, columns).
func rearrange(op func(*pipeline.Table, []string) (*pipeline.Table, error)) definition {
	return func(c *call) computation {
		c.table(0)
		names := argument[[]string](c, 1)
		return c.deriveWithUnits(rowsKept, c.selectedUnits, func(t []*pipeline.Table) (*pipeline.Table, error) { return op(t[0], names) })
	}
}

// rename is rename(table, { old = "new" }).
func rename(c *call) computation {
	c.table(0)
	oldToNew := argument[map[string]string](c, 1)
	return c.deriveWithUnits(rowsKept, c.renamedUnits, func(t []*pipeline.Table) (*pipeline.Table, error) {
		return tableop.Rename(t[0], oldToNew)
	})
}

// aggregate defines sum_by or mean_by, whose arguments are (table, keys, columns).
func aggregate(op func(t *pipeline.Table, by, columns []string) (*pipeline.Table, error)) definition {
	return func(c *call) computation {
		c.table(0)
		by := argument[[]string](c, 1)
		c.useAsKeys(by...)
		columns := argument[[]string](c, 2)
		return c.derive(rowsMixed, func(t []*pipeline.Table) (*pipeline.Table, error) {
			tableop.CheckGroupKeys(c.warnings(), t[0], by)
			c.checkRowUnits(t[0], by, columns)
			return op(t[0], by, columns)
		})
	}
}

type joinOperation func(left, right *pipeline.Table, on []string) (*pipeline.Table, error)

// join defines a join, whose arguments are (left, right, keys).
func join(op joinOperation) definition {
	return func(c *call) computation {
		c.table(0)
		c.table(1)
		on := argument[[]string](c, 2)
		c.useAsKeys(on...)
		return c.derive(rowsMixed, c.joining(op, on))
	}
}

// joining applies a join to the call's two tables, and warns of keys that may match by mistake.
func (c *call) joining(op joinOperation, on []string) operation {
	return func(t []*pipeline.Table) (*pipeline.Table, error) {
		for _, key := range on {
			c.sharedUnit(fmt.Sprintf("The key %q compares", key), key)
		}
		tableop.CheckJoinKeys(c.warnings(), t[0], t[1], on)
		return op(t[0], t[1], on)
	}
}

// joinTablesOrTexts defines both join(left, right, keys) and the library's join(separator, list).
func joinTablesOrTexts(a *limit.Allowance) definition {
	return func(c *call) computation {
		if len(c.args) != 2 || value.AsTable(c.unmarked(0)) != nil {
			return join(tableop.Join)(c)
		}
		separator := c.plainValue(0)
		list := c.plainValue(1)
		return func() (cty.Value, error) {
			texts, err := convert.Convert(list, cty.List(cty.String))
			if err != nil {
				return cty.NilVal, err
			}
			if err := a.CheckJoin(separator, texts); err != nil {
				return cty.NilVal, err
			}
			return stdlib.Join(separator, texts)
		}
	}
}

func crossJoin(c *call) computation {
	c.table(0)
	c.table(1)
	return c.derive(rowsMixed, func(t []*pipeline.Table) (*pipeline.Table, error) { return tableop.CrossJoin(t[0], t[1]) })
}

// concat defines both the concat of tables and the library's concat of lists.
func concat(a *limit.Allowance) definition {
	return func(c *call) computation {
		first, _ := c.args[0].Unmark()
		if !first.IsKnown() {
			c.unknown = true
			return nil
		}
		if value.IsList(first) {
			c.fail(a.CheckTotal(c.args))
			return func() (cty.Value, error) { return stdlib.Concat(c.args...) }
		}
		for i := range c.args {
			c.table(i)
		}
		return c.deriveWithUnits(rowsKept, c.stackedUnits, tableop.Concat)
	}
}

// distinct is distinct(table), distinct(table, columns) or distinct(list).
func distinct(c *call) computation {
	if first := c.unmarked(0); len(c.args) == 1 && value.AsTable(first) == nil {
		list, marks := c.args[0].UnmarkDeep()
		maps.Copy(c.marks, marks) // with the units of the items
		return func() (cty.Value, error) { return distinctItems(list) }
	}
	c.table(0)
	names := argument[[]string](c, 1)
	c.useAsKeys(names...)
	return c.derive(rowsMixed, func(t []*pipeline.Table) (*pipeline.Table, error) {
		tableop.CheckRowLabels(c.warnings(), t[0], names)
		return tableop.Distinct(t[0], names)
	})
}

// withColumn is with_column(table, name, values, unit). values is a list, or one value for every row.
func withColumn(c *call) computation {
	t := c.table(0)
	name := argument[string](c, 1)
	values := c.unmarked(2)
	stated := argument[string](c, 3)
	return func() (cty.Value, error) {
		items := slices.Repeat([]cty.Value{c.args[2]}, t.Len())
		if value.IsList(values) && !t.Pending {
			list, _ := value.WithUnitsOnItems(c.args[2]).Unmark()
			items = list.AsValueSlice()
		}
		if len(items) != t.Len() {
			return cty.NilVal, finding.ConflictingArguments.Invalidf("", "The table has %d rows, but there are %d values for %q.\nGive one value for each row, or a single value.", t.Len(), len(items), name)
		}
		out := &value.Table{Sources: t.Sources, Units: value.ColumnUnits{}, Mixed: true, Pending: t.Pending}
		maps.Copy(out.Units, t.Units)
		added, err := out.ColumnOfValues(name, items, c.marks)
		if err != nil {
			return cty.NilVal, err
		}
		if stated != "" {
			added.WithMeasure(unit.Measure{Unit: stated})
		}
		if out.Table, err = tableop.With(t.Table, added.Column); err != nil {
			return cty.NilVal, err
		}
		out.Units.Record(c.warnings(), out.Column(name).Name, added.Measure(), t.Column(name) != nil)
		return out.Value(), nil
	}
}

// pivotLonger is pivot_longer(table, columns, names_to, values_to).
func pivotLonger(c *call) computation {
	c.table(0)
	names := argument[[]string](c, 1)
	namesTo := argument[string](c, 2)
	valuesTo := argument[string](c, 3)
	return c.deriveWithUnits(rowsKept, c.longerUnits(names, valuesTo), func(t []*pipeline.Table) (*pipeline.Table, error) {
		return tableop.Longer(t[0], names, namesTo, valuesTo)
	})
}

// pivotWider is pivot_wider(table, names_from, values_from), with an optional value for absent cells.
func pivotWider(c *call) computation {
	t := c.table(0)
	namesFrom := argument[string](c, 1)
	valuesFrom := argument[string](c, 2)
	var fill *pipeline.Column
	if len(c.args) > 3 {
		if given := c.plainValue(3); given.IsWhollyKnown() {
			column, err := (&value.Table{}).ColumnOfValues("the fill", []cty.Value{given}, c.marks)
			c.fail(err)
			if err == nil {
				fill = &column.Column
			}
		}
	}
	// The result's columns come from the rows, so for a pending table only the arguments can be checked.
	if t != nil && t.Pending && !c.unknown {
		for _, name := range []string{namesFrom, valuesFrom} {
			_, err := schema.Find(t.Table, name)
			c.fail(err)
		}
		c.unknown = true
	}
	return c.deriveWithUnits(rowsMixed, c.widerUnits(namesFrom, valuesFrom), func(t []*pipeline.Table) (*pipeline.Table, error) {
		tableop.CheckRowLabels(c.warnings(), t[0], tableop.OtherColumns(t[0], []string{namesFrom, valuesFrom}))
		return tableop.Wider(t[0], namesFrom, valuesFrom, fill)
	})
}
