package tableop

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Distinct keeps the named columns, or all if names is nil, and the first of each set of equal rows.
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

// OtherColumns names the columns of a table that are not among some.
func OtherColumns(t *pipeline.Table, names []string) []string {
	taken, _ := findColumns(t, names)
	return slices.DeleteFunc(t.Names(), func(name string) bool { return hasColumn(taken, name) })
}

// Longer turns the named columns into rows. Each of their cells gives a row, with the
// column's name in namesTo, the cell in valuesTo, and a copy of the other columns.
func Longer(t *pipeline.Table, names []string, namesTo, valuesTo string) (*pipeline.Table, error) {
	taken, err := findColumns(t, names)
	if err != nil {
		return nil, err
	}
	if len(taken) == 0 {
		return nil, finding.MissingArgument.Invalidf("", "pivot_longer is given no columns.\nName at least one column to turn into rows.")
	}
	if _, err := assemble(taken); err != nil { // a column is named twice
		return nil, err
	}
	kept, _ := Select(t, OtherColumns(t, names)) // these columns exist
	if err := checkSize(t.Len()*len(taken), len(kept.Names())+2); err != nil {
		return nil, err
	}
	stacked, err := stackInOneUnit(taken)
	if err != nil {
		return nil, err
	}
	// The stacked cells are column by column, but the result is row by row.
	n := stacked.Len()
	rows := make([]int, n)
	cells := make([]int, n)
	labels := make([]string, n)
	for i := range n {
		row, column := i/len(taken), i%len(taken)
		rows[i] = row
		cells[i] = column*t.Len() + row
		labels[i] = taken[column].Name
	}
	values := stacked.Take(cells)
	values.Name = valuesTo
	values.Doc = ""
	labelColumn := pipeline.TextColumn(namesTo, labels, nil).Traced(values.Origins)
	return assemble(append(kept.Take(rows).Columns(), labelColumn, values))
}

// stackInOneUnit stacks different columns of one table. Their units must agree, including those that their names state.
func stackInOneUnit(columns []pipeline.Column) (pipeline.Column, error) {
	parts := make([]*pipeline.Column, len(columns))
	var firstWithUnit *pipeline.Column
	for i := range columns {
		c := new(WithNamedUnit(columns[i]))
		parts[i] = c
		switch {
		case c.Unit == "":
		case firstWithUnit == nil:
			firstWithUnit = c
		case !unit.Same(c.Unit, firstWithUnit.Unit):
			return pipeline.Column{}, finding.WrongUnit.Invalidf("", "%q is in %s and %q in %s, and one column has one unit.\nConvert one with mutate first, or turn each into rows on its own.",
				firstWithUnit.Name, firstWithUnit.Unit, c.Name, c.Unit)
		}
	}
	return stack(parts)
}

// Wider is the inverse of [Longer]. It makes a column for each label in namesFrom, with
// the cells of valuesFrom, and a row for each combination of the other columns. A cell
// that no row gives is null, or the only cell of fill if that is not nil.
func Wider(t *pipeline.Table, namesFrom, valuesFrom string, fill *pipeline.Column) (*pipeline.Table, error) {
	taken, err := findColumns(t, []string{namesFrom, valuesFrom})
	if err != nil {
		return nil, err
	}
	labels, values := &taken[0], taken[1]
	newRows, err := GroupBy(t, OtherColumns(t, []string{namesFrom, valuesFrom}))
	if err != nil {
		return nil, err
	}
	if err := schema.DistinctLabels(labels); err != nil {
		return nil, err
	}
	rowsByLabel := Groups(taken[:1], t.Len())
	if len(rowsByLabel) > maxColumns {
		return nil, finding.TooLarge.Invalidf("", "%q has %d different values, and the limit is %s columns.\nCheck that it is the column of labels, or filter first.", namesFrom, len(rowsByLabel), words.Number(maxColumns))
	}
	if err := checkSize(len(newRows.Groups), len(rowsByLabel)); err != nil {
		return nil, err
	}
	absent := NoRow // the row of values that an absent cell takes
	if fill != nil {
		if values, err = stack([]*pipeline.Column{&taken[1], fill}); err != nil {
			return nil, err
		}
		absent = t.Len()
	}
	columns := newRows.Keys
	newRowOf := newRows.GroupOfRows(t.Len())
	for _, rows := range rowsByLabel {
		if first := rows[0]; labels.IsNull(first) {
			return nil, finding.EmptyCell.Invalidf("", "%v, column %q is empty, so it names no column.\nFill it in, or remove the row with filter.", labels.Place(first), labels.Name)
		}
		cells := slices.Repeat([]int{absent}, len(newRows.Groups))
		for _, row := range rows {
			if earlier := cells[newRowOf[row]]; earlier != absent {
				return nil, finding.SeveralRows.Invalidf("", "%v and %v both give %s = %s for one row of the result.\nCombine such rows with summarise first.",
					t.Place(earlier), t.Place(row), labels.Name, labels.Text(row))
			}
			cells[newRowOf[row]] = row
		}
		c := values.Take(cells)
		c.Name = labels.Text(rows[0])
		columns = append(columns, c)
	}
	return assemble(columns)
}
