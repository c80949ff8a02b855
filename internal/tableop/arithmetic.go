package tableop

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// asNumbers reads the wanted rows of a vector as numbers.
func (r Rows) asNumbers(v *Vector) (*Vector, error) {
	if v.Type() == pipeline.Number {
		return v, nil
	}
	numbers := make([]float64, v.Len())
	null := slices.Repeat([]bool{true}, v.Len())
	for row := range r.N {
		at := v.At(row)
		if alreadyRead := !null[at]; alreadyRead || !r.Wanted(row, v) {
			continue
		}
		x, ok := schema.CellNumber(&v.Column, at)
		if !ok {
			return nil, r.notANumber(v, row)
		}
		numbers[at] = x
		null[at] = false
	}
	c := pipeline.NumberColumn(v.Name, numbers, null).Described(v.Unit, "").Traced(v.Origins)
	return &Vector{Column: c, Constant: v.Constant, Inferred: v.Inferred}, nil
}

func (r Rows) notANumber(v *Vector, row int) error {
	text := v.Text(v.At(row))
	advice := "Correct it, or set missing or replace on its input. If the column contains labels, compare it with quoted text."
	if v.Type() == pipeline.Bool {
		advice = "Write condition ? 1 : 0, or count(condition)."
	} else if isoDate.MatchString(text) {
		advice = `Compare a date with one written as "2013-04-25", or take a part of it, as with year(x).`
	}
	return finding.BadCell.Invalidf("", "%s is %q, which is not a number.\n%s", r.DescribeCell(v, row), text, advice)
}

func (r Rows) allAsNumbers(operands []*Vector) ([]*Vector, error) {
	all := make([]*Vector, len(operands))
	for i, v := range operands {
		numbers, err := r.asNumbers(v)
		if err != nil {
			return nil, err
		}
		all[i] = numbers
	}
	return all, nil
}

// Compute applies a function of numbers to each row, and gives the result a unit.
// A result that is not finite is an error, which calls the function by name, such as "a division".
func (r Rows) Compute(name string, resultUnit unit.Measure, f func(x []float64) float64, operands ...*Vector) (*Vector, error) {
	operands, err := r.allAsNumbers(operands)
	if err != nil {
		return nil, err
	}
	numbers := make([]float64, r.N)
	null := make([]bool, r.N)
	x := make([]float64, len(operands))
	for row := range numbers {
		if !r.Wanted(row, operands...) {
			null[row] = true
			continue
		}
		for i, v := range operands {
			x[i] = v.Number(v.At(row))
		}
		numbers[row] = f(x)
		if !number.IsFinite(numbers[row]) {
			return nil, r.notFinite(name, row, operands)
		}
	}
	return Derived(pipeline.NumberColumn("", numbers, null), operands...).WithMeasure(resultUnit), nil
}

func (r Rows) notFinite(name string, row int, operands []*Vector) error {
	detail := fmt.Sprintf("For %s, %s has no finite value.", r.Place(row), name)
	for _, v := range operands {
		if cells := v.Origins(v.At(row)); len(cells) == 1 && v.Name != "" {
			detail += fmt.Sprintf(" %s is %s.", r.DescribeCell(v, row), v.Text(v.At(row)))
		} else if len(cells) > 0 {
			detail += fmt.Sprintf(" An operand is %s, from %s.", v.Text(v.At(row)), r.DescribeCell(v, row))
		}
	}
	return notFinite.Invalidf("", "%s\nCorrect the data, or say what such rows get, as in x > 0 ? 1 / x : null.", detail)
}

// Cut gives each number the label of its band. A band contains its lower edge, and the last band also its upper edge.
func (r Rows) Cut(v *Vector, edges []float64, labels *Vector) (*Vector, error) {
	v, err := r.asNumbers(v)
	if err != nil {
		return nil, err
	}
	last := len(edges) - 1
	bands := make([]int, r.N)
	for row := range bands {
		if !r.Wanted(row, v) {
			bands[row] = NoRow
			continue
		}
		x := v.Number(v.At(row))
		if compareNumbers(x, edges[0]) < 0 || compareNumbers(x, edges[last]) > 0 {
			return nil, finding.OutOfRange.Invalidf("", "%s is %s, but the edges go from %v to %v.\nAdd an edge, or remove such rows with filter first.",
				r.DescribeCell(v, row), v.Text(v.At(row)), edges[0], edges[last])
		}
		upperEdge := sort.Search(last, func(i int) bool { return compareNumbers(x, edges[i]) < 0 })
		bands[row] = upperEdge - 1
	}
	return Derived(labels.Take(bands), v).WithMeasure(labels.Measure()), nil
}

// compareNumbers is [cmp.Compare], except that two numbers are equal if they differ only by
// rounding error, as 3 × 0.1 and 0.3 do. Very large numbers get no tolerance, because it could merge whole numbers.
func compareNumbers(x, y float64) int {
	if math.Abs(x-y) <= 0x1p-51*math.Abs(x) && math.Abs(x) < 1e15 {
		return 0
	}
	return cmp.Compare(x, y)
}

// Snap returns the whole number from which x differs only by rounding error, or else x. It turns 2.3 / 0.1 into 23.
func Snap(x float64) float64 {
	if whole := math.Round(x); compareNumbers(x, whole) == 0 {
		return whole
	}
	return x
}

// WithNamedUnit gives a column of numbers that has no unit the one that its name states, as in depth_fm.
func WithNamedUnit(c pipeline.Column) pipeline.Column {
	if c.Unit == "" && c.Type() == pipeline.Number {
		c.Unit = schema.NamedUnit(c.Name)
	}
	return c
}

// ResultUnit is the unit of the result of an operation; see [unit.OfResult].
// A conflict between two stated units is an error, and any other gives a warning.
func (r Rows) ResultUnit(operation string, vectors ...*Vector) (unit.Measure, error) {
	operands := make([]unit.Operand, len(vectors))
	for i, v := range vectors {
		operands[i].Measure = v.Measure()
		if v.Constant && v.Type() == pipeline.Number {
			operands[i].IsConstant = true
			operands[i].Number = v.Number(0)
			operands[i].IsWritten = operands[i].Unit == "" && len(v.Origins(0)) == 0
		}
	}
	result, conflict := unit.OfResult(operation, operands...)
	if conflict != nil && conflict.IsCertain() {
		return result, finding.WrongUnit.Invalidf("", "One side is in %s and the other in %s.\nWrite convert(…, %[1]q) around the second.", conflict.First.Unit, conflict.Second.Unit)
	}
	conflict.Warn(r.Warnings, "This combines")
	return result, nil
}
