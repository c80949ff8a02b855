package tableop

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// Vector is a column or, if it is Constant, one value that stands for every row.
type Vector struct {
	pipeline.Column
	Constant bool
	Inferred unit.Measure // its unit, if the column states none
}

// Measure is the vector's unit.
func (v *Vector) Measure() unit.Measure {
	if v.Unit != "" {
		return unit.Measure{Unit: v.Unit}
	}
	return v.Inferred
}

// WithMeasure sets the vector's unit, and returns the vector.
func (v *Vector) WithMeasure(m unit.Measure) *Vector {
	if m.IsStated() {
		v.Unit, v.Inferred = m.Unit, unit.Measure{}
	} else {
		v.Unit, v.Inferred = "", m
	}
	return v
}

// At is the position in the column of a row's value.
func (v *Vector) At(row int) int {
	if v.Constant {
		return 0
	}
	return row
}

// Rows are the rows for which an expression is computed. Its methods are the operations
// on vectors. A null in an operand gives a null, whose origins are the empty cells.
type Rows struct {
	N        int
	Skip     []bool               // the rows that a condition has ruled out, which give null and no error; may be nil
	Place    func(row int) string // names a row in messages
	Warnings finding.Sink
}

// Wanted reports whether a row is not skipped and has no null among the operands.
func (r Rows) Wanted(row int, operands ...*Vector) bool {
	for _, v := range operands {
		if v.IsNull(v.At(row)) {
			return false
		}
	}
	return r.Skip == nil || !r.Skip[row]
}

// SkipsAll reports whether a condition has ruled out every row.
func (r Rows) SkipsAll() bool { return r.Skip != nil && !slices.Contains(r.Skip, false) }

// Expand returns a vector as a column with a cell for every row.
func (r Rows) Expand(v *Vector) pipeline.Column {
	if v.Constant {
		return v.Take(make([]int, r.N))
	}
	return v.Column
}

// Derived gives a computed column the origins of its operands, and no unit.
func Derived(c pipeline.Column, operands ...*Vector) *Vector {
	origins := func(row int) (cells []pipeline.Cell) {
		for _, v := range operands {
			if c.IsNull(row) && !v.IsNull(v.At(row)) { // a null comes only from the operands that are null
				continue
			}
			for _, cell := range v.Origins(v.At(row)) {
				// Searching a long list for repeats would be slow.
				if len(cells) > maxTraced || !slices.Contains(cells, cell) {
					cells = append(cells, cell)
				}
			}
		}
		return cells
	}
	return &Vector{Column: c.Described("", "").Traced(origins)}
}

// DescribeCell formats a cell as `tows.csv line 3, column "width"`.
func DescribeCell(c pipeline.Cell) string {
	if c.File == "" {
		return fmt.Sprintf("Row %d of %s, column %q", c.Row, c.Table, c.Column)
	}
	return fmt.Sprintf("%s line %d, column %q", c.File, c.Line, c.Column)
}

// DescribeCell names the cell that a row of a vector came from, or else the row.
func (r Rows) DescribeCell(v *Vector, row int) string {
	if cells := v.Origins(v.At(row)); len(cells) > 0 {
		return DescribeCell(cells[0])
	}
	if v.Name != "" {
		return fmt.Sprintf("For %s, column %q", r.Place(row), v.Name)
	}
	return "For " + r.Place(row) + ", a value"
}
