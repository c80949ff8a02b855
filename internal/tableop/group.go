package tableop

import (
	"github.com/pecten-engine/pecten/pipeline"
)

// Groups lists the rows that share their cells in the key columns, in order of
// first appearance.
func Groups(keys []pipeline.Column, n int) [][]int {
	var groups [][]int
	index := map[string]int{}
	for row := range n {
		key := RowKey(keys, row)
		g, ok := index[key]
		if !ok {
			g, index[key], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[g] = append(groups[g], row)
	}
	return groups
}

// SumBy gives a row for each group, with the sums or the means of the value
// columns. A null makes its group's result null.
func SumBy(t *pipeline.Table, by, values []string, mean bool) (*pipeline.Table, error) {
	g, err := GroupBy(t, by)
	if err != nil {
		return nil, err
	}
	addends, err := find(t, values)
	if err != nil {
		return nil, err
	}
	columns, groups := g.Keys, g.Groups
	if t.Len() == 0 {
		groups = nil
	}
	for i := range addends {
		c, err := total(&addends[i], groups, mean)
		if err != nil {
			return nil, err
		}
		columns = append(columns, c)
	}
	return assemble(columns)
}

func total(c *pipeline.Column, groups [][]int, mean bool) (pipeline.Column, error) {
	sums, null := make([]float64, len(groups)), make([]bool, len(groups))
	for g, rows := range groups {
		for _, row := range rows {
			if c.IsNull(row) {
				null[g] = true
				continue
			}
			x, err := number(c, row)
			if err != nil {
				return pipeline.Column{}, err
			}
			sums[g] += x
		}
		if mean {
			sums[g] /= float64(len(rows))
		}
	}
	return pipeline.NumberColumn(c.Name, sums, null).Described(c.Unit, c.Doc).Traced(func(g int) []pipeline.Cell {
		var all, missing []pipeline.Cell
		for _, row := range groups[g] {
			if c.IsNull(row) {
				missing = append(missing, c.Origins(row)...)
			} else {
				all = append(all, c.Origins(row)...)
			}
		}
		return append(missing, all...) // an error about a null sum names the null
	}), nil
}

// Key is the fewest leading columns, four at most and never all, whose cells tell
// the rows apart. It is nil if there are none such.
func Key(t *pipeline.Table) []pipeline.Column {
	columns := t.Columns()
	for n := 1; n <= 4 && n < len(columns); n++ {
		if len(Groups(columns[:n], t.Len())) == t.Len() {
			return columns[:n]
		}
	}
	return nil
}
