package value

import (
	"reflect"
	"slices"
	"sync"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// Table is a table as a value of the language.
type Table struct {
	*pipeline.Table
	Sources  []string    // the addresses of the inputs and results that it was made from
	Units    ColumnUnits // may be nil
	Mixed    bool        // a cell may depend on other rows or other tables, as after a join or a summary
	Pending  bool        // it depends on a stage that has not run: the columns are right, but there are no rows
	isSource bool        // it is itself an input or a stage's result
}

// The types of the values that the HCL library cannot look into.
var (
	// TableType wraps a function, so that a table is loaded only when it is first used.
	TableType = cty.Capsule("table", reflect.TypeFor[func() *Table]())
	// ModelType wraps a stage's fitted model.
	ModelType = cty.Capsule("model", reflect.TypeFor[pipeline.Model]())
)

// Value wraps the table in a value. [AsTable] is its inverse.
func (t *Table) Value() cty.Value { return cty.CapsuleVal(TableType, new(func() *Table { return t })) }

// AsTable is the table in an unmarked value, or nil.
func AsTable(v cty.Value) *Table {
	if !v.IsKnown() || v.IsNull() || v.Type() != TableType {
		return nil
	}
	get, _ := v.EncapsulatedValue().(*func() *Table)
	return (*get)()
}

// SourceTable wraps an input or a stage's result, which is the origin of its own
// cells. The cells of an input also keep their file and line. get is called once, at the first use.
// inferred has the units that the columns do not state, by name. It may be nil.
func SourceTable(get func() *pipeline.Table, inferred map[string]string, address string, isInput bool) cty.Value {
	load := sync.OnceValue(func() *Table {
		t := traceTo(get(), address, isInput)
		for name, text := range inferred {
			t.Units[name] = unit.Measure{Unit: text}.AtBest(unit.Inferred)
		}
		return t
	})
	return cty.CapsuleVal(TableType, &load)
}

func traceTo(t *pipeline.Table, address string, isInput bool) *Table {
	columns := t.Columns()
	for i, c := range columns {
		columns[i] = c.Traced(func(row int) []pipeline.Cell {
			cell := pipeline.Cell{Table: address, Column: c.Name, Row: row + 1}
			if read := c.Origins(row); isInput && len(read) > 0 {
				cell.File = read[0].File
				cell.Line = read[0].Line
			}
			return []pipeline.Cell{cell}
		})
	}
	traced, _ := pipeline.NewTable(columns...) // the same columns were already a valid table
	return &Table{Table: traced, Sources: []string{address}, Units: ColumnUnits{}, isSource: true}
}

// AddSources records more inputs and results that the table was made from.
func (t *Table) AddSources(addresses []string) {
	t.Sources = SortedDistinct(slices.Concat(t.Sources, addresses))
}

// WholeMarks are the marks of a value that depends on all of the table.
func (t *Table) WholeMarks() cty.ValueMarks {
	marks := cty.ValueMarks{}
	for _, source := range t.Sources {
		marks[TableMark(source)] = struct{}{}
	}
	return marks
}

// RowMarks are the marks of a value that depends on which rows the table has.
func (t *Table) RowMarks() cty.ValueMarks {
	marks := cty.ValueMarks{}
	for _, source := range t.Sources {
		marks[keyMark{Table: source}] = struct{}{}
	}
	return marks
}

// KeyMarks are the marks of a row that a filter selected: the columns of the
// filter. A derived table needs none, because the marks of its cells cover this.
func (t *Table) KeyMarks(filter tableop.Filter) cty.ValueMarks {
	marks := cty.ValueMarks{}
	if !t.isSource {
		return marks
	}
	for name := range filter {
		if c := t.Column(name); c != nil {
			marks[keyMark{Table: t.Sources[0], Column: c.Name}] = struct{}{}
		}
	}
	return marks
}

// CountCells counts the cells of the tables that a value contains.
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
