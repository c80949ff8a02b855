package tableop

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// The limits on a table that is larger than those it is made from.
const (
	maxCells   = 100_000_000
	maxColumns = 10_000
)

func checkSize(rows, columns int) error {
	if float64(rows)*float64(columns) > maxCells {
		return pipeline.Invalidf("", "Too large", "The result would have %s rows of %s, and the limit is %s cells. Filter or select first.",
			words.Number(float64(rows)), words.Count(columns, "column"), words.Number(maxCells))
	}
	return nil
}

// Distinct keeps the named columns, or all, and the first of each set of equal rows.
func Distinct(t *pipeline.Table, names []string) (*pipeline.Table, error) {
	if names == nil {
		names = t.Names()
	}
	g, err := GroupBy(t, names)
	if err != nil {
		return nil, err
	}
	return assemble(g.Keys)
}

// CrossJoin puts every row of one table beside every row of another.
func CrossJoin(left, right *pipeline.Table) (*pipeline.Table, error) {
	n := left.Len() * right.Len()
	if err := checkSize(n, len(left.Names())+len(right.Names())+2); err != nil { // with the two lists of rows
		return nil, err
	}
	lefts, rights := make([]int, n), make([]int, n)
	for i := range n {
		lefts[i], rights[i] = i/right.Len(), i%right.Len()
	}
	return assemble(append(left.Take(lefts).Columns(), right.Take(rights).Columns()...))
}

// others are a table's columns but for some.
func others(t *pipeline.Table, taken []pipeline.Column) (names []string) {
	return slices.DeleteFunc(t.Names(), func(name string) bool {
		return slices.ContainsFunc(taken, func(c pipeline.Column) bool { return c.Name == name })
	})
}

// Longer gives a row for each cell of the named columns, with the column's name and the cell's value.
func Longer(t *pipeline.Table, names []string, namesTo, valuesTo string) (*pipeline.Table, error) {
	taken, err := find(t, names)
	if err != nil {
		return nil, err
	} else if len(taken) == 0 {
		return nil, pipeline.Invalidf("", "No columns", "Name at least one column to turn into rows.")
	} else if _, err := assemble(taken); err != nil {
		return nil, err
	}
	kept, _ := Select(t, others(t, taken))
	if err := checkSize(t.Len()*len(taken), len(kept.Names())+2); err != nil {
		return nil, err
	}
	parts := make([]*pipeline.Column, len(taken))
	for i := range taken {
		parts[i] = new(WithNamedUnit(taken[i]))
		if j := slices.IndexFunc(parts[:i], func(c *pipeline.Column) bool { return c.Unit != "" }); j >= 0 && parts[i].Unit != "" && !unit.Same(parts[i].Unit, parts[j].Unit) {
			return nil, pipeline.Invalidf("", "Wrong unit", "%q is in %s and %q in %s, and one column has one unit. Convert one with mutate first, or turn each into rows on its own.",
				parts[j].Name, parts[j].Unit, parts[i].Name, parts[i].Unit)
		}
	}
	values, err := stack(parts)
	if err != nil {
		return nil, err
	}
	rows, cells, labels := make([]int, values.Len()), make([]int, values.Len()), make([]string, values.Len())
	for i := range rows {
		rows[i], labels[i] = i/len(taken), taken[i%len(taken)].Name
		cells[i] = i%len(taken)*t.Len() + rows[i]
	}
	values = values.Take(cells)
	values.Name, values.Doc = valuesTo, ""
	return assemble(append(kept.Take(rows).Columns(), pipeline.TextColumn(namesTo, labels, nil).Traced(values.Origins), values))
}

// Wider gives a column for each label in one column, and a row for each
// combination of the columns that are left. A cell that no row gives is null, or fill.
func Wider(t *pipeline.Table, namesFrom, valuesFrom string, fill *pipeline.Column) (*pipeline.Table, error) {
	taken, err := find(t, []string{namesFrom, valuesFrom})
	if err != nil {
		return nil, err
	}
	labels, values, absent := &taken[0], taken[1], -1
	ids, err := GroupBy(t, others(t, taken))
	if err == nil {
		err = schema.DistinctLabels(labels)
	}
	if err != nil {
		return nil, err
	}
	byLabel := Groups(taken[:1], t.Len())
	if len(byLabel) > maxColumns {
		return nil, pipeline.Invalidf("", "Too large", "%q has %d different values, and the limit is %s columns.", namesFrom, len(byLabel), words.Number(maxColumns))
	} else if err := checkSize(len(ids.Groups), len(byLabel)); err != nil {
		return nil, err
	}
	if fill != nil {
		if values, err = stack([]*pipeline.Column{&taken[1], fill}); err != nil {
			return nil, err
		}
		absent = t.Len()
	}
	columns, idOf := ids.Keys, ids.Of(t.Len())
	for _, rows := range byLabel {
		cells := slices.Repeat([]int{absent}, len(ids.Groups))
		for _, row := range rows {
			switch other := cells[idOf[row]]; {
			case labels.IsNull(row):
				return nil, pipeline.Invalidf("", "Cell is empty", "%v, column %q is empty, so it names no column.", labels.Place(row), labels.Name)
			case other != absent:
				return nil, pipeline.Invalidf("", "More than one row", "%v and %v both give %s = %s for one row of the result. Use summarise first.",
					t.Place(other), t.Place(row), labels.Name, labels.Text(row))
			}
			cells[idOf[row]] = row
		}
		c := values.Take(cells)
		c.Name = labels.Text(rows[0])
		columns = append(columns, c)
	}
	return assemble(columns)
}

// SemiJoin keeps the left rows that have a right row with the same keys or, if matched is false, that have none.
func SemiJoin(left, right *pipeline.Table, on []string, matched bool) (*pipeline.Table, error) {
	leftKeys, rightKeys, err := joinKeys(left, right, on)
	if err != nil {
		return nil, err
	}
	once := (&Grouping{Groups: Groups(rightKeys, right.Len())}).firsts()
	for i := range rightKeys {
		rightKeys[i] = rightKeys[i].Take(once)
	}
	matches, err := pair(leftKeys, rightKeys, left.Len(), len(once), true)
	if err != nil {
		return nil, err
	}
	for i := 0; matched && i < len(leftKeys); i++ {
		if err := checkEmptyKey(leftKeys, rightKeys, i, matches); err != nil {
			return nil, err
		}
	}
	rows := []int{}
	for row, match := range matches {
		if match >= 0 == matched {
			rows = append(rows, row)
		}
	}
	return left.Take(rows), nil
}

// checkEmptyKey refuses a left row that finds no match only because its cell of key i is empty.
func checkEmptyKey(left, right []pipeline.Column, i int, matches []int) error {
	leftRest, rightRest := slices.Delete(slices.Clone(left), i, i+1), slices.Delete(slices.Clone(right), i, i+1)
	var known map[string]bool
	for row, match := range matches {
		if match >= 0 || !left[i].IsNull(row) {
			continue
		}
		if known == nil {
			known = map[string]bool{}
			for other := range right[i].Len() {
				known[RowKey(rightRest, other)] = true
			}
		}
		if known[RowKey(leftRest, row)] {
			return emptyCell(&left[i], row)
		}
	}
	return nil
}
