// Package tableop has the operations on tables, and on whole columns, behind the
// language's functions. Each operation keeps the origins of the cells. Where a result
// could be silently wrong, as with labels that differ only in case, it returns an error.
package tableop

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// NoRow stands in a list of rows for one that does not exist. Taking it gives a null.
const NoRow = -1

// The limits on a table that is larger than those it is made from.
const (
	maxCells   = 100_000_000
	maxColumns = 10_000
)

func checkSize(rows, columns int) error {
	if float64(rows)*float64(columns) > maxCells {
		return finding.TooLarge.Invalidf("", "The result would have %s rows of %s, and the limit is %s cells.\nFilter or select first.",
			words.Number(float64(rows)), words.Count(columns, "column"), words.Number(maxCells))
	}
	return nil
}

func findColumns(t *pipeline.Table, names []string) ([]pipeline.Column, error) {
	columns := make([]pipeline.Column, len(names))
	for i, name := range names {
		c, err := schema.Find(t, name)
		if err != nil {
			return nil, err
		}
		columns[i] = *c
	}
	return columns, nil
}

// assemble makes a table of columns, or explains why they make none.
func assemble(columns []pipeline.Column) (*pipeline.Table, error) {
	t, err := pipeline.NewTable(columns...)
	if err != nil {
		return nil, finding.RepeatedName.Invalidf("", "In the result, %v.\nGive each column a name of its own.", err)
	}
	return t, nil
}

// Select keeps the named columns.
func Select(t *pipeline.Table, names []string) (*pipeline.Table, error) {
	columns, err := findColumns(t, names)
	if err != nil {
		return nil, err
	}
	return assemble(columns)
}

// Rename gives columns new names.
func Rename(t *pipeline.Table, oldToNew map[string]string) (*pipeline.Table, error) {
	columns := t.Columns()
	for _, oldName := range slices.Sorted(maps.Keys(oldToNew)) {
		newName := oldToNew[oldName]
		c, err := schema.Find(t, oldName)
		if err != nil && t.Column(newName) != nil {
			return nil, finding.MissingColumn.Invalidf("", "The table has no column %q to rename.\nWrite the old name first: { %q = %q }.", oldName, newName, oldName)
		}
		if err != nil {
			return nil, err
		}
		columns[slices.Index(t.Names(), c.Name)].Name = newName
	}
	return assemble(columns)
}

// With adds a column, or replaces the one of that name.
func With(t *pipeline.Table, c pipeline.Column) (*pipeline.Table, error) {
	columns := t.Columns()
	if old := t.Column(c.Name); old != nil {
		c.Name = old.Name
		columns[slices.Index(t.Names(), old.Name)] = c
		return assemble(columns)
	}
	return assemble(append(columns, c))
}

// Sort orders the rows by the named columns, stably and with nulls last.
func Sort(t *pipeline.Table, names []string) (*pipeline.Table, error) {
	keys, err := findColumns(t, names)
	if err != nil {
		return nil, err
	}
	rows := sequence(t.Len())
	slices.SortStableFunc(rows, func(a, b int) int {
		for i := range keys {
			if order := compareCells(&keys[i], a, b); order != 0 {
				return order
			}
		}
		return 0
	})
	return t.Take(rows), nil
}

func compareCells(c *pipeline.Column, a, b int) int {
	switch {
	case c.IsNull(a) && c.IsNull(b):
		return 0
	case c.IsNull(a):
		return 1
	case c.IsNull(b):
		return -1
	case c.Type() == pipeline.Text:
		return cmp.Compare(c.Text(a), c.Text(b))
	}
	return cmp.Compare(c.Number(a), c.Number(b))
}

// sequence lists 0, 1, …, n − 1.
func sequence(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}
