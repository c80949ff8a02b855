package audit

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// matching pairs the rows of a later table with those of an earlier one.
type matching struct {
	before, after []pipeline.Column // the columns that both tables have, from each table
	key           []int             // the indexes of those that identify a row; nil if none do
	earlierRow    []int             // the match of each later row; -1 if it is new
	revised       []int             // later rows that differ from their match
	added         []int             // later rows without a match
	removed       []int             // earlier rows without a match
}

// matchRows first pairs the rows that are equal, wherever they stand. It pairs the
// rest by their key, then those that differ in one cell, and last, if there is no
// key, by position. Rows of different years never match.
func matchRows(a, b *pipeline.Table) *matching {
	m := &matching{earlierRow: slices.Repeat([]int{-1}, b.Len()), removed: upTo(a.Len()), added: upTo(b.Len())}
	for _, c := range b.Columns() {
		if old := a.Column(c.Name); old != nil {
			m.before = append(m.before, *old)
			m.after = append(m.after, c)
		}
	}
	all := upTo(len(m.after))
	m.pairBy(all, false)
	if len(m.removed) == 0 || len(m.added) == 0 {
		return m
	}
	equalRow := slices.Clone(m.earlierRow)

	year := slices.DeleteFunc(slices.Clone(all), func(k int) bool { return !strings.EqualFold(m.after[k].Name, "year") })
	m.key = m.findKey(year, a.Len(), b.Len())
	if m.key != nil {
		m.pairBy(m.key, false)
	}
	for k := range all {
		mayDiffer := len(all) > 1 && !slices.Contains(year, k) && !slices.Equal(m.key, []int{k})
		if mayDiffer && len(m.removed) > 0 {
			otherColumns := slices.Delete(slices.Clone(all), k, k+1)
			m.pairBy(otherColumns, false)
		}
	}
	if m.key == nil {
		m.pairBy(year, true)
	}
	for row := range m.earlierRow {
		if m.earlierRow[row] != equalRow[row] {
			m.revised = append(m.revised, row)
		}
	}
	return m
}

// upTo returns 0, 1, …, n − 1.
func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func pick(columns []pipeline.Column, which []int) []pipeline.Column {
	picked := make([]pipeline.Column, len(which))
	for i, k := range which {
		picked[i] = columns[k]
	}
	return picked
}

// maxKey is the most columns that a key has.
const maxKey = 5

// findKey returns the fewest columns that identify the rows of both tables, or nil.
// It takes the year first, and then the columns of labels from the left.
func (m *matching) findKey(year []int, rowsBefore, rowsAfter int) []int {
	labels := slices.Clone(year)
	for k := range m.after {
		if !slices.Contains(year, k) && isLabel(&m.before[k]) && isLabel(&m.after[k]) {
			labels = append(labels, k)
		}
	}
	for n := 1; n <= min(len(labels), len(m.after)-1, maxKey); n++ {
		key := slices.Sorted(slices.Values(labels[:n]))
		if isUnique(pick(m.before, key), rowsBefore) && isUnique(pick(m.after, key), rowsAfter) {
			return key
		}
	}
	return nil
}

// isUnique reports whether no two rows agree in all these columns.
func isUnique(columns []pipeline.Column, rows int) bool {
	return len(tableop.Groups(columns, rows)) == rows
}

// isLabel reports whether a column has no fractions, which would be measurements.
func isLabel(c *pipeline.Column) bool {
	if c.Type() != pipeline.Number {
		return true
	}
	for row := range c.Len() {
		if !c.IsNull(row) && c.Number(row) != math.Trunc(c.Number(row)) {
			return false
		}
	}
	return true
}

// pairBy pairs, one to one, the unmatched rows that agree in some columns. With
// samePosition they must also have the same row number.
func (m *matching) pairBy(columns []int, samePosition bool) {
	key := func(of []pipeline.Column, row int) string {
		if samePosition {
			return tableop.RowKey(of, row) + strconv.Itoa(row)
		}
		return tableop.RowKey(of, row)
	}
	before, after := pick(m.before, columns), pick(m.after, columns)
	candidates := make(map[string][]int, len(m.removed))
	for _, row := range m.removed {
		k := key(before, row)
		candidates[k] = append(candidates[k], row)
	}
	paired := map[int]bool{} // by earlier row
	for _, row := range m.added {
		k := key(after, row)
		if rows := candidates[k]; len(rows) > 0 {
			m.earlierRow[row] = rows[0]
			paired[rows[0]] = true
			candidates[k] = rows[1:]
		}
	}
	m.added = slices.DeleteFunc(m.added, func(row int) bool { return m.earlierRow[row] >= 0 })
	m.removed = slices.DeleteFunc(m.removed, func(row int) bool { return paired[row] })
}
