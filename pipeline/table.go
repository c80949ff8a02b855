package pipeline

import (
	"fmt"
	"math"
	"strings"
	"sync"
	"unicode"
)

// Table is an immutable set of columns of equal length. It never holds a NaN
// or an infinity: a missing value is a null.
type Table struct {
	columns []Column
	once    sync.Once
	hash    Hash
	watcher Watcher // may be nil
}

// Watcher is how the engine learns which columns a stage reads. A kind has no use for it.
type Watcher interface {
	// Asked is told the name of each column that is asked for, even if the table does not have it.
	Asked(name string)
}

// Watched returns the table with a watcher, which [Table.Take] passes on.
func (t *Table) Watched(w Watcher) *Table { return &Table{columns: t.columns, watcher: w} }

// Watcher is the table's watcher, or nil.
func (t *Table) Watcher() Watcher { return t.watcher }

func (t *Table) ask(name string) {
	if t.watcher != nil {
		t.watcher.Asked(name)
	}
}

// NewTable checks the columns and makes a table of them.
func NewTable(columns ...Column) (*Table, error) {
	seen := make(map[string]bool, len(columns))
	for i := range columns {
		c := &columns[i]
		if seen[c.Name] {
			return nil, fmt.Errorf("two columns are named %q", c.Name)
		}
		seen[c.Name] = true
		if c.Len() != columns[0].Len() || (c.null != nil && len(c.null) != c.Len()) {
			return nil, fmt.Errorf("column %q has %d rows, but %q has %d", c.Name, c.Len(), columns[0].Name, columns[0].Len())
		}
		for row, x := range c.numbers {
			if (math.IsNaN(x) || math.IsInf(x, 0)) && !c.IsNull(row) {
				return nil, fmt.Errorf("column %q is %v in row %d", c.Name, x, row+1)
			}
		}
	}
	return &Table{columns: columns}, nil
}

// Len is the number of rows.
func (t *Table) Len() int {
	if len(t.columns) == 0 {
		return 0
	}
	return t.columns[0].Len()
}

// Columns returns a copy of the list of columns.
func (t *Table) Columns() []Column {
	for i := range t.columns {
		t.ask(t.columns[i].Name)
	}
	return append([]Column(nil), t.columns...)
}

// Names lists the columns' names in order.
func (t *Table) Names() []string {
	names := make([]string, len(t.columns))
	for i := range t.columns {
		names[i] = t.columns[i].Name
	}
	return names
}

// Column finds a column by its name, or by the name's [ColumnName] form. It
// returns nil if there is none.
func (t *Table) Column(name string) *Column {
	for _, want := range [...]string{name, ColumnName(name)} {
		for i := range t.columns {
			if t.columns[i].Name == want {
				t.ask(want)
				return &t.columns[i]
			}
		}
	}
	t.ask(name)
	return nil
}

// Take returns the given rows in order. A negative row gives nulls.
func (t *Table) Take(rows []int) *Table {
	columns := make([]Column, len(t.columns))
	for i, c := range t.columns {
		columns[i] = c.Take(rows)
	}
	return &Table{columns: columns, watcher: t.watcher}
}

// ColumnName is a file's header as a column name: lower case, with one
// underscore for each run of other characters. "Depth (m)" is depth_m. A point
// between digits stays, so that n2.5 and n25 differ.
func ColumnName(header string) string {
	var b strings.Builder
	runes, gap := []rune(header), false
	for i, r := range runes {
		decimal := r == '.' && i > 0 && i+1 < len(runes) && unicode.IsDigit(runes[i-1]) && unicode.IsDigit(runes[i+1])
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && !decimal {
			gap = b.Len() > 0
			continue
		}
		if gap {
			b.WriteByte('_')
		}
		gap = false
		b.WriteRune(unicode.ToLower(r))
	}
	return b.String()
}
