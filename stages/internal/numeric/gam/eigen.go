package gam

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// leadingEigen returns the k eigenvalues of greatest magnitude, and their vectors as columns.
func leadingEigen(a *mat.SymDense, k int) ([]float64, *mat.Dense, bool) {
	var eigen mat.EigenSym
	if !eigen.Factorize(a, true) {
		return nil, nil, false
	}
	var all mat.Dense
	eigen.VectorsTo(&all)
	ascending := eigen.Values(nil)
	values, vectors := make([]float64, k), mat.NewDense(len(ascending), k, nil)
	low, high := 0, len(ascending)-1
	for j := range k {
		pick := high
		if -ascending[low] > ascending[high] {
			pick = low
			low++
		} else {
			high--
		}
		values[j] = ascending[pick]
		vectors.SetCol(j, mat.Col(nil, pick, &all))
	}
	return values, vectors, true
}

// dominantEigen is leadingEigen for a large symmetric matrix, given by its
// columns, whose eigenvalues fall off quickly. It multiplies 2k vectors by the
// matrix until they span the leading eigenvectors (subspace iteration), and
// then solves the small problem within their span.
func dominantEigen(a [][]float64, k int) ([]float64, *mat.Dense, bool) {
	const rounds = 8
	m := len(a)
	size := min(2*k, m)
	span := newColumns(size, m)          // the orthonormal vectors
	image := newColumns(size, m)         // the matrix times each of them
	start := rand.New(rand.NewPCG(1, 1)) // any fixed vectors without a pattern serve
	for _, v := range image {
		for i := range v {
			v[i] = start.Float64() - 0.5
		}
	}
	for range rounds {
		span, image = image, span
		orthonormalise(span)
		for i, column := range a {
			for j, v := range span {
				image[j][i] = floats.Dot(column, v)
			}
		}
	}

	small, basis := mat.NewSymDense(size, nil), mat.NewDense(m, size, nil)
	for i, v := range span {
		basis.SetCol(i, v)
		for j := range i + 1 {
			small.SetSym(j, i, floats.Dot(v, image[j]))
		}
	}
	if floats.HasNaN(small.RawSymmetric().Data) {
		return nil, nil, false
	}
	values, rotation, ok := leadingEigen(small, k)
	var vectors mat.Dense
	if ok {
		vectors.Mul(basis, rotation)
	}
	return values, &vectors, ok
}

// orthonormalise is the Gram-Schmidt process, done twice to remove rounding errors.
func orthonormalise(vectors [][]float64) {
	for j, v := range vectors {
		for range 2 {
			for _, earlier := range vectors[:j] {
				floats.AddScaled(v, -floats.Dot(earlier, v), earlier)
			}
		}
		floats.Scale(1/floats.Norm(v, 2), v)
	}
}
