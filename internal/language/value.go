package language

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

func isList(v cty.Value) bool {
	t := v.Type()
	return !v.IsNull() && (t.IsListType() || t.IsTupleType() || t.IsSetType())
}

func isObject(v cty.Value) bool {
	return !v.IsNull() && (v.Type().IsObjectType() || v.Type().IsMapType())
}

// describe names an unmarked value in a message.
func describe(v cty.Value) string {
	switch {
	case v.IsNull():
		return "null"
	case v.Type() == cty.String:
		return fmt.Sprintf("the text %q", v.AsString())
	case v.Type() == cty.Number:
		return "the number " + pipeline.FormatNumber(toFloat(v))
	case isList(v):
		return "a list"
	case isObject(v):
		return "an object"
	}
	return "a " + v.Type().FriendlyName()
}

func toFloat(v cty.Value) float64 {
	x, _ := v.AsBigFloat().Float64()
	return x
}

// numberValue is x as if its shortest decimal stood in the source. HCL computes
// with 512 bits, so the float64 nearest to 0.3 would otherwise be less than 0.3.
func numberValue(x float64) cty.Value {
	if x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		return cty.NumberIntVal(int64(x))
	}
	return cty.MustParseNumberVal(pipeline.FormatNumber(x))
}

// cellValue is a cell, marked with its origins.
func cellValue(t *table, c *pipeline.Column, row int) cty.Value {
	v := plainCell(c, row)
	mark := &cellMark{cells: c.Origins(row), unit: c.Unit, held: v, derived: !t.root}
	if c.Type() == pipeline.Number && !c.IsNull(row) {
		mark.value = c.Number(row)
	}
	if t.mixed {
		v = v.WithMarks(t.rowMarks())
	}
	return v.Mark(mark)
}

func plainCell(c *pipeline.Column, row int) cty.Value {
	typ := cty.Number
	switch c.Type() {
	case pipeline.Text:
		typ = cty.String
	case pipeline.Bool:
		typ = cty.Bool
	}
	switch {
	case c.IsNull(row):
		return cty.NullVal(typ)
	case typ == cty.String:
		return cty.StringVal(c.Text(row))
	case typ == cty.Bool:
		return cty.BoolVal(c.Number(row) != 0)
	}
	return numberValue(c.Number(row))
}

func rowValue(t *table, row int) cty.Value {
	cells := map[string]cty.Value{}
	for _, c := range t.Columns() {
		cells[c.Name] = cellValue(t, &c, row)
	}
	return cty.ObjectVal(cells)
}

// tableOfObjects makes a table from a known list. A name that some objects lack
// is null in their rows. marks are those that the table as a whole must carry.
func tableOfObjects(list cty.Value) (t *table, marks cty.ValueMarks, err error) {
	marks = cty.ValueMarks{}
	cells := map[string][]cty.Value{}
	for i, item := range list.AsValueSlice() {
		item, outer := item.Unmark()
		maps.Copy(marks, outer)
		if !isObject(item) {
			return nil, nil, wrongType(fmt.Sprintf("Row %d", i+1), "an object, { column = value }", item)
		}
		for name, cell := range item.AsValueMap() {
			if cells[name] == nil {
				cells[name] = slices.Repeat([]cty.Value{cty.NullVal(cty.DynamicPseudoType)}, list.LengthInt())
			}
			cells[name][i] = cell
		}
	}
	t = &table{mixed: true}
	var columns []pipeline.Column
	for _, name := range slices.Sorted(maps.Keys(cells)) {
		c, err := t.columnOfValues(name, cells[name], marks)
		if err != nil {
			return nil, nil, err
		}
		columns = append(columns, c)
	}
	t.Table, err = pipeline.NewTable(columns...)
	return t, marks, err
}

// cellsOf lists a value's cells, with first the one that it is, which an error will name.
func cellsOf(v cty.Value, marks cty.ValueMarks) []pipeline.Cell {
	cells := originsOf(cty.True.WithMarks(marks)).Cells
	var own []pipeline.Cell
	for mark := range marks {
		cell, ok := mark.(*cellMark)
		if ok && len(cell.cells) == 1 && cell.held != cty.NilVal && cell.holds(v) && (own == nil || tableop.DescribeCell(cell.cells[0]) < tableop.DescribeCell(own[0])) {
			own = cell.cells
		}
	}
	return slices.Concat(own, slices.DeleteFunc(cells, func(c pipeline.Cell) bool { return slices.Contains(own, c) }))
}

// columnOfValues makes a column for t. Origins in cells become the column's
// own and t's sources; other marks are added to rest.
func (t *table) columnOfValues(name string, values []cty.Value, rest cty.ValueMarks) (pipeline.Column, error) {
	n, typ := len(values), cty.NilType
	numbers, texts, bools, null := make([]float64, n), make([]string, n), make([]bool, n), make([]bool, n)
	origins, sources, units := make([][]pipeline.Cell, n), map[string]bool{}, map[string]bool{}
	for i, v := range values {
		v, marks := v.Unmark()
		origins[i] = cellsOf(v, marks)
		if null[i] = v.IsNull(); !null[i] {
			if typ == cty.NilType {
				typ = v.Type()
			}
			switch {
			case !v.Type().IsPrimitiveType() || v.Type() != typ:
				return pipeline.Column{}, wrongType(fmt.Sprintf("Column %q in row %d", name, i+1), "a number, text or truth value like those above it", v)
			case typ == cty.String:
				texts[i] = v.AsString()
			case typ == cty.Bool:
				bools[i] = v.True()
			default:
				if numbers[i] = toFloat(v); math.IsInf(numbers[i], 0) {
					return pipeline.Column{}, wrongType(fmt.Sprintf("Column %q in row %d", name, i+1), "finite", v)
				}
			}
		}
		unit := ""
		for mark := range marks {
			cell, ok := mark.(*cellMark)
			if _, isFilter := mark.(filterMark); isFilter { // there may be one for each row
				continue
			} else if !ok {
				rest[mark] = struct{}{}
				continue
			}
			for _, c := range cell.cells {
				if sources[c.Table] = true; !slices.ContainsFunc(origins[i], func(listed pipeline.Cell) bool { return listed.Table == c.Table }) {
					rest[tableMark(c.Table)] = struct{}{} // too many to list
				}
			}
			if cell.value == numbers[i] && cell.unit > unit {
				unit = cell.unit
			}
		}
		if typ == cty.Number && numbers[i] != 0 {
			units[unit] = true
		}
	}
	t.sources = distinct(slices.AppendSeq(slices.Clone(t.sources), maps.Keys(sources)))

	c := pipeline.NumberColumn(name, numbers, null)
	switch {
	case typ == cty.String:
		c = pipeline.TextColumn(name, texts, null)
	case typ == cty.Bool:
		c = pipeline.BoolColumn(name, bools, null)
	case len(units) == 1: // cells copied unchanged keep their unit
		c.Unit = slices.Collect(maps.Keys(units))[0]
	}
	return c.Traced(func(row int) []pipeline.Cell { return origins[row] }), nil
}
