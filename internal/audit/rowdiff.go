package audit

import (
	"slices"
	"strconv"

	"github.com/pecten-engine/pecten/internal/schema/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// TableDiff is how a table changed.
type TableDiff struct {
	ColumnsAdded   []string     `json:"columns_added,omitempty"`
	ColumnsRemoved []string     `json:"columns_removed,omitempty"`
	RowsAdded      []Row        `json:"rows_added,omitempty"`
	RowsRemoved    []Row        `json:"rows_removed,omitempty"`
	Cells          []CellChange `json:"cells_altered,omitempty"`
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

// DiffTables sets aside the rows that both tables have, wherever they stand. It
// pairs the rest by their leading key columns, or without a key by position.
func DiffTables(a, b *pipeline.Table) TableDiff {
	var d TableDiff
	var before, after []pipeline.Column
	for _, c := range b.Columns() {
		if old := a.Column(c.Name); old != nil {
			before, after = append(before, *old), append(after, c)
		} else {
			d.ColumnsAdded = append(d.ColumnsAdded, c.Name)
		}
	}
	for _, name := range a.Names() {
		if b.Column(name) == nil {
			d.ColumnsRemoved = append(d.ColumnsRemoved, name)
		}
	}

	removed, added := make([]int, a.Len()), make([]int, b.Len())
	for _, rows := range [][]int{removed, added} {
		for i := range rows {
			rows[i] = i
		}
	}
	byCells := func(columns []pipeline.Column) func(int) string {
		return func(row int) string { return tableop.RowKey(columns, row) }
	}
	removed, added = pairOff(removed, added, byCells(before), byCells(after), func(int, int) {})

	n := max(keyLength(before), keyLength(after))
	keyBefore, keyAfter := byCells(before[:n]), byCells(after[:n])
	if n == 0 {
		keyBefore, keyAfter = strconv.Itoa, strconv.Itoa
	}
	removed, added = pairOff(removed, added, keyBefore, keyAfter, func(i, j int) {
		for k := range after {
			if was, is := before[k].Text(i), after[k].Text(j); was != is {
				d.Cells = append(d.Cells, CellChange{j + 1, tableop.DescribeRow(after[:n], j), after[k].Name, was, is})
			}
		}
	})
	for _, row := range removed {
		d.RowsRemoved = append(d.RowsRemoved, Row{row + 1, tableop.DescribeRow(before, row)})
	}
	for _, row := range added {
		d.RowsAdded = append(d.RowsAdded, Row{row + 1, tableop.DescribeRow(after, row)})
	}
	return d
}

func keyLength(columns []pipeline.Column) int {
	t, err := pipeline.NewTable(columns...)
	if err != nil {
		return 0
	}
	return len(tableop.Key(t))
}

// pairOff matches rows with equal keys one to one, and returns those left over.
func pairOff(a, b []int, keyA, keyB func(row int) string, matched func(i, j int)) (restA, restB []int) {
	waiting, taken := make(map[string][]int, len(a)), map[int]bool{}
	for _, i := range a {
		key := keyA(i)
		waiting[key] = append(waiting[key], i)
	}
	for _, j := range b {
		key := keyB(j)
		if len(waiting[key]) == 0 {
			restB = append(restB, j)
			continue
		}
		matched(waiting[key][0], j)
		taken[waiting[key][0]], waiting[key] = true, waiting[key][1:]
	}
	return slices.DeleteFunc(a, func(i int) bool { return taken[i] }), restB
}
