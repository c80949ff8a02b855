package audit

import (
	"cmp"
	"fmt"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// TableDiff is how a table changed.
type TableDiff struct {
	ColumnsAdded   []string       `json:"columns_added,omitempty"`
	ColumnsRemoved []string       `json:"columns_removed,omitempty"`
	ColumnsAltered []ColumnChange `json:"columns_altered,omitempty"`
	RowsAdded      []Row          `json:"rows_added,omitempty"`
	RowsRemoved    []Row          `json:"rows_removed,omitempty"`
	Cells          []CellChange   `json:"cells_altered,omitempty"`
}

// ColumnChange is a column that has another unit or another type.
type ColumnChange struct {
	Column   string `json:"column"`
	Property string `json:"property"` // unit or type
	Old      string `json:"old"`      // empty for no unit
	New      string `json:"new"`
}

// String formats the change as "unit of weight g -> oz".
func (c ColumnChange) String() string {
	return words.Printable(fmt.Sprintf("%s of %s %s -> %s", c.Property, c.Column, cmp.Or(c.Old, "none"), cmp.Or(c.New, "none")))
}

// Row is a row that only one of two tables has.
type Row struct {
	Row   int    `json:"row"` // from 1
	Cells string `json:"cells"`
}

// CellChange is a cell that differs. A null is empty.
type CellChange struct {
	Row    int    `json:"row"` // in the later table, from 1
	Key    string `json:"key,omitempty"`
	Column string `json:"column"`
	Old    string `json:"old"`
	New    string `json:"new"`
}

// DiffTables lists the columns, rows and cells that differ.
func DiffTables(a, b *pipeline.Table) TableDiff {
	var d TableDiff
	for _, name := range b.Names() {
		if a.Column(name) == nil {
			d.ColumnsAdded = append(d.ColumnsAdded, name)
		}
	}
	for _, name := range a.Names() {
		if b.Column(name) == nil {
			d.ColumnsRemoved = append(d.ColumnsRemoved, name)
		}
	}
	m := matchRows(a, b)
	d.ColumnsAltered = m.alteredColumns()
	for _, row := range m.revised {
		for k, c := range m.after {
			before, after := m.before[k].Text(m.earlierRow[row]), c.Text(row)
			if before != after {
				key := tableop.DescribeRow(pick(m.after, m.key), row)
				d.Cells = append(d.Cells, CellChange{Row: row + 1, Key: key, Column: c.Name, Old: before, New: after})
			}
		}
	}
	for _, row := range m.removed {
		d.RowsRemoved = append(d.RowsRemoved, Row{row + 1, tableop.DescribeRow(m.before, row)})
	}
	for _, row := range m.added {
		d.RowsAdded = append(d.RowsAdded, Row{row + 1, tableop.DescribeRow(m.after, row)})
	}
	return d
}

// alteredColumns compares the units and the types of the columns that both tables have.
func (m *matching) alteredColumns() (changes []ColumnChange) {
	for k, after := range m.after {
		before := m.before[k]
		if before.Unit != after.Unit {
			changes = append(changes, ColumnChange{Column: after.Name, Property: "unit", Old: before.Unit, New: after.Unit})
		}
		if before.Type() != after.Type() {
			changes = append(changes, ColumnChange{Column: after.Name, Property: "type", Old: string(before.Type()), New: string(after.Type())})
		}
	}
	return changes
}
