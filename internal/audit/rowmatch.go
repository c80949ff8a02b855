package audit

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// matching says which row of an earlier table each row of a later one is.
type matching struct {
	before, after  []pipeline.Column // those that both have
	key            []int             // the columns that tell rows apart, if any do
	was            []int             // for each later row; -1 if it is new
	revised        []int             // later rows
	added, removed []int
}

// matchRows sets aside the rows that both tables have, wherever they stand. It
// pairs the rest by their key, then those that differ in one cell, and without a
// key, by position. Rows of different years are never one row.
func matchRows(a, b *pipeline.Table) *matching {
	m := &matching{was: slices.Repeat([]int{-1}, b.Len()), removed: upTo(a.Len()), added: upTo(b.Len())}
	for _, c := range b.Columns() {
		if old := a.Column(c.Name); old != nil {
			m.before, m.after = append(m.before, *old), append(m.after, c)
		}
	}
	all := upTo(len(m.after))
	m.pair(all, false)
	if len(m.removed) == 0 || len(m.added) == 0 {
		return m
	}
	unchanged := slices.Clone(m.was)
	year := slices.DeleteFunc(slices.Clone(all), func(k int) bool { return !strings.EqualFold(m.after[k].Name, "year") })
	if m.key = m.findKey(year, a.Len(), b.Len()); m.key != nil {
		m.pair(m.key, false)
	}
	for k := range all {
		if len(all) > 1 && len(m.removed) > 0 && !slices.Contains(year, k) && !slices.Equal(m.key, []int{k}) {
			m.pair(slices.Delete(slices.Clone(all), k, k+1), false)
		}
	}
	if m.key == nil {
		m.pair(year, true)
	}
	for row := range m.was {
		if m.was[row] != unchanged[row] {
			m.revised = append(m.revised, row)
		}
	}
	return m
}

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

// findKey takes the year, and then the fewest leading columns of labels that tell the rows of both tables apart.
func (m *matching) findKey(year []int, rowsBefore, rowsAfter int) []int {
	labels := slices.Clone(year)
	for k := range m.after {
		if !slices.Contains(year, k) && isLabel(&m.before[k]) && isLabel(&m.after[k]) {
			labels = append(labels, k)
		}
	}
	for n := 1; n <= min(len(labels), len(m.after)-1, maxKey); n++ {
		key := slices.Sorted(slices.Values(labels[:n]))
		if len(tableop.Groups(pick(m.before, key), rowsBefore)) == rowsBefore && len(tableop.Groups(pick(m.after, key), rowsAfter)) == rowsAfter {
			return key
		}
	}
	return nil
}

// isLabel holds for a column without fractions, which would be measurements.
func isLabel(c *pipeline.Column) bool {
	for row := 0; c.Type() == pipeline.Number && row < c.Len(); row++ {
		if !c.IsNull(row) && c.Number(row) != math.Trunc(c.Number(row)) {
			return false
		}
	}
	return true
}

// pair matches, one to one, the rows left over that agree in some columns.
func (m *matching) pair(columns []int, byPosition bool) {
	key := func(of []pipeline.Column, row int) string {
		if byPosition {
			return tableop.RowKey(of, row) + strconv.Itoa(row)
		}
		return tableop.RowKey(of, row)
	}
	before, after := pick(m.before, columns), pick(m.after, columns)
	waiting, taken := make(map[string][]int, len(m.removed)), map[int]bool{}
	for _, i := range m.removed {
		k := key(before, i)
		waiting[k] = append(waiting[k], i)
	}
	m.added = slices.DeleteFunc(m.added, func(j int) bool {
		k := key(after, j)
		if len(waiting[k]) > 0 {
			m.was[j], taken[waiting[k][0]], waiting[k] = waiting[k][0], true, waiting[k][1:]
		}
		return m.was[j] >= 0
	})
	m.removed = slices.DeleteFunc(m.removed, func(i int) bool { return taken[i] })
}
