package tableop

import (
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
)

// CheckCondition returns an error if a wanted row of a vector is not true, false or null.
func (r Rows) CheckCondition(v *Vector) error {
	if v.Type() == pipeline.Bool {
		return nil
	}
	for row := range r.N {
		if r.Wanted(row, v) {
			return notACondition.Invalidf("", "%s is %q, where true or false is needed.\nWrite a comparison, such as x > 0.", r.DescribeCell(v, row), v.Text(v.At(row)))
		}
	}
	return nil
}

// is reports whether a row of a condition has the given truth value. A null has neither.
func (v *Vector) is(row int, truth bool) bool {
	return v.Type() == pipeline.Bool && !v.IsNull(v.At(row)) && (v.Number(v.At(row)) != 0) == truth
}

// Where returns the rows in which a condition has the given truth value, and skips the others.
func (r Rows) Where(condition *Vector, truth bool) Rows {
	skip := make([]bool, r.N)
	for row := range skip {
		skip[row] = !r.Wanted(row) || !condition.is(row, truth)
	}
	r.Skip = skip
	return r
}

// Unless skips the rows in which a condition has the given truth value. Those in which it is null remain.
func (r Rows) Unless(condition *Vector, truth bool) Rows {
	skip := make([]bool, r.N)
	for row := range skip {
		skip[row] = !r.Wanted(row) || condition.is(row, truth)
	}
	r.Skip = skip
	return r
}

// WhereNull skips the rows in which a column has a value. A constant skips none.
func (r Rows) WhereNull(v *Vector) Rows {
	skip := make([]bool, r.N)
	for row := range skip {
		skip[row] = !r.Wanted(row) || (!v.Constant && !v.IsNull(row))
	}
	r.Skip = skip
	return r
}

// Not negates a condition.
func (r Rows) Not(v *Vector) (*Vector, error) {
	return r.computeTruths(func(row int) (bool, error) { return v.is(row, false), nil }, v)
}

// And is a && b. It is false if one side is false, even if the other is null.
func (r Rows) And(a, b *Vector) *Vector { return r.combine(a, b, false) }

// Or is a || b. It is true if one side is true, even if the other is null.
func (r Rows) Or(a, b *Vector) *Vector { return r.combine(a, b, true) }

// combine gives the deciding truth value where either side has it. Elsewhere
// it gives null if a side is null, and otherwise the opposite value.
func (r Rows) combine(a, b *Vector, deciding bool) *Vector {
	truths := make([]bool, r.N)
	null := make([]bool, r.N)
	for row := range truths {
		if a.is(row, deciding) || b.is(row, deciding) {
			truths[row] = deciding
		} else {
			truths[row] = !deciding
			null[row] = !r.Wanted(row, a, b)
		}
	}
	return Derived(pipeline.BoolColumn("", truths, null), a, b)
}

// Choose is condition ? a : b. A null condition gives a null.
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

// pick takes each row from the option that choice gives, or a null if that is negative.
// decider is the vector that the choice depends on. If the options' types differ, the result is text.
func (r Rows) pick(options []*Vector, decider *Vector, choice func(row int) int) (*Vector, error) {
	shared, err := r.ResultUnit("choose", options...)
	if err != nil {
		return nil, err
	}
	// Stack the options into one column, and then take each row from its option's part.
	parts := make([]*pipeline.Column, len(options))
	starts := make([]int, len(options)+1)
	for i, v := range options {
		parts[i] = new(v.Described("", ""))
		starts[i+1] = starts[i] + v.Len()
	}
	stacked, err := stack(parts)
	if err != nil {
		return nil, err
	}
	rows := make([]int, r.N)
	for row := range rows {
		rows[row] = NoRow
		if i := choice(row); i >= 0 {
			rows[row] = starts[i] + options[i].At(row)
		}
	}
	picked := &Vector{Column: stacked.Take(rows)}
	picked.Name = ""
	return Derived(picked.Column, picked, decider).WithMeasure(shared), nil
}

// Keep lists the rows where a condition is true. A null is an error, because its row would be dropped without notice.
func (r Rows) Keep(condition *Vector) ([]int, error) {
	rows := make([]int, 0, r.N)
	for row := range r.N {
		if condition.is(row, true) {
			rows = append(rows, row)
		} else if condition.IsNull(condition.At(row)) {
			return nil, emptyInFilter.Invalidf("",
				"%s is empty, so the row would be dropped without notice.\nFill it in, or test for it first, as in x != null && x > 0.", r.DescribeCell(condition, row))
		}
	}
	return rows, r.CheckCondition(condition)
}
