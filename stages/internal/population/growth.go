// Package population is the step that every size-structured model shares:
// animals die at the rates of their size bin, and the survivors grow.
//
//	N′ = G (N ∘ e^−Z) + R
//
// N is the numbers by size bin, N′ those a step later, and R the recruits. G is the
// growth matrix, and ∘ multiplies bin by bin.
//
// [Seasons] divides that year among fleets and the moult. A [Growth] allocates
// nothing once it is built.
package population

import (
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
)

// Growth is a transition matrix between size bins. Animals do not shrink, so
// it is lower triangular, and only the band that is not zero is kept. It is
// never changed, so goroutines may share one.
type Growth struct {
	into []Band // rows: the shares that reach a bin, by starting bin
	// forward and backward are G and Gᵀ, laid out for their products.
	forward, backward []panel
}

// Band is a row of a [Growth], from its first share that is not
// zero to its last. It always includes the diagonal.
type Band struct {
	First  int
	Shares []float64
}

// NewGrowth takes shares[from][to], the share of a bin that ends in each bin.
// It panics if any animal shrinks.
func NewGrowth(shares [][]float64) *Growth {
	n := len(shares)
	g := &Growth{into: make([]Band, n)}
	for bin, column := range shares {
		if slices.ContainsFunc(column[:bin], func(share float64) bool { return share != 0 }) {
			panic("population: a growth matrix lets animals shrink")
		}
		first := 0
		for first < bin && shares[first][bin] == 0 {
			first++
		}
		row := make([]float64, bin+1-first)
		for i := range row {
			row[i] = shares[first+i][bin]
		}
		g.into[bin] = Band{First: first, Shares: row}
	}
	g.forward = panels(n, func(to, from int) float64 { return shares[from][to] })
	g.backward = panels(n, func(from, to int) float64 { return shares[from][to] })
	return g
}

// Len is the number of size bins.
func (g *Growth) Len() int { return len(g.into) }

// Into is the row of a bin: the share of each bin that ends in it. Its last
// share is the one that stays.
func (g *Growth) Into(bin int) Band { return g.into[bin] }

// Apply sets grown to G numbers. The two may be the same slice.
func (g *Growth) Apply(grown, numbers []float64) {
	for i := len(g.forward) - 1; i >= 0; i-- {
		g.forward[i].multiply(grown[i*vector.Width:g.Len()], numbers)
	}
}

// ApplyTransposed sets expected to Gᵀ values: for each starting bin, the mean
// after growth of a value such as weight. The two may be the same slice.
func (g *Growth) ApplyTransposed(expected, values []float64) {
	for i := range g.backward {
		g.backward[i].multiply(expected[i*vector.Width:g.Len()], values)
	}
}

// Equilibrium sets numbers to those at the start of a step, recruits included,
// when every step has the same survival and recruits. It solves
//
//	(I − G diag(survival)) N = recruits
//
// by forward substitution. Survival in the last bin must be below 1.
func (g *Growth) Equilibrium(numbers, survival, recruits []float64) {
	for to, row := range g.into {
		stay := len(row.Shares) - 1 // the index of the share that stays in the bin
		arriving := recruits[to]
		for i, share := range row.Shares[:stay] {
			arriving += share * survival[row.First+i] * numbers[row.First+i]
		}
		numbers[to] = arriving / (1 - row.Shares[stay]*survival[to])
	}
}

// panel is [vector.Width] rows of a matrix, column after column, from the first
// column that is not zero to the last.
type panel struct {
	from, to int
	shares   []float64
}

// panels cuts an n × n matrix into panels, from the top row down.
func panels(n int, at func(row, column int) float64) (all []panel) {
	for top := 0; top < n; top += vector.Width {
		p := panel{from: top, to: top}
		allColumns := make([]float64, n*vector.Width)
		for column := range n {
			for row := top; row < min(top+vector.Width, n); row++ {
				if share := at(row, column); share != 0 {
					allColumns[column*vector.Width+row-top] = share
					p.from = min(p.from, column)
					p.to = max(p.to, column+1)
				}
			}
		}
		p.shares = allColumns[p.from*vector.Width : p.to*vector.Width]
		all = append(all, p)
	}
	return all
}

// multiply sets the first elements of product to the panel's rows times x. It
// reads x before it writes, so the two may overlap.
func (p *panel) multiply(product, x []float64) {
	if len(product) >= vector.Width {
		vector.Combine((*[vector.Width]float64)(product), p.shares, vector.Width, x[p.from:p.to])
		return
	}
	var sums [vector.Width]float64
	vector.Combine(&sums, p.shares, vector.Width, x[p.from:p.to])
	copy(product, sums[:])
}
