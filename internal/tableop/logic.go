package tableop

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// test makes a truth value for each row that is wanted.
func (r Rows) test(f func(row int) (bool, error), operands ...*Vector) (out *Vector, err error) {
	truths, null := make([]bool, r.N), make([]bool, r.N)
	for row := range truths {
		if null[row] = !r.Wanted(row, operands...); !null[row] {
			if truths[row], err = f(row); err != nil {
				return nil, err
			}
		}
	}
	return Derived(pipeline.BoolColumn("", truths, null), "", operands...), nil
}

// Equal compares for equality, or for the opposite. With a constant null it tests for empty cells.
func (r Rows) Equal(a, b *Vector, want bool) (*Vector, error) {
	if a.Constant {
		a, b = b, a
	}
	if b.Constant && b.IsNull(0) {
		truths := make([]bool, r.N)
		for row := range truths {
			truths[row] = a.IsNull(a.At(row)) == want
		}
		return Derived(pipeline.BoolColumn("", truths, nil), "", a), nil
	}
	if a.Type() == pipeline.Number || b.Type() == pipeline.Number {
		return r.Order(a, b, func(order int) bool { return (order == 0) == want })
	}
	if b.Constant && !a.Constant {
		if err := checkLabels(a, b.Text(0)); err != nil {
			return nil, err
		}
	}
	folded := map[string]string{}
	fold := func(text string) string {
		if _, ok := folded[text]; !ok {
			folded[text] = words.Fold(text)
		}
		return folded[text]
	}
	return r.test(func(row int) (bool, error) {
		x, y := a.Text(a.At(row)), b.Text(b.At(row))
		if isAliasOf(y, x, a) || isAliasOf(x, y, b) {
			return want, nil
		}
		if x != y && fold(x) == fold(y) {
			return false, schema.NearLabels(&a.Column, a.At(row), y, "in the comparison")
		}
		if a.Type() != b.Type() && (!isTruth(x) || !isTruth(y)) {
			return false, pipeline.Invalidf("", "Comparison is never true", "%s is %q, and is compared with %q. Only one of them is true or false.", r.Cell(a, row), x, y)
		}
		return (x == y) == want, nil
	}, a, b)
}

// isAliasOf reports whether text is another name for one of a vector's labels.
func isAliasOf(text, label string, v *Vector) bool {
	meant, isAlias := v.Aliases()[text]
	return isAlias && meant == label
}

func isTruth(text string) bool { return text == "true" || text == "false" }

// Order compares numbers, or dates and times.
func (r Rows) Order(a, b *Vector, holds func(order int) bool) (out *Vector, err error) {
	if _, err := SharedUnit(a, b); err != nil {
		return nil, err
	}
	if r.holdsTimes(a) && r.holdsTimes(b) {
		if a, err = r.Elapsed(b, a); err != nil {
			return nil, err
		}
		b = &Vector{pipeline.NumberColumn("", []float64{0}, nil), true}
	}
	if a, err = r.Numbers(a); err != nil {
		return nil, err
	}
	if b, err = r.Numbers(b); err != nil {
		return nil, err
	}
	return r.test(func(row int) (bool, error) {
		return holds(compareNumbers(a.Number(a.At(row)), b.Number(b.At(row)))), nil
	}, a, b)
}

// In tests whether each value is one of a list's, as a filter does.
func (r Rows) In(v *Vector, values Values) (*Vector, error) {
	if err := checkLabels(v, values.Texts...); err != nil {
		return nil, err
	}
	t := newTest(&v.Column, values)
	in, err := r.test(func(row int) (bool, error) { return t.match(v.At(row), false) }, v)
	if err != nil || !values.Null {
		return in, err
	}
	return r.Coalesce(in, &Vector{pipeline.BoolColumn("", []bool{true}, nil), true})
}

// Truths refuses a vector that holds other than true, false and null.
func (r Rows) Truths(v *Vector) error {
	for row := 0; row < r.N && v.Type() != pipeline.Bool; row++ {
		if r.Wanted(row, v) {
			return pipeline.Invalidf("", "Not a condition", "%s is %q, where true or false is needed. Compare it with something.", r.Cell(v, row), v.Text(v.At(row)))
		}
	}
	return nil
}

// is reports whether a row of a condition has a truth value.
func (v *Vector) is(row int, truth bool) bool {
	return v.Type() == pipeline.Bool && !v.IsNull(v.At(row)) && (v.Number(v.At(row)) != 0) == truth
}

// Unless also skips the rows where a condition has a truth value, and with orNull those where it has none.
func (r Rows) Unless(condition *Vector, truth, orNull bool) Rows {
	skip := make([]bool, r.N)
	for row := range skip {
		skip[row] = !r.Wanted(row) || condition.is(row, truth) || (orNull && !r.Wanted(row, condition))
	}
	r.Skip = skip
	return r
}

// Where skips the rows in which a vector has a value.
func (r Rows) Where(empty *Vector) Rows {
	isNull, _ := r.Equal(empty, &Vector{pipeline.NumberColumn("", []float64{0}, []bool{true}), true}, true)
	return r.Unless(isNull, false, false)
}

// Not negates a condition.
func (r Rows) Not(v *Vector) (*Vector, error) {
	return r.test(func(row int) (bool, error) { return v.is(row, false), nil }, v)
}

// Either is a || b if deciding is true, and a && b if it is false. One side that decides outweighs a null on the other.
func (r Rows) Either(a, b *Vector, deciding bool) *Vector {
	truths, null := make([]bool, r.N), make([]bool, r.N)
	for row := range truths {
		decided := a.is(row, deciding) || b.is(row, deciding)
		truths[row], null[row] = decided == deciding, !decided && !r.Wanted(row, a, b)
	}
	return Derived(pipeline.BoolColumn("", truths, null), "", a, b)
}

// Choose is condition ? a : b.
func (r Rows) Choose(condition, a, b *Vector) (*Vector, error) {
	return r.pick([]*Vector{a, b}, condition, func(row int) int {
		return slices.Index([]bool{condition.is(row, true), condition.is(row, false)}, true)
	})
}

// Coalesce is the first value in each row that is not null.
func (r Rows) Coalesce(options ...*Vector) (*Vector, error) {
	return r.pick(options, options[0], func(row int) int {
		return slices.IndexFunc(options, func(v *Vector) bool { return !v.IsNull(v.At(row)) })
	})
}

// pick takes each row from one of the options, or gives a null. If their types differ, the result is text.
func (r Rows) pick(options []*Vector, by *Vector, choice func(row int) int) (*Vector, error) {
	shared, err := SharedUnit(options...)
	if err != nil {
		return nil, err
	}
	parts, starts, rows := make([]*pipeline.Column, len(options)), make([]int, len(options)+1), make([]int, r.N)
	for i, v := range options {
		parts[i], starts[i+1] = new(v.Described("", "")), starts[i]+v.Len()
	}
	for row := range rows {
		if rows[row] = choice(row); rows[row] >= 0 {
			rows[row] = starts[rows[row]] + options[rows[row]].At(row)
		}
	}
	all, err := stack(parts)
	picked := &Vector{Column: all.Take(rows)}
	picked.Name = ""
	return Derived(picked.Column, shared, picked, by), err
}

// Keep lists the rows where a condition is true. A null is an error, since its row would be dropped unseen.
func (r Rows) Keep(condition *Vector) ([]int, error) {
	rows := make([]int, 0, r.N)
	for row := range r.N {
		if condition.is(row, true) {
			rows = append(rows, row)
		} else if condition.IsNull(condition.At(row)) {
			return nil, pipeline.Invalidf("", "Empty cell in a filtered column",
				"%s is empty, so the row would be dropped unseen.\nFill it in, or test for it first, as in x != null && x > 0.", r.Cell(condition, row))
		}
	}
	return rows, r.Truths(condition)
}
