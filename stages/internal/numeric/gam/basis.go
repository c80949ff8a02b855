package gam

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// Variable is a covariate's values. A spline of two variables measures
// distance in their own units if they have the same Scale, and otherwise in
// standard deviations of each.
type Variable struct {
	Scale  string
	Values []float64
}

// Data is some rows of covariates, by name.
type Data struct {
	Rows      int
	Variables map[string]Variable
}

// Design is a model matrix, by columns. The first is the intercept.
type Design struct {
	Columns [][]float64
	curves  []span // the penalised columns of each spline
	terms   []span // all the columns of each term
}

// span is the columns from ≤ j < to.
type span struct{ from, to int }

// Basis turns covariates into the columns of a formula.
type Basis struct{ terms []*termBasis }

// termBasis is a straight line in each of a term's variables, then any spline.
type termBasis struct {
	variables     []string
	centre, units [2]float64 // the origin and the unit of each variable in the spline's distances
	spline        *spline
	shift, scale  []float64 // give each column a mean of zero and a size near 1
}

// NewBasis sets up a formula for the data it is to be fitted to, and returns their design.
func NewBasis(f Formula, data Data) (*Basis, *Design, error) {
	b := &Basis{}
	parts := make([][][]float64, len(f))
	var lines [][]float64
	for i, term := range f {
		t, columns, err := newTermBasis(term, data)
		if err != nil {
			return nil, nil, fmt.Errorf("the term in %s cannot be fitted: %w", strings.Join(term.Variables, " and "), err)
		}
		b.terms = append(b.terms, t)
		parts[i] = columns
		lines = append(lines, columns[:len(term.Variables)]...)
	}
	if collinear(lines) {
		return nil, nil, errors.New("one variable is a linear function of the others")
	}
	return b, b.assemble(data.Rows, parts), nil
}

func newTermBasis(term Term, data Data) (*termBasis, [][]float64, error) {
	t := &termBasis{variables: term.Variables}
	for i, name := range term.Variables {
		values := data.Variables[name].Values
		if slices.Min(values) == slices.Max(values) {
			return nil, nil, fmt.Errorf("%s does not vary", name)
		}
		t.centre[i], t.units[i] = stat.MeanStdDev(values, nil)
	}
	lines := len(term.Variables)
	if lines == 2 && data.Variables[term.Variables[0]].Scale == data.Variables[term.Variables[1]].Scale {
		t.units = [2]float64{1, 1}
	}
	if term.K > 0 {
		var err error
		if t.spline, err = newSpline(t.points(data), lines, term.K); err != nil {
			return nil, nil, err
		}
	}

	// The curved columns share one scale, which keeps their penalty a plain sum of squares.
	columns := t.raw(data)
	curvedVariance := 0.0
	t.shift, t.scale = make([]float64, len(columns)), make([]float64, len(columns))
	for j, column := range columns {
		t.shift[j], t.scale[j] = stat.MeanStdDev(column, nil)
		if j >= lines {
			curvedVariance += t.scale[j] * t.scale[j]
		}
	}
	for j := lines; j < len(columns); j++ {
		t.scale[j] = math.Sqrt(curvedVariance)
	}
	return t, t.standardise(columns), nil
}

// points returns the data's rows in the spline's coordinates.
func (t *termBasis) points(data Data) []kdtree.Point {
	points := make([]kdtree.Point, data.Rows)
	for i, x := range data.Variables[t.variables[0]].Values {
		points[i].X = (x - t.centre[0]) / t.units[0]
	}
	if len(t.variables) == 2 {
		for i, y := range data.Variables[t.variables[1]].Values {
			points[i].Y = (y - t.centre[1]) / t.units[1]
		}
	}
	return points
}

// raw returns the term's columns before they are standardised.
func (t *termBasis) raw(data Data) [][]float64 {
	var columns [][]float64
	for _, name := range t.variables {
		columns = append(columns, slices.Clone(data.Variables[name].Values))
	}
	if t.spline != nil {
		columns = append(columns, t.spline.at(t.points(data))...)
	}
	return columns
}

func (t *termBasis) standardise(columns [][]float64) [][]float64 {
	for j, column := range columns {
		floats.AddConst(-t.shift[j], column)
		floats.Scale(1/t.scale[j], column)
	}
	return columns
}

// collinear reports whether standardised columns have a singular correlation matrix.
func collinear(columns [][]float64) bool {
	if len(columns) < 2 {
		return false
	}
	correlation := mat.NewSymDense(len(columns), nil)
	for i, a := range columns {
		for j, b := range columns[:i+1] {
			correlation.SetSym(i, j, floats.Dot(a, b)/float64(len(a)-1))
		}
	}
	return mat.Det(correlation) < 1e-9
}

// Design is the model matrix of other data.
func (b *Basis) Design(data Data) *Design {
	parts := make([][][]float64, len(b.terms))
	for i, t := range b.terms {
		parts[i] = t.standardise(t.raw(data))
	}
	return b.assemble(data.Rows, parts)
}

// assemble joins the intercept and each term's columns into a design.
func (b *Basis) assemble(rows int, parts [][][]float64) *Design {
	d := &Design{Columns: [][]float64{slices.Repeat([]float64{1}, rows)}}
	for i, t := range b.terms {
		from := len(d.Columns)
		d.Columns = append(d.Columns, parts[i]...)
		d.terms = append(d.terms, span{from, len(d.Columns)})
		if t.spline != nil {
			d.curves = append(d.curves, span{from + len(t.variables), len(d.Columns)})
		}
	}
	return d
}

// combine sets sum to Σ coefficient × column, over a span of columns.
func (d *Design) combine(sum, coefficients []float64, columns span) []float64 {
	clear(sum)
	for j := columns.from; j < columns.to; j++ {
		floats.AddScaled(sum, coefficients[j], d.Columns[j])
	}
	return sum
}

func (d *Design) rows() int { return len(d.Columns[0]) }

func (d *Design) all() span { return span{0, len(d.Columns)} }
