package builtin

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// A table operation keeps the stated units of columns. The functions here keep the others; see [value.ColumnUnits].

// unitRule fills in the units of the result of a table function.
type unitRule func(result *value.Table)

// keepUnits gives each column the unit that it has in the first table with a column of that name.
func (c *call) keepUnits(result *value.Table) {
	for _, name := range result.Names() {
		i := slices.IndexFunc(c.tables, func(t *value.Table) bool { return t.Column(name) != nil })
		if i < 0 {
			continue
		}
		if m, ok := c.tables[i].Units[name]; ok {
			result.Units[name] = m
		}
	}
}

// selectedUnits is the rule for select and sort_by. If select drops a column of units, the amounts keep the unit that their rows share.
func (c *call) selectedUnits(result *value.Table) {
	c.keepUnits(result)
	t := c.tables[0]
	if !value.HasUnitColumn(t.Table) || value.HasUnitColumn(result.Table) {
		return
	}
	for _, name := range result.Names() {
		t.Units.CheckRowUnits(c.warnings(), t.Table, name, nil)
		if m := t.RowUnitsByLabel(t.Column(name), nil)[""]; m.Unit != "" {
			result.Units[name] = m
		}
	}
}

// renamedUnits is the rule for rename. A column keeps the unit that its old name gave it.
func (c *call) renamedUnits(result *value.Table) {
	t := c.tables[0]
	names := result.Names()
	c.keepUnits(result)
	for i, old := range t.Columns() {
		if names[i] == old.Name {
			continue
		}
		delete(result.Units, names[i])
		if !t.Units.IsPlain(&old) {
			result.Units.Record(c.warnings(), names[i], t.Units.Of(&old), false)
		}
	}
}

// stackedUnits is the rule for concat.
func (c *call) stackedUnits(result *value.Table) {
	for _, name := range result.Names() {
		isNotPlain := func(t *value.Table) bool { return t.Column(name) != nil && !t.Units.IsPlain(t.Column(name)) }
		if slices.ContainsFunc(c.tables, isNotPlain) {
			result.Units[name] = c.sharedUnit(fmt.Sprintf("Column %q combines", name), name)
		}
	}
}

// sharedUnit is the unit of the columns that have a name in all the tables. It warns if their units conflict.
func (c *call) sharedUnit(what, name string) unit.Measure {
	var units []unit.Measure
	for _, t := range c.tables {
		if column := t.Column(name); column != nil {
			units = append(units, t.Units.Of(column))
		}
	}
	shared, conflict := unit.Shared(units...)
	conflict.Warn(c.warnings(), what)
	return shared
}

// longerUnits is the rule for pivot_longer, which puts the cells of some columns into one.
func (c *call) longerUnits(names []string, valuesTo string) unitRule {
	return func(result *value.Table) {
		t := c.tables[0]
		c.keepUnits(result)
		var units []unit.Measure
		for _, name := range names {
			units = append(units, t.Units.Of(t.Column(name)))
		}
		shared, conflict := unit.OfColumn(units...)
		conflict.Warn(c.warnings(), fmt.Sprintf("Column %q combines", valuesTo))
		result.Units.Record(c.warnings(), valuesTo, shared, false)
	}
}

// widerUnits is the rule for pivot_wider. The new columns have the unit of the column or the rows that give their cells.
func (c *call) widerUnits(namesFrom, valuesFrom string) unitRule {
	return func(result *value.Table) {
		t := c.tables[0]
		c.keepUnits(result)
		ofRows := t.RowUnitsByLabel(t.Column(valuesFrom), t.Column(namesFrom))
		firstNew := len(t.Names()) - 2 // the two columns that were read are gone
		for _, name := range result.Names()[firstNew:] {
			delete(result.Units, name)
			if m := cmp.Or(ofRows[name], t.Units.Of(t.Column(valuesFrom))); m.Unit != "" {
				result.Units.Record(c.warnings(), name, m, false)
			}
		}
	}
}

// checkComparedUnit warns if the marked value that a column is compared with is in another unit.
func (c *call) checkComparedUnit(t *value.Table, name string, wanted cty.Value) {
	if t != nil && t.Column(name) != nil {
		value.CheckCompared(c.warnings(), "The filter on "+name+" compares", t.Units.Of(t.Column(name)), wanted)
	}
}

// checkRowUnits warns if columns of the first table, whose rows are t, are summarised across rows in different units.
func (c *call) checkRowUnits(t *pipeline.Table, by, columns []string) {
	if !value.HasUnitColumn(t) {
		return
	}
	grouping, err := tableop.GroupBy(t, by)
	if err != nil { // the summary reports it
		return
	}
	for _, name := range columns {
		c.tables[0].Units.CheckRowUnits(c.warnings(), t, name, grouping.Groups)
	}
}
