package value

import (
	"reflect"
	"sync"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// CountCells counts the cells of the tables that a value holds.
func CountCells(v cty.Value) (cells float64) {
	if v == cty.NilVal {
		return 0
	}
	visit(v, func(inner cty.Value, _ cty.ValueMarks) {
		if t := AsTable(inner); t != nil {
			cells += float64(t.Len() * len(t.Names()))
		}
	})
	return cells
}

// LongColumn lists the cells of a long column. Its origin is the table, and a mark on every
// cell would slow all that follows, so only the first of those that errors tend to be about get their place.
func LongColumn(t *Table, c *pipeline.Column) cty.Value {
	var marked [3]int
	return ByRow(t, func(row int) cty.Value {
		v, sort := PlainCell(c, row), 0
		if !c.IsNull(row) {
			x, isNumber := schema.CellNumber(c, row)
			if sort = 1; isNumber && x > 0 {
				return v
			} else if isNumber {
				sort = 2
			}
		}
		if marked[sort]++; marked[sort] > MaxCells {
			return v
		}
		return v.Mark(&CellMark{Cells: c.Origins(row), held: v, placeOnly: true})
	})
}

// Table is a table as an HCL value.
type Table struct {
	*pipeline.Table
	Sources []string // addresses of the inputs and results that it was made from
	Mixed   bool     // cells of one row may come from different sources
	root    bool     // it is an input or a result as it stands
	Pending bool     // a result still to come: the columns are right, but there are no rows
}

var (
	TableType = cty.Capsule("table", reflect.TypeFor[func() *Table]()) // made when it is first used
	ModelType = cty.Capsule("model", reflect.TypeFor[pipeline.Model]())
)

func (t *Table) Value() cty.Value { return cty.CapsuleVal(TableType, new(func() *Table { return t })) }

// AsTable is the table in an unmarked value, or nil.
func AsTable(v cty.Value) *Table {
	if !v.IsKnown() || v.IsNull() || v.Type() != TableType {
		return nil
	}
	get, _ := v.EncapsulatedValue().(*func() *Table)
	return (*get)()
}

// WholeMarks are the marks of a value that depends on all of the table.
func (t *Table) WholeMarks() cty.ValueMarks {
	marks := cty.ValueMarks{}
	for _, source := range t.Sources {
		marks[TableMark(source)] = struct{}{}
	}
	return marks
}

// SourceTable is a table as the origin of its own cells. An input's keep their file and line.
func SourceTable(get func() *pipeline.Table, address string, isInput bool) cty.Value {
	return cty.CapsuleVal(TableType, new(sync.OnceValue(func() *Table { return traceTo(get(), address, isInput) })))
}

func traceTo(t *pipeline.Table, address string, isInput bool) *Table {
	columns := t.Columns()
	for i, c := range columns {
		columns[i] = c.Traced(func(row int) []pipeline.Cell {
			cell := pipeline.Cell{Table: address, Column: c.Name, Row: row + 1}
			if read := c.Origins(row); isInput && len(read) > 0 {
				cell.File, cell.Line = read[0].File, read[0].Line
			}
			return []pipeline.Cell{cell}
		})
	}
	traced, _ := pipeline.NewTable(columns...) // they made a table before
	return &Table{Table: traced, Sources: []string{address}, root: true}
}

// RowMarks are the marks of a value that depends on which rows the table has.
func (t *Table) RowMarks() cty.ValueMarks {
	marks := cty.ValueMarks{}
	for _, source := range t.Sources {
		marks[keyMark{Table: source}] = struct{}{}
	}
	return marks
}

// KeyMarks are the marks of a row that a filter picked. A derived table's cells say this themselves.
func (t *Table) KeyMarks(filter tableop.Filter) cty.ValueMarks {
	marks := cty.ValueMarks{}
	for name := range filter {
		if c := t.Column(name); t.root && c != nil {
			marks[keyMark{t.Sources[0], c.Name}] = struct{}{}
		}
	}
	return marks
}

// ByRow lists a value for each row. The list's length depends on which rows there are.
func ByRow(t *Table, value func(row int) cty.Value) cty.Value {
	if t.Pending {
		return cty.DynamicVal
	}
	items := make([]cty.Value, t.Len())
	for i := range items {
		items[i] = value(i)
	}
	if len(items) == 0 {
		return cty.EmptyTupleVal.WithMarks(t.WholeMarks())
	}
	return cty.ListVal(items).WithMarks(t.RowMarks())
}

// Cell is a cell, marked with its origins.
func Cell(t *Table, c *pipeline.Column, row int) cty.Value {
	v := PlainCell(c, row)
	mark := &CellMark{Cells: c.Origins(row), Unit: c.Unit, held: v, derived: !t.root}
	if c.Type() == pipeline.Number && !c.IsNull(row) {
		mark.Value = c.Number(row)
	}
	if t.Mixed {
		v = v.WithMarks(t.RowMarks())
	}
	return v.Mark(mark)
}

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

func Row(t *Table, row int) cty.Value {
	cells := map[string]cty.Value{}
	for _, c := range t.Columns() {
		cells[c.Name] = Cell(t, &c, row)
	}
	return cty.ObjectVal(cells)
}
