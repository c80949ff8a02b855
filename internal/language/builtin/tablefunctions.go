package builtin

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

type (
	deferred = func() (cty.Value, error)
	tables   = []*pipeline.Table
)

func tableFunctions() map[string]function.Function {
	return map[string]function.Function{
		"where": tableFunction(2, 2, where(true)), "where_not": tableFunction(2, 2, where(false)),
		"between":     tableFunction(4, 4, between),
		"select":      tableFunction(2, 2, reshape(tableop.Select)),
		"rename":      tableFunction(2, 2, reshape(tableop.Rename)),
		"sort_by":     tableFunction(2, 2, reshape(tableop.Sort)),
		"with_column": tableFunction(3, 4, withColumn),
		"left_join":   tableFunction(3, 3, join(true)),
		"sum_by":      tableFunction(3, 3, sumBy(false)), "mean_by": tableFunction(3, 3, sumBy(true)),
		"cell": tableFunction(2, 3, cell), "column": tableFunction(2, 2, column),
		"row":    tableFunction(1, 2, row),
		"table":  tableFunction(1, 1, makeTable),
		"length": tableFunction(1, 1, length),
	}
}

func where(keep bool) func(*tableCall) deferred {
	return func(c *tableCall) deferred {
		c.table(0)
		filter := c.filter(1)
		return c.filtered(false, func() string { return describeFilter(filter, keep) }, func(t tables) (*pipeline.Table, error) {
			if why := neverMatches(t[0], filter); why != "" && keep {
				c.marks[value.WarningMark(why)] = struct{}{}
			} else if why := filter.Misses(t[0]); why != "" {
				c.marks[value.WarningMark(why)] = struct{}{}
			}
			rows, err := tableop.Match(t[0], filter, keep)
			return t[0].Take(rows), err
		})
	}
}

func between(c *tableCall) deferred {
	c.table(0)
	name, limits := argument[string](c, 1), []float64{math.Inf(-1), math.Inf(1)}
	for i := range limits {
		if limit := argument[*float64](c, 2+i); limit != nil {
			limits[i] = *limit
		}
	}
	if limits[0] > limits[1] {
		c.marks[value.WarningMark(fmt.Sprintf("No cell can be from %v up to %v. The lower limit goes first.", limits[0], limits[1]))] = struct{}{}
	}
	condition := func() string { return describeLimits(name, limits[0], limits[1]) }
	return c.filtered(false, condition, func(t tables) (*pipeline.Table, error) { return tableop.Between(t[0], name, limits[0], limits[1]) })
}

func reshape[T any](op func(*pipeline.Table, T) (*pipeline.Table, error)) func(*tableCall) deferred {
	return func(c *tableCall) deferred {
		c.table(0)
		how := argument[T](c, 1)
		return c.derive(false, func(t tables) (*pipeline.Table, error) { return op(t[0], how) })
	}
}

func sumBy(mean bool) func(*tableCall) deferred {
	return func(c *tableCall) deferred {
		c.table(0)
		by, values := argument[[]string](c, 1), argument[[]string](c, 2)
		return c.derive(true, func(t tables) (*pipeline.Table, error) { return tableop.SumBy(t[0], by, values, mean) })
	}
}

// joinTablesOrTexts is also the standard join(separator, list).
func joinTablesOrTexts(a *limit.Allowance) func(*tableCall) deferred {
	return func(c *tableCall) deferred {
		if len(c.args) != 2 || value.AsTable(c.outer(0)) != nil {
			return join(false)(c)
		}
		separator, list := c.plain(0), c.plain(1)
		return func() (cty.Value, error) {
			texts, err := convert.Convert(list, cty.List(cty.String))
			if err != nil {
				return cty.NilVal, err
			}
			if err := a.Check("The text", limit.Size(texts)*limit.Size(separator)*limit.BytesPerValue, 4*limit.MaxValues*limit.BytesPerValue, "bytes"); err != nil {
				return cty.NilVal, err
			}
			return stdlib.Join(separator, texts)
		}
	}
}

func join(keepUnmatched bool) func(*tableCall) deferred {
	return func(c *tableCall) deferred {
		c.table(0)
		c.table(1)
		on := argument[[]string](c, 2)
		return c.derive(true, func(t tables) (*pipeline.Table, error) { return tableop.Join(t[0], t[1], on, keepUnmatched) })
	}
}

// concat is also the standard one of lists.
func concat(a *limit.Allowance) func(*tableCall) deferred {
	return func(c *tableCall) deferred {
		if first, _ := c.args[0].Unmark(); first.IsKnown() && value.IsList(first) {
			c.fail(a.CheckTotal(c.args))
			return func() (cty.Value, error) { return stdlib.Concat(c.args...) }
		}
		if !c.args[0].IsKnown() {
			c.unknown = true
			return nil
		}
		for i := range c.args {
			c.table(i)
		}
		return c.derive(false, tableop.Concat)
	}
}

func withColumn(c *tableCall) deferred {
	t, name, values, unit := c.table(0), argument[string](c, 1), c.outer(2), argument[string](c, 3)
	return func() (cty.Value, error) {
		items := slices.Repeat([]cty.Value{c.args[2]}, t.Len())
		if value.IsList(values) && !t.Pending {
			if items = values.AsValueSlice(); len(items) != t.Len() {
				return cty.NilVal, pipeline.Invalidf("", "Wrong length", "The table has %d rows, but there are %d values for %q.", t.Len(), len(items), name)
			}
		}
		out := &value.Table{Sources: t.Sources, Mixed: true, Pending: t.Pending}
		added, err := out.ColumnOfValues(name, items, c.marks)
		if err != nil {
			return cty.NilVal, err
		}
		if unit != "" {
			added.Unit = unit
		}
		out.Table, err = tableop.With(t.Table, added)
		return out.Value(), err
	}
}

func makeTable(c *tableCall) deferred {
	list := c.outer(0)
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

// neverMatches says why a filter's values can match no cell of their column, if that is so.
func neverMatches(t *pipeline.Table, filter tableop.Filter) string {
	for _, name := range slices.Sorted(maps.Keys(filter)) {
		c, values := t.Column(name), filter[name]
		if c == nil || c.Type() == pipeline.Text || t.Len() == 0 || len(values.Numbers) > 0 || len(values.Texts) == 0 {
			continue
		}
		labels := pipeline.TextColumn("", values.Texts, nil)
		possible := false
		for i, text := range values.Texts {
			_, isNumber := schema.CellNumber(&labels, i)
			possible = possible || (c.Type() == pipeline.Number && isNumber) || (c.Type() == pipeline.Bool && (text == "true" || text == "false"))
		}
		for row := 0; row < c.Len() && !possible; row++ {
			if !c.IsNull(row) {
				return fmt.Sprintf("No cell of %q can be %q, since each is a %s, such as %s.", name, values.Texts[0], c.Type(), c.Text(row))
			}
		}
	}
	return ""
}
