// Package formula turns the terms of a linear model, written as in R, into a
// design matrix over a table:
//
//	log(height/100) * log(depth) + area + factor(year) + I(latitude^2)
//
// a + b lists terms, a:b is an interaction, and a*b is a + b + a:b. There is
// always an intercept, and "1" alone is a model with nothing else. A text
// column or factor(column) is a factor with treatment contrasts. Inside log,
// exp, sqrt, I and above, the operators + - * / ^ are arithmetic;
// above(x, limit) is 1 where x > limit and 0 elsewhere.
package formula

import (
	"slices"
	"strings"
)

// Formula is a parsed list of terms.
type Formula struct {
	text    string
	terms   []term
	columns []string
}

// A term is a product of variables. The intercept has none.
type term []*variable

// A variable is a column, or a function of columns.
type variable struct {
	name   string     // as written, without spaces
	column string     // set for a bare column and for factor(column)
	factor bool       // written as factor(column)
	value  expression // nil for factor(column)
	reads  []string   // the columns that value needs
}

// Columns lists the table columns that the formula reads.
func (f *Formula) Columns() []string { return slices.Clone(f.columns) }

func (t term) String() string {
	if len(t) == 0 {
		return Intercept
	}
	names := make([]string, len(t))
	for i, v := range t {
		names[i] = v.name
	}
	return strings.Join(names, ":")
}

func (t term) has(v *variable) bool {
	return slices.ContainsFunc(t, func(w *variable) bool { return w.name == v.name })
}

// same reports whether two terms have the same variables, in any order.
func (t term) same(u term) bool {
	return len(t) == len(u) && !slices.ContainsFunc(u, func(v *variable) bool { return !t.has(v) })
}

// union lists the terms of a, then those of b that are new.
func union(a, b []term) []term {
	all := slices.Clone(a)
	for _, t := range b {
		if !slices.ContainsFunc(all, t.same) {
			all = append(all, t)
		}
	}
	return all
}

// interact multiplies each term of a by each term of b.
func interact(a, b []term) []term {
	var products []term
	for _, t := range a {
		for _, u := range b {
			notInT := slices.DeleteFunc(slices.Clone(u), t.has)
			products = union(products, []term{slices.Concat(t, notInT)})
		}
	}
	return products
}
