package tableop

import (
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// Vector is a column, or one value that stands for every row.
type Vector struct {
	pipeline.Column
	Constant bool
}

// At is where a row's value is in the column.
func (v *Vector) At(row int) int {
	if v.Constant {
		return 0
	}
	return row
}

// Rows are the rows that an expression is computed for. A null in an operand
// gives a null, whose origins are the empty cells.
type Rows struct {
	N     int
	Skip  []bool // rows that a condition has ruled out, which give null and no error; may be nil
	Place func(row int) string
}

// Wanted reports whether a row counts and has no null among the operands.
func (r Rows) Wanted(row int, operands ...*Vector) bool {
	for _, v := range operands {
		if v.IsNull(v.At(row)) {
			return false
		}
	}
	return r.Skip == nil || !r.Skip[row]
}

// Whole is a vector as a column of every row.
func (r Rows) Whole(v *Vector) pipeline.Column {
	if v.Constant {
		return v.Take(make([]int, r.N))
	}
	return v.Column
}

// Derived gives a computed column the origins of its operands.
func Derived(c pipeline.Column, unit string, operands ...*Vector) *Vector {
	return &Vector{Column: c.Described(unit, "").Traced(func(row int) (cells []pipeline.Cell) {
		for _, v := range operands {
			if !c.IsNull(row) || v.IsNull(v.At(row)) {
				for _, cell := range v.Origins(v.At(row)) {
					if len(cells) > maxTraced || !slices.Contains(cells, cell) {
						cells = append(cells, cell)
					}
				}
			}
		}
		return cells
	})}
}

// DescribeCell reads tows.csv line 3, column "width".
func DescribeCell(c pipeline.Cell) string {
	if c.File == "" {
		return fmt.Sprintf("Row %d of %s, column %q", c.Row, c.Table, c.Column)
	}
	return fmt.Sprintf("%s line %d, column %q", c.File, c.Line, c.Column)
}

// Cell names the cell behind a vector's row.
func (r Rows) Cell(v *Vector, row int) string {
	if cells := v.Origins(v.At(row)); len(cells) > 0 {
		return DescribeCell(cells[0])
	} else if v.Name != "" {
		return fmt.Sprintf("For %s, column %q", r.Place(row), v.Name)
	}
	return "For " + r.Place(row) + ", a value"
}

// Numbers reads a vector of text as numbers.
func (r Rows) Numbers(v *Vector) (*Vector, error) {
	if v.Type() == pipeline.Number {
		return v, nil
	}
	numbers, null := make([]float64, v.Len()), slices.Repeat([]bool{true}, v.Len())
	for row := range r.N {
		if at := v.At(row); r.Wanted(row, v) && null[at] {
			x, ok := schema.CellNumber(&v.Column, at)
			if !ok {
				advice := "Correct it, or set missing or replace on its input. If the column holds labels, compare it with quoted text."
				if v.Type() == pipeline.Bool {
					advice = "Write condition ? 1 : 0, or count(condition)."
				} else if isoDate.MatchString(v.Text(at)) {
					advice = `Compare a date with one written as "2013-04-25", or take a part of it, as with year(x).`
				}
				return nil, pipeline.Invalidf("", "Text where a number is needed", "%s is %q, which is not a number.\n%s", r.Cell(v, row), v.Text(at), advice)
			}
			numbers[at], null[at] = x, false
		}
	}
	return &Vector{pipeline.NumberColumn(v.Name, numbers, null).Described(v.Unit, "").Traced(v.Origins), v.Constant}, nil
}

// Compute applies a function of numbers, named as in "a / b", to each row. It must give finite ones.
func (r Rows) Compute(name, unit string, f func(x []float64) float64, operands ...*Vector) (out *Vector, err error) {
	operands = slices.Clone(operands)
	for i := range operands {
		if operands[i], err = r.Numbers(operands[i]); err != nil {
			return nil, err
		}
	}
	numbers, null, x := make([]float64, r.N), make([]bool, r.N), make([]float64, len(operands))
	for row := range numbers {
		if null[row] = !r.Wanted(row, operands...); null[row] {
			continue
		}
		for i, v := range operands {
			x[i] = v.Number(v.At(row))
		}
		if numbers[row] = f(x); math.IsNaN(numbers[row]) || math.IsInf(numbers[row], 0) {
			return nil, r.notFinite(name, row, operands)
		}
	}
	return Derived(pipeline.NumberColumn("", numbers, null), unit, operands...), nil
}

func (r Rows) notFinite(name string, row int, operands []*Vector) error {
	detail := fmt.Sprintf("For %s, %s has no finite value.", r.Place(row), name)
	for _, v := range operands {
		if cells := v.Origins(v.At(row)); len(cells) == 1 && v.Name != "" {
			detail += fmt.Sprintf("\n%s is %s.", r.Cell(v, row), v.Text(v.At(row)))
		} else if len(cells) > 0 {
			detail += fmt.Sprintf("\nAn operand is %s, from %s.", v.Text(v.At(row)), r.Cell(v, row))
		}
	}
	return pipeline.Invalidf("", "Result is not a finite number", "%s\nCorrect the data, or say what such rows get, as in x > 0 ? 1 / x : null.", detail)
}

// SharedUnit is the unit of operands that are added, compared or chosen between.
func SharedUnit(operands ...*Vector) (shared string, err error) {
	for _, v := range operands {
		if shared == "" {
			shared = v.Unit
		} else if v.Unit != "" && !unit.Same(shared, v.Unit) {
			return "", pipeline.Invalidf("", "Wrong unit", "One side is in %s and the other in %s. Write convert(…, %q) around the second.", shared, v.Unit, shared)
		}
	}
	return shared, nil
}

// ProductUnit is the unit of a times b to a power, which is 1 or −1.
func ProductUnit(a, b *Vector, power int) string {
	isFactor := func(v *Vector) bool { return v.Constant && v.Unit == "" && v.Type() == pipeline.Number }
	switch {
	case isFactor(b):
		return unit.Scaled(a.Unit, b.Number(0))
	case isFactor(a):
		return unit.Scaled(unit.Power(b.Unit, float64(power)), a.Number(0))
	}
	return unit.Product(a.Unit, b.Unit, power)
}
