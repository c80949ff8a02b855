package laplace

import "math"

// band is a symmetric matrix whose row j is stored from its diagonal, for
// length[j] elements. No row ends before the one above it, so the factors fit in
// the same places. gonum's band matrices have one width and no partial inverse.
type band struct {
	width  int // the longest row, and the distance between rows in values
	length []int
	values []float64
}

func (b band) row(j int) []float64 { return b.values[j*b.width:][:b.length[j]] }

// zeroed returns a new matrix of zeros with the same shape.
func (b band) zeroed() band {
	b.values = make([]float64, len(b.length)*b.width)
	return b
}

// factorize replaces the matrix by D, on the diagonal, and Lᵀ of LDLᵀ. It
// returns the first row without a positive pivot, or −1.
func (b band) factorize() int {
	for j := range b.length {
		row := b.row(j)
		if !(row[0] > 0) {
			return j
		}
		inverse := 1 / row[0]
		for k := 1; k < len(row); k++ {
			if row[k] == 0 {
				continue
			}
			l, rest := row[k]*inverse, row[k:]
			below := b.values[(j+k)*b.width:][:len(rest)]
			for i, x := range rest {
				below[i] -= l * x
			}
			row[k] = l
		}
	}
	return -1
}

// logDeterminant is that of a factorized matrix.
func (b band) logDeterminant() (sum float64) {
	for j := range b.length {
		sum += math.Log(b.values[j*b.width])
	}
	return sum
}

// solve replaces x by the factorized matrix's inverse times x.
func (b band) solve(x []float64) {
	// Solve with L and D, going forward.
	for j := range x {
		row, own := b.row(j), x[j]
		rest := x[j:][:len(row)]
		for k := 1; k < len(row); k++ {
			rest[k] -= row[k] * own
		}
		x[j] = own / row[0]
	}
	// Solve with Lᵀ, going back.
	for j := len(x) - 1; j >= 0; j-- {
		row, sum := b.row(j), x[j]
		rest := x[j:][:len(row)]
		for k := len(row) - 1; k > 0; k-- {
			sum -= row[k] * rest[k]
		}
		x[j] = sum
	}
}

// invert gives the elements of a factorized matrix's inverse S that lie in the
// band, from S = D⁻¹L⁻¹ + (I − Lᵀ)S (Takahashi, Fagan and Chen 1973).
func (b band) invert(s band) {
	for j := len(b.length) - 1; j >= 0; j-- {
		row, out := b.row(j), s.row(j)
		clear(out)
		for k := 1; k < len(row); k++ {
			l, rest := row[k], row[k+1:]
			below := s.values[(j+k)*s.width:]
			sum := l * below[0]
			below, later := below[1:][:len(rest)], out[k+1:][:len(rest)]
			for i, x := range below {
				sum += rest[i] * x
				later[i] -= l * x
			}
			out[k] -= sum
		}
		out[0] = 1 / row[0]
		for k := 1; k < len(row); k++ {
			out[0] -= row[k] * out[k]
		}
	}
}

// addOuter adds c vvᵀ, for a vector that is zero except at the given increasing positions, where it is v.
// In this and quadratic, row is offset so that it is indexed by the column.
func (b band) addOuter(c float64, at []int32, v []float64) {
	v = v[:len(at)]
	for p, i := range at {
		row, scaled := b.values[int(i)*(b.width-1):], c*v[p]
		for q := p; q < len(at); q++ {
			row[at[q]] += scaled * v[q]
		}
	}
}

// quadratic returns vᵀBv for such a v, and leaves Bv at those positions in product.
func (b band) quadratic(at []int32, v, product []float64) (sum float64) {
	v, product = v[:len(at)], product[:len(at)]
	clear(product)
	for p, i := range at {
		row := b.values[int(i)*(b.width-1):]
		own := product[p] + row[i]*v[p]
		for q := p + 1; q < len(at); q++ {
			x := row[at[q]]
			own += x * v[q]
			product[q] += x * v[p]
		}
		product[p] = own
		sum += own * v[p]
	}
	return sum
}
