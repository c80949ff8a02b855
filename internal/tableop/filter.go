package tableop

import (
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Filter gives, for some columns, the values that a row's cell may have. A row matches if all those cells do.
type Filter map[string]Values

// Values are the values that match in one column.
type Values struct {
	Numbers []float64
	Texts   []string // and "true" or "false"
	Null    bool
}

// Match lists the rows that match the filter. An empty cell from a file is an error
// unless the filter has null, because its row would be dropped without notice.
func Match(t *pipeline.Table, filter Filter) ([]int, error) { return selectRows(t, filter, true) }

// Exclude lists the rows that do not match the filter.
func Exclude(t *pipeline.Table, filter Filter) ([]int, error) { return selectRows(t, filter, false) }

func selectRows(t *pipeline.Table, filter Filter, keepMatches bool) ([]int, error) {
	var matchers []*matcher
	for _, name := range slices.Sorted(maps.Keys(filter)) {
		c, err := schema.Find(t, name)
		if err != nil {
			return nil, err
		}
		m := newMatcher(c, filter[name])
		m.refuseEmpty = keepMatches
		matchers = append(matchers, m)
	}
	rows := []int{}
	for row := range t.Len() {
		matches, err := matchesAll(matchers, row)
		if err != nil {
			return nil, err
		}
		if matches == keepMatches {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

// matchesAll reports whether a row matches in every column. A doubtful cell is
// an error only if it decides the outcome, that is, if no other cell rules the row out.
func matchesAll(matchers []*matcher, row int) (bool, error) {
	var doubtful error
	for _, m := range matchers {
		ok, err := m.match(row)
		if err != nil {
			doubtful = err
		} else if !ok {
			return false, nil
		}
	}
	return doubtful == nil, doubtful
}

// matcher tests the cells of one column against some [Values].
type matcher struct {
	column      *pipeline.Column
	null        bool
	numbers     map[float64]bool
	texts       map[string]bool
	folded      map[string]string // the texts, by their form without case and space
	refuseEmpty bool              // an empty cell from a file is an error, unless null matches
}

func newMatcher(c *pipeline.Column, wanted Values) *matcher {
	m := &matcher{column: c, null: wanted.Null, numbers: map[float64]bool{}, texts: map[string]bool{}, folded: map[string]string{}}
	for _, x := range wanted.Numbers {
		m.numbers[x] = true
	}
	texts := pipeline.TextColumn("", wanted.Texts, nil)
	for i, text := range wanted.Texts {
		m.texts[text] = true
		if label, isAlias := c.Aliases()[text]; isAlias {
			m.texts[label] = true
		}
		m.folded[words.Fold(text)] = text
		if x, ok := schema.CellNumber(&texts, i); ok && c.Type() == pipeline.Number { // so "2013" matches 2013
			m.numbers[x] = true
		}
	}
	return m
}

// match reports whether a cell matches. It returns an error for a cell that may have been meant to match.
func (m *matcher) match(row int) (bool, error) {
	c := m.column
	if c.IsNull(row) {
		if !m.null && m.refuseEmpty && isFromFile(c, row) {
			return false, emptyCell(c, row)
		}
		return m.null, nil
	}
	if c.Type() == pipeline.Number {
		return m.numbers[c.Number(row)], nil
	}
	text := c.Text(row)
	if m.texts[text] {
		return true, nil
	}
	if label, ok := m.folded[words.Fold(text)]; ok {
		return false, schema.NearLabels(c, row, label, "in the filter")
	}
	if len(m.numbers) == 0 {
		return false, nil
	}
	x, err := cellNumber(c, row)
	return m.numbers[x], err
}

func isFromFile(c *pipeline.Column, row int) bool {
	origins := c.Origins(row)
	return len(origins) > 0 && origins[0].File != ""
}

func emptyCell(c *pipeline.Column, row int) error {
	return emptyInFilter.Invalidf("",
		"%v, column %q is empty, so the row would be dropped without notice.\nFill it in, or drop such rows first with where_not(…, { %s = null }).",
		c.Place(row), c.Name, c.Name)
}

// cellNumber reads a cell that is not null as a number.
func cellNumber(c *pipeline.Column, row int) (float64, error) {
	x, ok := schema.CellNumber(c, row)
	if !ok {
		return 0, finding.BadCell.Invalidf("",
			"%v, column %q is %q, which is not a number.\nCorrect it, or set missing or replace on its input. If the column contains labels, quote the filter's values.",
			c.Place(row), c.Name, c.Text(row))
	}
	return x, nil
}

// Between keeps the rows whose cell is from low to high, both included. An empty cell is an error.
func Between(t *pipeline.Table, name string, low, high float64) (*pipeline.Table, error) {
	c, err := schema.Find(t, name)
	if err != nil {
		return nil, err
	}
	rows := []int{}
	for row := range t.Len() {
		if c.IsNull(row) {
			return nil, emptyCell(c, row)
		}
		x, err := cellNumber(c, row)
		if err != nil {
			return nil, err
		}
		if low <= x && x <= high {
			rows = append(rows, row)
		}
	}
	return t.Take(rows), nil
}
