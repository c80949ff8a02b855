package pipeline

import "fmt"

// Cell names one cell of an input or of a stage's result.
type Cell struct {
	Table  string `json:"table"` // input.tows, or stage.fit["MA"].years
	Column string `json:"column"`
	Row    int    `json:"row"`            // from 1
	File   string `json:"file,omitempty"` // of an input
	Line   int    `json:"line,omitempty"` // in File
}

// Origins lists the cells that a cell was copied or computed from. They are no
// part of a table's hash.
func (c *Column) Origins(row int) []Cell {
	if c.lineage == nil {
		return nil
	}
	return c.lineage(row)
}

// Traced returns the column with the given origins, which are found on demand.
func (c Column) Traced(origins func(row int) []Cell) Column {
	c.lineage = origins
	return c
}

// Place is where a row came from, for an error message. A row struct with a
// field of this type gets it filled. Keep places out of results and warnings:
// those are cached, and a row may move without changing the table.
type Place struct {
	column *Column
	row    int
	ofCell bool // it is the place of one cell, and not of a whole row
}

// Place is where a row of the table came from.
func (t *Table) Place(row int) Place {
	for i := range t.columns {
		if t.columns[i].lineage != nil {
			return Place{column: &t.columns[i], row: row}
		}
	}
	return Place{row: row}
}

// Place is where a cell of the column came from.
func (c *Column) Place(row int) Place { return Place{column: c, row: row, ofCell: true} }

// String formats the place as "data/tows.csv line 14" or "row 3 of stage.dredge.index".
func (p Place) String() string {
	var cells []Cell
	if p.column != nil {
		cells = p.column.Origins(p.row)
	}
	switch {
	case len(cells) == 0:
		return fmt.Sprintf("row %d", p.row+1)
	case cells[0].File != "" && p.ofCell && p.column.Name != "" && cells[0].Column != p.column.Name: // renamed or computed
		return fmt.Sprintf("%s line %d (from its column %q)", cells[0].File, cells[0].Line, cells[0].Column)
	case cells[0].File != "":
		return fmt.Sprintf("%s line %d", cells[0].File, cells[0].Line)
	}
	return fmt.Sprintf("row %d of %s", cells[0].Row, cells[0].Table)
}
