package value

import (
	"cmp"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// Some tables give the unit of each row in a column named unit or units. It applies to the
// amounts as they were read. A computed column may have been converted, so it does not apply there.

// IsPlain reports whether a column has no unit and was not computed.
func (u ColumnUnits) IsPlain(c *pipeline.Column) bool {
	_, hasEntry := u[c.Name]
	return !hasEntry && u.Of(c).Unit == ""
}

// unitColumn is the column of a table that may give the unit of each row, or nil.
func unitColumn(t *pipeline.Table) *pipeline.Column {
	if t == nil {
		return nil
	}
	c := cmp.Or(t.Column("unit"), t.Column("units"))
	if c == nil || c.Type() != pipeline.Text {
		return nil
	}
	return c
}

// HasUnitColumn reports whether a table has a column that may give the unit of each row.
func HasUnitColumn(t *pipeline.Table) bool { return unitColumn(t) != nil }

// rowUnits returns the function that gives the unit of each cell of a column, or nil if the table has none for it.
func (u ColumnUnits) rowUnits(t *pipeline.Table, c *pipeline.Column) func(row int) unit.Measure {
	labels := unitColumn(t)
	if labels == nil || c.Type() != pipeline.Number || !u.IsPlain(c) {
		return nil
	}
	return func(row int) unit.Measure {
		symbol := unitInCell(labels.Text(row))
		if symbol == "" || c.IsNull(row) || !isAmount(t, c.Name, labels.Name, symbol) {
			return unit.Measure{}
		}
		return unit.Measure{Unit: symbol, Basis: unit.Inferred}
	}
}

// rowsByUnit groups the rows of a column by the units that the table's column of units gives them.
func (t *Table) rowsByUnit(c *pipeline.Column) map[unit.Measure][]int {
	unitOf := t.Units.rowUnits(t.Table, c)
	if unitOf == nil {
		return nil
	}
	rows := map[unit.Measure][]int{}
	for row := range c.Len() {
		m := unitOf(row)
		rows[m] = append(rows[m], row)
	}
	delete(rows, unit.Measure{})
	return rows
}

// RowUnitsByLabel gives, for each label, the unit that the table's column of units gives to all its cells of c.
// A label whose cells differ in unit has none. If labels is nil, every row has the label "".
func (t *Table) RowUnitsByLabel(c, labels *pipeline.Column) map[string]unit.Measure {
	unitOf := t.Units.rowUnits(t.Table, c)
	if unitOf == nil {
		return nil
	}
	units := map[string]unit.Measure{}
	for row := range c.Len() {
		label := ""
		if labels != nil {
			label = labels.Text(row)
		}
		switch earlier, isSeen := units[label]; {
		case c.IsNull(row):
		case !isSeen:
			units[label] = unitOf(row)
		case earlier != unitOf(row):
			units[label] = unit.Measure{}
		}
	}
	return units
}

// isAmount reports whether a unit in the column of labels applies to the named column. It applies to
// the columns whose names suit it or, if there are none, to the columns beside the labels.
func isAmount(t *pipeline.Table, name, labels, symbol string) bool {
	suits := func(name string) bool { return namesAmountIn([2]string{name, symbol}) }
	if suits(name) {
		return true
	}
	names := t.Names()
	distance := slices.Index(names, name) - slices.Index(names, labels)
	isKey := slices.Contains([]string{"year", "quarter", "month", "age"}, name)
	return (distance == 1 || distance == -1) && !isKey && !slices.ContainsFunc(names, suits)
}

var (
	unitInCell    = unit.Cached(schema.CellUnit)
	namesAmountIn = unit.Cached(func(nameAndUnit [2]string) bool { return schema.NamesAmountIn(nameAndUnit[0], nameAndUnit[1]) })
)

// CheckRowUnits warns if a column has numbers in two units in one group of rows, by the
// table's column of units. If groups is nil, all the rows are one group.
func (u ColumnUnits) CheckRowUnits(to finding.Sink, t *pipeline.Table, name string, groups [][]int) {
	c := t.Column(name)
	if c == nil {
		return
	}
	unitOf := u.rowUnits(t, c)
	if unitOf == nil {
		return
	}
	if groups == nil {
		groups = [][]int{allRows(t)}
	}
	for _, rows := range groups {
		var first unit.Measure
		firstRow := 0
		for _, row := range rows {
			m := unitOf(row).AtBest(unit.Assumed)
			switch {
			case m.Unit == "" || c.Number(row) == 0:
			case first.Unit == "":
				first, firstRow = m, row
			case m.Conflicts(first):
				unit.Mismatch.About(c.Name).Warnf(to, "Column %q is in %s at %v, but in %s at %v. Nothing is converted, so the result is wrong.\n"+
					"Convert the rows first, as in mutate(t, { %[1]s = %[6]s == %[7]q ? convert(%[1]s, %[4]q, %[2]q) : %[1]s }).",
					c.Name, first.Unit, c.Place(firstRow), m.Unit, c.Place(row), unitColumn(t).Name, unitColumn(t).Text(row))
				return
			}
		}
	}
}

func allRows(t *pipeline.Table) []int {
	rows := make([]int, t.Len())
	for row := range rows {
		rows[row] = row
	}
	return rows
}

// CheckAllRowUnits is [ColumnUnits.CheckRowUnits] for a stage that may read any column. It checks
// nothing if some column may contain the converted amounts, since the stage may read only that one.
func (t *Table) CheckAllRowUnits(to finding.Sink) {
	labels := unitColumn(t.Table)
	if labels == nil || t.Len() == 0 {
		return
	}
	mayBeConverted := func(c pipeline.Column) bool {
		m := t.Units.Of(&c)
		isComparable := m.Unit == "" || unit.AreComparable(m.Unit, unitInCell(labels.Text(0)))
		return c.Type() == pipeline.Number && !t.Units.IsPlain(&c) && isComparable
	}
	if slices.ContainsFunc(t.Columns(), mayBeConverted) {
		return
	}
	for _, name := range t.Names() {
		t.Units.CheckRowUnits(to, t.Table, name, nil)
	}
}
