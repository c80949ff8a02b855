package gam

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// spline is the curved part of a thin plate regression spline. Each of its
// columns is a weighted sum of one kernel for each knot, scaled so that the
// spline's bending energy is the sum of its squared coefficients.
type spline struct {
	dimensions int // 1 for a curve, whose points have a Y of zero, or 2 for a surface
	knots      []kdtree.Point
	weights    [][]float64 // by column and knot
}

// kernels sets dst to r³ for a curve, or r² ln r² for a surface, where r is
// the distance from p to each knot.
func (s *spline) kernels(dst []float64, p kdtree.Point) {
	if s.dimensions == 1 {
		for j, knot := range s.knots {
			r := math.Abs(p.X - knot.X)
			dst[j] = r * r * r
		}
		return
	}
	for j, knot := range s.knots {
		dst[j] = p.Squared(knot)
		if dst[j] > 0 {
			dst[j] *= math.Log(dst[j])
		}
	}
}

// newSpline keeps the k eigenvectors of the knots' kernel matrix with the
// largest eigenvalues, and then those of their combinations that contain no
// constant or straight line.
func newSpline(points []kdtree.Point, dimensions, k int) (*spline, error) {
	s := &spline{dimensions: dimensions, knots: chooseKnots(points, dimensions, k)}
	m := len(s.knots)
	flat := dimensions + 1 // the number of unpenalised functions: a constant, and a line in each variable
	if m < k {
		return nil, fmt.Errorf("it has %d distinct values, and k is %d", m, k)
	}
	kernels, lines := newColumns(m, m), mat.NewDense(m, flat, nil)
	for i, p := range s.knots {
		lines.SetRow(i, []float64{1, p.X, p.Y}[:flat])
		s.kernels(kernels[i], p)
	}
	values, vectors, ok := dominantEigen(kernels, k)
	if !ok {
		return nil, errNoBasis
	}

	var overlap, q, scaled, bending, free, weights mat.Dense
	var qr mat.QR
	// The last columns of Q span the combinations that are orthogonal to the constant and the lines.
	overlap.Mul(vectors.T(), lines)
	qr.Factorize(&overlap)
	qr.QTo(&q)
	curved := q.Slice(0, k, flat, k)

	// The eigenvectors of their bending energy make the penalty diagonal.
	scaled.Mul(mat.NewDiagDense(k, values), curved)
	bending.Mul(curved.T(), &scaled)
	energies, modes, ok := leadingEigen(mat.NewSymDense(k-flat, bending.RawMatrix().Data), k-flat)
	if !ok || slices.Min(energies) <= 0 {
		return nil, errNoBasis
	}
	free.Mul(curved, modes)
	weights.Mul(vectors, &free)
	for j, energy := range energies {
		column := mat.Col(nil, j, &weights)
		floats.Scale(1/math.Sqrt(energy), column)
		s.weights = append(s.weights, column)
	}
	return s, nil
}

var errNoBasis = errors.New("its values are too close together for so large a k")

// fullSurface is the largest number of points for which a surface has a knot at each.
const fullSurface = 512

// chooseKnots returns the distinct points or, if there are many, the centres
// of patches that each contain an equal share of them.
func chooseKnots(points []kdtree.Point, dimensions, k int) []kdtree.Point {
	distinct := slices.Clone(points)
	slices.SortFunc(distinct, func(a, b kdtree.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	tree := kdtree.New(slices.Compact(distinct))
	if dimensions == 2 && len(tree.Points) <= fullSurface {
		return tree.Points
	}
	var knots []kdtree.Point
	for _, patch := range tree.Patches(max(128*dimensions, 4*k)) {
		var sum kdtree.Point
		for _, p := range tree.Points[patch.From:patch.To] {
			sum.X += p.X
			sum.Y += p.Y
		}
		knots = append(knots, kdtree.Point{X: sum.X / float64(patch.Len()), Y: sum.Y / float64(patch.Len())})
	}
	return knots
}

// at returns the spline's columns at some points.
func (s *spline) at(points []kdtree.Point) [][]float64 {
	columns := newColumns(len(s.weights), len(points))
	kernels := make([]float64, len(s.knots))
	for i, p := range points {
		s.kernels(kernels, p)
		for j, weights := range s.weights {
			columns[j][i] = floats.Dot(weights, kernels)
		}
	}
	return columns
}

func newColumns(count, rows int) [][]float64 {
	columns, cells := make([][]float64, count), make([]float64, count*rows)
	for j := range columns {
		columns[j] = cells[j*rows : (j+1)*rows]
	}
	return columns
}
