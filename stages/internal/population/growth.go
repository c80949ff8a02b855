// Package population is the step that every size-structured model shares:
// animals die at the rates of their size bin, and the survivors grow.
//
//	N′ = G (N ∘ e^−Z) + R
//
// [Seasons] divides that year among fleets and the moult. A [Growth] allocates
// nothing once it is built.
package population

import "slices"

// Growth is a transition matrix between size bins. Animals do not shrink, so
// it is lower triangular, and only the band that is not zero is kept. It is
// never changed, so goroutines may share one.
type Growth struct {
	into  []Band // rows: the shares that reach a bin, by starting bin
	outOf []Band // columns: the shares that leave a bin, by ending bin
}

// Band is a row or column of a [Growth], from its first share that is not
// zero to its last. It always includes the diagonal.
type Band struct {
	First  int
	Shares []float64
}

// NewGrowth takes shares[from][to], the share of a bin that ends in each bin.
// It panics if any animal shrinks.
func NewGrowth(shares [][]float64) *Growth {
	n := len(shares)
	g := &Growth{into: make([]Band, n), outOf: make([]Band, n)}
	for bin, column := range shares {
		if slices.ContainsFunc(column[:bin], func(share float64) bool { return share != 0 }) {
			panic("population: a growth matrix lets animals shrink")
		}
		last := n - 1
		for last > bin && column[last] == 0 {
			last--
		}
		g.outOf[bin] = Band{First: bin, Shares: slices.Clone(column[bin : last+1])}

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
	return g
}

// Len is the number of size bins.
func (g *Growth) Len() int { return len(g.into) }

// Into is the row of a bin: the share of each bin that ends in it. Its last
// share is the one that stays.
func (g *Growth) Into(bin int) Band { return g.into[bin] }

// Apply sets grown to G numbers. The two may be the same slice.
func (g *Growth) Apply(grown, numbers []float64) {
	for to := len(g.into) - 1; to >= 0; to-- {
		grown[to] = g.into[to].dot(numbers)
	}
}

// ApplyTransposed sets expected to Gᵀ values: for each starting bin, the mean
// after growth of a value such as weight. The two may be the same slice.
func (g *Growth) ApplyTransposed(expected, values []float64) {
	for from := range g.outOf {
		expected[from] = g.outOf[from].dot(values)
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
		arriving, stay := recruits[to], len(row.Shares)-1
		for i, share := range row.Shares[:stay] {
			arriving += share * survival[row.First+i] * numbers[row.First+i]
		}
		numbers[to] = arriving / (1 - row.Shares[stay]*survival[to])
	}
}

func (b Band) dot(x []float64) float64 {
	x = x[b.First : b.First+len(b.Shares)]
	sum := 0.0
	for i, share := range b.Shares {
		sum += share * x[i]
	}
	return sum
}
