// Package tableop is the operations on tables, and on whole columns, behind the
// language's functions. Each keeps the origins of the cells.
package tableop

import (
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Filter gives, for some columns, the values that a row's cell may have.
type Filter map[string]Values

// Values are the values that match in one column.
type Values struct {
	Numbers []float64
	Texts   []string // and "true" or "false"
	Null    bool
}

// Match lists the rows that pass the filter or, if keep is false, that fail it.
func Match(t *pipeline.Table, filter Filter, keep bool) ([]int, error) {
	var tests []*test
	for _, name := range slices.Sorted(maps.Keys(filter)) {
		c, err := schema.Find(t, name)
		if err != nil {
			return nil, err
		}
		tests = append(tests, newTest(c, filter[name]))
	}
	rows := []int{}
	for row := range t.Len() {
		matches, doubt := true, error(nil)
		for _, test := range tests {
			ok, err := test.match(row, keep)
			if err != nil {
				doubt = err
			} else if !ok {
				matches = false
				break
			}
		}
		if matches && doubt != nil { // only a doubt that would decide the row's fate
			return nil, doubt
		}
		if matches == keep {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

type test struct {
	column  *pipeline.Column
	null    bool
	numbers map[float64]bool
	texts   map[string]bool
	folded  map[string]string
}

func newTest(c *pipeline.Column, v Values) *test {
	t := &test{column: c, null: v.Null, numbers: map[float64]bool{}, texts: map[string]bool{}, folded: map[string]string{}}
	for _, x := range v.Numbers {
		t.numbers[x] = true
	}
	labels := pipeline.TextColumn("", v.Texts, nil)
	for i, text := range v.Texts {
		t.texts[text] = true
		if label, isAlias := c.Aliases()[text]; isAlias {
			t.texts[label] = true
		}
		t.folded[words.Fold(text)] = text
		if x, ok := schema.CellNumber(&labels, i); ok && c.Type() == pipeline.Number {
			t.numbers[x] = true
		}
	}
	return t
}

// match returns an error for a cell that may have been meant to match.
func (t *test) match(row int, keep bool) (bool, error) {
	c := t.column
	if c.IsNull(row) {
		if origins := c.Origins(row); !t.null && keep && len(origins) > 0 && origins[0].File != "" {
			return false, emptyCell(c, row)
		}
		return t.null, nil
	}
	if c.Type() == pipeline.Number {
		return t.numbers[c.Number(row)], nil
	}
	text := c.Text(row)
	if t.texts[text] {
		return true, nil
	}
	if label, ok := t.folded[words.Fold(text)]; ok {
		return false, schema.NearLabels(c, row, label, "in the filter")
	}
	if len(t.numbers) == 0 {
		return false, nil
	}
	x, err := number(c, row)
	return t.numbers[x], err
}

func emptyCell(c *pipeline.Column, row int) error {
	return pipeline.Invalidf("", "Empty cell in a filtered column",
		"%v, column %q is empty, so the row would be dropped unseen.\nFill it in, or drop such rows first with where_not(…, { %s = null }).",
		c.Place(row), c.Name, c.Name)
}

func number(c *pipeline.Column, row int) (float64, error) {
	x, ok := schema.CellNumber(c, row)
	if !ok {
		return 0, pipeline.Invalidf("", "Text where a number is needed",
			"%v, column %q is %q, which is not a number.\nCorrect it, or set missing or replace on its input. If the column holds labels, quote the filter's values.",
			c.Place(row), c.Name, c.Text(row))
	}
	return x, nil
}

// Between keeps the rows whose cell is from low to high.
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
		x, err := number(c, row)
		if err != nil {
			return nil, err
		}
		if low <= x && x <= high {
			rows = append(rows, row)
		}
	}
	return t.Take(rows), nil
}
