package value

import (
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// Cell returns a cell of one of the table's columns, marked with its origins and its unit.
func Cell(t *Table, c *pipeline.Column, row int) cty.Value {
	v := PlainCell(c, row)
	marks := cty.ValueMarks{}
	if t.Mixed {
		marks = t.RowMarks()
	}
	marks[&cellMark{cells: c.Origins(row), original: v, derived: !t.isSource, aliases: c.Aliases()}] = struct{}{}
	m := t.Units.Of(c)
	if unitOf := t.Units.rowUnits(t.Table, c); unitOf != nil {
		m = unitOf(row)
	}
	if m.Unit != "" && IsNumber(v) {
		marks[&unitMark{Measure: m, number: c.Number(row)}] = struct{}{}
	}
	return v.WithMarks(marks)
}

// PlainCell returns a cell without marks.
func PlainCell(c *pipeline.Column, row int) cty.Value {
	typ := cty.Number
	switch c.Type() {
	case pipeline.Text:
		typ = cty.String
	case pipeline.Bool:
		typ = cty.Bool
	}
	switch {
	case c.IsNull(row):
		return cty.NullVal(typ)
	case typ == cty.String:
		return cty.StringVal(c.Text(row))
	case typ == cty.Bool:
		return cty.BoolVal(c.Number(row) != 0)
	}
	return FromFloat(c.Number(row))
}

// Row returns a row as an object of marked cells.
func Row(t *Table, row int) cty.Value {
	cells := map[string]cty.Value{}
	for _, c := range t.Columns() {
		cells[c.Name] = Cell(t, &c, row)
	}
	return cty.ObjectVal(cells)
}

// PlainRow is [Row] without marks. It saves the work of tracing each cell.
func PlainRow(t *Table, row int) cty.Value {
	cells := map[string]cty.Value{}
	for _, c := range t.Columns() {
		cells[c.Name] = PlainCell(&c, row)
	}
	return cty.ObjectVal(cells)
}

// Rows lists all the rows as objects.
func Rows(t *Table) cty.Value {
	return listByRow(t, func(row int) cty.Value { return Row(t, row) })
}

// Column lists the cells of one of the table's columns.
func Column(t *Table, c *pipeline.Column) cty.Value {
	if t.Len() > maxListedCells {
		marks := t.WholeMarks()
		if m := t.Units.Of(c); m.Unit != "" && c.Type() == pipeline.Number {
			marks[columnUnitMark(m, c)] = struct{}{}
		}
		for m, rows := range t.rowsByUnit(c) {
			marks[columnUnitMark(m, new(c.Take(rows)))] = struct{}{}
		}
		return longColumn(t, c).WithMarks(marks)
	}
	return listByRow(t, func(row int) cty.Value { return Cell(t, c, row) })
}

// longColumn lists the cells of a column whose origin is the whole table. A mark on
// every cell would slow all later steps. So only the cells that tend to cause errors get
// their place, and only the first of each sort: empty, not a number, or not positive.
func longColumn(t *Table, c *pipeline.Column) cty.Value {
	var empty, notNumber, notPositive int
	return listByRow(t, func(row int) cty.Value {
		v := PlainCell(c, row)
		count := &empty
		if !c.IsNull(row) {
			x, isNumber := schema.CellNumber(c, row)
			switch {
			case !isNumber:
				count = &notNumber
			case x > 0:
				return v
			default:
				count = &notPositive
			}
		}
		*count++
		if *count > maxListedCells {
			return v
		}
		return v.Mark(&cellMark{cells: c.Origins(row), original: v, placeOnly: true})
	})
}

// listByRow lists a value for each row. The list is marked too, because its length depends on which rows there are.
func listByRow(t *Table, item func(row int) cty.Value) cty.Value {
	if t.Pending {
		return cty.DynamicVal
	}
	items := make([]cty.Value, t.Len())
	for i := range items {
		items[i] = item(i)
	}
	if len(items) == 0 {
		return cty.EmptyTupleVal.WithMarks(t.WholeMarks())
	}
	return cty.ListVal(items).WithMarks(t.RowMarks())
}
