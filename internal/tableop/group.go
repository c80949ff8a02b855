package tableop

import (
	"cmp"
	"strings"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// RowKey returns a text that is the same for two rows if their cells in the key columns are.
func RowKey(keys []pipeline.Column, row int) string { return rowKey(keys, row, false) }

// looseRowKey is [RowKey] without regard to case, space or how a number is written.
// It finds labels that were probably meant to match.
func looseRowKey(keys []pipeline.Column, row int) string { return rowKey(keys, row, true) }

func rowKey(keys []pipeline.Column, row int, loose bool) string {
	const nullText, separator = "\x01", 0
	var b strings.Builder
	for i := range keys {
		c := &keys[i]
		text := c.Text(row)
		switch {
		case c.IsNull(row):
			text = nullText
		case loose && c.Type() == pipeline.Text:
			if x, ok := schema.CellNumber(c, row); ok {
				text = pipeline.FormatNumber(x)
			}
			text = words.Fold(text)
		}
		b.WriteString(text)
		b.WriteByte(separator)
	}
	return b.String()
}

// DescribeRow formats the key cells of a row as "year = 2013, region = MA".
func DescribeRow(keys []pipeline.Column, row int) string {
	parts := make([]string, len(keys))
	for i := range keys {
		parts[i] = keys[i].Name + " = " + cmp.Or(words.Printable(keys[i].Text(row)), "null")
	}
	return strings.Join(parts, ", ")
}

// Groups divides n rows into groups that have the same cells in the key columns.
// The groups are in the order of their first rows.
func Groups(keys []pipeline.Column, n int) [][]int {
	var groups [][]int
	groupOfKey := map[string]int{}
	for row := range n {
		key := RowKey(keys, row)
		g, ok := groupOfKey[key]
		if !ok {
			g = len(groups)
			groupOfKey[key] = g
			groups = append(groups, nil)
		}
		groups[g] = append(groups[g], row)
	}
	return groups
}

// Key returns the fewest leading columns that identify each row. It takes at most
// four, and never all. It is nil if those do not suffice.
func Key(t *pipeline.Table) []pipeline.Column {
	columns := t.Columns()
	for n := 1; n <= 4 && n < len(columns); n++ {
		if len(Groups(columns[:n], t.Len())) == t.Len() {
			return columns[:n]
		}
	}
	return nil
}

// Grouping is a table's rows divided into groups, in the order of their first rows.
type Grouping struct {
	Keys   []pipeline.Column // with a row for each group
	Groups [][]int           // the rows of each group
}

// GroupBy groups a table by some columns. Without columns, all rows are one group.
// It refuses labels that differ only in case or space.
func GroupBy(t *pipeline.Table, by []string) (*Grouping, error) {
	if len(by) == 0 {
		return &Grouping{Groups: [][]int{sequence(t.Len())}}, nil
	}
	keys, err := findColumns(t, by)
	if err != nil {
		return nil, err
	}
	g := &Grouping{Groups: Groups(keys, t.Len())}
	for i := range keys {
		if err := schema.DistinctLabels(&keys[i]); err != nil {
			return nil, err
		}
		g.Keys = append(g.Keys, keys[i].Take(firstRows(g.Groups)))
	}
	return g, nil
}

func firstRows(groups [][]int) []int {
	firsts := make([]int, len(groups))
	for i, rows := range groups {
		firsts[i] = rows[0]
	}
	return firsts
}

// GroupOfRows gives the group of each of the table's n rows.
func (g *Grouping) GroupOfRows(n int) []int {
	groupOf := make([]int, n)
	for i, rows := range g.Groups {
		for _, row := range rows {
			groupOf[row] = i
		}
	}
	return groupOf
}

// SumBy returns a row for each group, with the sums of some columns. A null makes its group's sum null.
func SumBy(t *pipeline.Table, by, columns []string) (*pipeline.Table, error) {
	return totalBy(t, by, columns, false)
}

// MeanBy is [SumBy] for means.
func MeanBy(t *pipeline.Table, by, columns []string) (*pipeline.Table, error) {
	return totalBy(t, by, columns, true)
}

func totalBy(t *pipeline.Table, by, names []string, mean bool) (*pipeline.Table, error) {
	g, err := GroupBy(t, by)
	if err != nil {
		return nil, err
	}
	addends, err := findColumns(t, names)
	if err != nil {
		return nil, err
	}
	groups := g.Groups
	if t.Len() == 0 { // even without keys, no rows give no total
		groups = nil
	}
	columns := g.Keys
	for i := range addends {
		c, err := total(&addends[i], groups, mean)
		if err != nil {
			return nil, err
		}
		columns = append(columns, c)
	}
	return assemble(columns)
}

// total is the sum, or the mean, of a column in each group.
func total(c *pipeline.Column, groups [][]int, mean bool) (pipeline.Column, error) {
	sums := make([]float64, len(groups))
	null := make([]bool, len(groups))
	for g, rows := range groups {
		for _, row := range rows {
			if c.IsNull(row) {
				null[g] = true
				continue
			}
			x, err := cellNumber(c, row)
			if err != nil {
				return pipeline.Column{}, err
			}
			sums[g] += x
		}
		if mean {
			sums[g] /= float64(len(rows))
		}
	}
	origins := func(g int) []pipeline.Cell {
		var empty, filled []pipeline.Cell
		for _, row := range groups[g] {
			if c.IsNull(row) {
				empty = append(empty, c.Origins(row)...)
			} else {
				filled = append(filled, c.Origins(row)...)
			}
		}
		return append(empty, filled...) // so that an error about a null sum names an empty cell
	}
	return pipeline.NumberColumn(c.Name, sums, null).Described(c.Unit, c.Doc).Traced(origins), nil
}
