package tableop

import (
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// computeTruths makes a truth value for each wanted row, and a null for the others.
func (r Rows) computeTruths(f func(row int) (bool, error), operands ...*Vector) (*Vector, error) {
	truths := make([]bool, r.N)
	null := make([]bool, r.N)
	for row := range truths {
		if !r.Wanted(row, operands...) {
			null[row] = true
			continue
		}
		truth, err := f(row)
		if err != nil {
			return nil, err
		}
		truths[row] = truth
	}
	return Derived(pipeline.BoolColumn("", truths, null), operands...), nil
}

// Equal is a == b. If one side is a constant null, it tests for empty cells.
func (r Rows) Equal(a, b *Vector) (*Vector, error) { return r.equal(a, b, true) }

// NotEqual is a != b.
func (r Rows) NotEqual(a, b *Vector) (*Vector, error) { return r.equal(a, b, false) }

// equal gives ifEqual for the rows where the sides are equal, and its opposite where they differ.
func (r Rows) equal(a, b *Vector, ifEqual bool) (*Vector, error) {
	if a.Constant { // put a constant second
		a, b = b, a
	}
	switch {
	case b.Constant && b.IsNull(0):
		truths := make([]bool, r.N)
		for row := range truths {
			truths[row] = a.IsNull(a.At(row)) == ifEqual
		}
		return Derived(pipeline.BoolColumn("", truths, nil), a), nil
	case a.Type() == pipeline.Number || b.Type() == pipeline.Number:
		if b.Constant && b.Type() == pipeline.Number {
			CheckDecimalLabels(r.Warnings, &a.Column, []float64{b.Number(0)})
		}
		return r.Order(a, b, func(order int) bool { return (order == 0) == ifEqual })
	}
	return r.equalLabels(a, b, ifEqual)
}

// equalLabels is equal for texts and truth values. A label equals its aliases.
func (r Rows) equalLabels(a, b *Vector, ifEqual bool) (*Vector, error) {
	if b.Constant && !a.Constant {
		if err := checkLabels(a, b.Text(0)); err != nil {
			return nil, err
		}
	}
	folded := map[string]string{} // a cache, because few labels are different
	fold := func(text string) string {
		if _, ok := folded[text]; !ok {
			folded[text] = words.Fold(text)
		}
		return folded[text]
	}
	return r.computeTruths(func(row int) (bool, error) {
		x, y := a.Text(a.At(row)), b.Text(b.At(row))
		if isAliasOf(y, x, a) || isAliasOf(x, y, b) {
			return ifEqual, nil
		}
		if x != y && fold(x) == fold(y) {
			return false, schema.NearLabels(&a.Column, a.At(row), y, "in the comparison")
		}
		if a.Type() != b.Type() && (!isTruthText(x) || !isTruthText(y)) {
			return false, cannotMatch.Invalidf("", "%s is %q, and is compared with %q. Only one of them is true or false.\nCompare labels with quoted text, and conditions with true or false.", r.DescribeCell(a, row), x, y)
		}
		return (x == y) == ifEqual, nil
	}, a, b)
}

// isAliasOf reports whether text is another name for one of a vector's labels.
func isAliasOf(text, label string, v *Vector) bool {
	meant, isAlias := v.Aliases()[text]
	return isAlias && meant == label
}

func isTruthText(text string) bool { return text == "true" || text == "false" }

// Order compares numbers, or dates and times. accept gives the result from the
// order of a row's two values, which is negative if a is less, and 0 if they are equal.
func (r Rows) Order(a, b *Vector, accept func(order int) bool) (*Vector, error) {
	_, err := r.ResultUnit("compare", a, b)
	if err != nil {
		return nil, err
	}
	if r.containsTimes(a) && r.containsTimes(b) { // compare a − b with 0
		if a, err = r.Elapsed(b, a); err != nil {
			return nil, err
		}
		b = &Vector{Column: pipeline.NumberColumn("", []float64{0}, nil), Constant: true}
	}
	if a, err = r.asNumbers(a); err != nil {
		return nil, err
	}
	if b, err = r.asNumbers(b); err != nil {
		return nil, err
	}
	return r.computeTruths(func(row int) (bool, error) {
		return accept(compareNumbers(a.Number(a.At(row)), b.Number(b.At(row)))), nil
	}, a, b)
}

// In tests whether each cell is one of the values, as [Match] does. An empty
// cell gives true if the values include null, and otherwise null.
func (r Rows) In(v *Vector, values Values) (*Vector, error) {
	if err := checkLabels(v, values.Texts...); err != nil {
		return nil, err
	}
	CheckDecimalLabels(r.Warnings, &v.Column, values.Numbers)
	m := newMatcher(&v.Column, values)
	in, err := r.computeTruths(func(row int) (bool, error) { return m.match(v.At(row)) }, v)
	if err != nil || !values.Null {
		return in, err
	}
	return r.Coalesce(in, &Vector{Column: pipeline.BoolColumn("", []bool{true}, nil), Constant: true})
}
