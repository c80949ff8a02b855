package tableop

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

func find(t *pipeline.Table, names []string) ([]pipeline.Column, error) {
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

func assemble(columns []pipeline.Column) (*pipeline.Table, error) {
	t, err := pipeline.NewTable(columns...)
	if err != nil {
		return nil, pipeline.Invalidf("", "Columns do not make a table", "In the result, %v.", err)
	}
	return t, nil
}

// Select keeps the named columns.
func Select(t *pipeline.Table, names []string) (*pipeline.Table, error) {
	columns, err := find(t, names)
	if err != nil {
		return nil, err
	}
	return assemble(columns)
}

// Rename gives columns new names.
func Rename(t *pipeline.Table, oldToNew map[string]string) (*pipeline.Table, error) {
	columns := t.Columns()
	for _, old := range slices.Sorted(maps.Keys(oldToNew)) {
		c, err := schema.Find(t, old)
		if err != nil && t.Column(oldToNew[old]) != nil {
			return nil, pipeline.Invalidf("", "Missing column", "The table has no column %q to rename. Write the old name first: { %q = %q }.", old, oldToNew[old], old)
		} else if err != nil {
			return nil, err
		}
		columns[slices.Index(t.Names(), c.Name)].Name = oldToNew[old]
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
	keys, err := find(t, names)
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

func sequence(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}
