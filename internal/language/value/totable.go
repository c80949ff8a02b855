package value

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// TableOfObjects makes a table from a known list of objects. A name that some objects
// lack is null in their rows. It also returns the marks that the table as a whole must carry.
func TableOfObjects(list cty.Value) (t *Table, marks cty.ValueMarks, err error) {
	marks = cty.ValueMarks{}
	cells := map[string][]cty.Value{}
	for i, item := range list.AsValueSlice() {
		item, outer := WithUnitsOnItems(item).Unmark()
		maps.Copy(marks, outer)
		if !IsObject(item) {
			return nil, nil, WrongType(fmt.Sprintf("Row %d", i+1), "an object, { column = value }", item)
		}
		for name, cell := range item.AsValueMap() {
			if cells[name] == nil {
				cells[name] = slices.Repeat([]cty.Value{cty.NullVal(cty.DynamicPseudoType)}, list.LengthInt())
			}
			cells[name][i] = cell
		}
	}
	t = &Table{Mixed: true, Units: ColumnUnits{}}
	var columns []pipeline.Column
	for _, name := range slices.Sorted(maps.Keys(cells)) {
		c, err := t.ColumnOfValues(name, cells[name], marks)
		if err != nil {
			return nil, nil, err
		}
		t.Units.Record(WarningMarks(marks), name, c.Measure(), false)
		columns = append(columns, c.Column)
	}
	t.Table, err = pipeline.NewTable(columns...)
	return t, marks, err
}

// ColumnOfValues makes a column for t from known values. The cells that the values came
// from become the column's origins, and their tables become sources of t. All other
// marks are added to tableMarks, which the table as a whole must carry.
func (t *Table) ColumnOfValues(name string, values []cty.Value, tableMarks cty.ValueMarks) (*tableop.Vector, error) {
	b := newColumnBuilder(name, len(values))
	for row, marked := range values {
		v, marks := marked.Unmark()
		if err := b.setValue(row, v); err != nil {
			return nil, err
		}
		b.setOrigins(row, v, marks, tableMarks)
		b.addUnit(row, UnitOf(marked))
	}
	t.AddSources(slices.Collect(maps.Keys(b.sources)))
	measure, conflict := b.unit()
	conflict.Warn(WarningMarks(tableMarks), fmt.Sprintf("Column %q combines", name))
	return (&tableop.Vector{Column: b.column()}).WithMeasure(measure), nil
}

// columnBuilder collects the cells of a column, whose type is that of the first cell that is not null.
type columnBuilder struct {
	name     string
	typ      cty.Type
	numbers  []float64
	texts    []string
	bools    []bool
	null     []bool
	origins  [][]pipeline.Cell
	sources  map[string]bool   // the tables of the origins
	aliases  map[string]string // those of the columns that the cells came from
	units    []unit.Measure    // the different ones of the numbers other than zero, with an empty one for a number that has none
	zeroUnit unit.Measure      // that of a zero, for a column of zeros
}

func newColumnBuilder(name string, rows int) columnBuilder {
	return columnBuilder{
		name:    name,
		numbers: make([]float64, rows),
		texts:   make([]string, rows),
		bools:   make([]bool, rows),
		null:    make([]bool, rows),
		origins: make([][]pipeline.Cell, rows),
		sources: map[string]bool{},
		aliases: map[string]string{},
	}
}

func (b *columnBuilder) setValue(row int, v cty.Value) error {
	if v.IsNull() {
		b.null[row] = true
		return nil
	}
	if b.typ == cty.NilType {
		b.typ = v.Type()
	}
	switch {
	case !v.Type().IsPrimitiveType() || v.Type() != b.typ:
		return b.wrongType(row, "a number, text or truth value like those above it", v)
	case b.typ == cty.String:
		b.texts[row] = v.AsString()
	case b.typ == cty.Bool:
		b.bools[row] = v.True()
	default:
		b.numbers[row] = Float(v)
		if math.IsInf(b.numbers[row], 0) {
			return b.wrongType(row, "finite", v)
		}
	}
	return nil
}

func (b *columnBuilder) wrongType(row int, want string, v cty.Value) error {
	return WrongType(fmt.Sprintf("Column %q in row %d", b.name, row+1), want, v)
}

// setOrigins sorts the marks of a row's value into those of the row and those of the whole table.
func (b *columnBuilder) setOrigins(row int, v cty.Value, marks, tableMarks cty.ValueMarks) {
	b.origins[row] = cellsOf(v, marks)
	for mark := range marks {
		switch mark := mark.(type) {
		case FilterMark: // dropped, because there may be one for each row
		case *unitMark:
		case *cellMark:
			for _, c := range mark.cells {
				b.sources[c.Table] = true
				isListed := slices.ContainsFunc(b.origins[row], func(listed pipeline.Cell) bool { return listed.Table == c.Table })
				if !isListed { // its table has too many cells to list
					tableMarks[TableMark(c.Table)] = struct{}{}
				}
			}
			maps.Copy(b.aliases, mark.aliases)
		default:
			tableMarks[mark] = struct{}{}
		}
	}
}

func (b *columnBuilder) addUnit(row int, m unit.Measure) {
	if b.numbers[row] == 0 {
		b.zeroUnit = cmp.Or(b.zeroUnit, m)
	} else if !slices.Contains(b.units, m) {
		b.units = append(b.units, m)
	}
}

func (b *columnBuilder) unit() (unit.Measure, *unit.Conflict) {
	switch len(b.units) {
	case 0:
		return b.zeroUnit.AtBest(unit.Assumed), nil
	case 1: // cells that were copied unchanged keep their stated unit
		return b.units[0], nil
	}
	return unit.OfColumn(b.units...)
}

func (b *columnBuilder) column() pipeline.Column {
	c := pipeline.NumberColumn(b.name, b.numbers, b.null)
	switch b.typ {
	case cty.String:
		c = pipeline.TextColumn(b.name, b.texts, b.null).WithAliases(b.aliases)
	case cty.Bool:
		c = pipeline.BoolColumn(b.name, b.bools, b.null)
	}
	origins := b.origins
	return c.Traced(func(row int) []pipeline.Cell { return origins[row] })
}

// cellsOf lists the cells that an unmarked value came from. If the value is a
// copy of one of them, that one is first, because an error names the first.
func cellsOf(v cty.Value, marks cty.ValueMarks) []pipeline.Cell {
	var copied []pipeline.Cell
	for mark := range marks {
		cell, ok := mark.(*cellMark)
		if !ok || len(cell.cells) != 1 || cell.original == cty.NilVal || !cell.isUnchanged(v) {
			continue
		}
		if copied == nil || tableop.DescribeCell(cell.cells[0]) < tableop.DescribeCell(copied[0]) {
			copied = cell.cells
		}
	}
	all := Origins(cty.True.WithMarks(marks)).Cells
	others := slices.DeleteFunc(all, func(c pipeline.Cell) bool { return slices.Contains(copied, c) })
	return slices.Concat(copied, others)
}
