package builtin

import (
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

func semiJoin(matched bool) func(*tableCall) deferred {
	return func(c *tableCall) deferred {
		c.table(0)
		c.table(1)
		on := argument[[]string](c, 2)
		condition := func() string {
			return words.Join(" ", words.List(on, 4), map[bool]string{false: "not"}[matched], "in", words.List(c.tables[1].Sources, 2))
		}
		return c.filtered(true, condition, func(t tables) (*pipeline.Table, error) { return tableop.SemiJoin(t[0], t[1], on, matched) })
	}
}

func crossJoin(c *tableCall) deferred {
	c.table(0)
	c.table(1)
	return c.derive(true, func(t tables) (*pipeline.Table, error) { return tableop.CrossJoin(t[0], t[1]) })
}

func pivotLonger(c *tableCall) deferred {
	c.table(0)
	names, namesTo, valuesTo := argument[[]string](c, 1), argument[string](c, 2), argument[string](c, 3)
	return c.derive(false, func(t tables) (*pipeline.Table, error) { return tableop.Longer(t[0], names, namesTo, valuesTo) })
}

func pivotWider(c *tableCall) deferred {
	t, namesFrom, valuesFrom := c.table(0), argument[string](c, 1), argument[string](c, 2)
	var fill *pipeline.Column
	if len(c.args) > 3 && c.plain(3).IsWhollyKnown() {
		one, err := (&value.Table{}).ColumnOfValues("the fill", []cty.Value{c.plain(3)}, c.marks)
		fill = &one
		c.fail(err)
	}
	if t != nil && t.Pending { // its columns are not known yet
		for _, name := range []string{namesFrom, valuesFrom} {
			if _, err := schema.Find(t.Table, name); !c.unknown {
				c.fail(err)
			}
		}
		c.unknown = true
	}
	return c.derive(true, func(t tables) (*pipeline.Table, error) { return tableop.Wider(t[0], namesFrom, valuesFrom, fill) })
}

func columnNames(c *tableCall) deferred {
	t := c.table(0)
	return func() (cty.Value, error) {
		var names []cty.Value
		for _, name := range t.Names() {
			names = append(names, cty.StringVal(name))
		}
		return cty.TupleVal(names).WithMarks(t.WholeMarks()), nil
	}
}

// distinctOf is also the standard distinct of a list, without its cost in the square of the length.
func distinctOf(c *tableCall) deferred {
	if v := c.outer(0); len(c.args) == 2 || value.AsTable(v) != nil {
		c.table(0)
		names := argument[[]string](c, 1)
		return c.derive(true, func(t tables) (*pipeline.Table, error) { return tableop.Distinct(t[0], names) })
	}
	given := c.plain(0)
	return func() (cty.Value, error) {
		list, err := convert.Convert(given, cty.List(cty.DynamicPseudoType))
		if err != nil {
			return cty.NilVal, value.WrongType("The argument", "a table, or a list of like items", given)
		} else if list.IsNull() || list.LengthInt() == 0 || !value.IsPlain(list) {
			return stdlib.Distinct(list)
		}
		var items []cty.Value
		seen := map[string]bool{}
		for _, item := range list.Elements() {
			if text, _ := value.JSON(item); !seen[string(text)] {
				items, seen[string(text)] = append(items, item), true
			}
		}
		return cty.ListVal(items), nil
	}
}
