package formula

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// tolerance is the least share of a column's length that the columns before it
// must leave unexplained, as in R's lm.
const tolerance = 1e-7

// checkIndependent refuses columns that are linear combinations of earlier ones, and
// names those earlier ones. It overwrites the columns with an orthonormal basis
// (modified Gram-Schmidt).
func checkIndependent(formula string, columns []column) error {
	var basis []column
	var triangle [][]float64 // each kept column, scaled to length 1, in that basis
	var faults []string
	for _, c := range columns {
		length := floats.Norm(c.values, 2)
		if length == 0 {
			faults = append(faults, c.name+" is zero in every row")
			continue
		}
		floats.Scale(1/length, c.values)
		parts := make([]float64, len(basis))
		for k, b := range basis {
			parts[k] = floats.Dot(b.values, c.values)
			floats.AddScaled(c.values, -parts[k], b.values)
		}
		if rest := floats.Norm(c.values, 2); rest > tolerance {
			floats.Scale(1/rest, c.values)
			basis = append(basis, c)
			triangle = append(triangle, append(parts, rest))
			continue
		}
		names := contributors(parts, basis, triangle)
		faults = append(faults, fmt.Sprintf("%s follows exactly from %s", c.name, words.List(names, 8)))
	}
	if faults == nil {
		return nil
	}
	if len(faults) > 5 {
		faults = append(faults[:5], fmt.Sprintf("and %d more", len(faults)-5))
	}
	return codes.NotDetermined.Invalidf("", "The data cannot separate the terms of %q:\n  %s\nRemove one of the terms, or merge levels.", formula, strings.Join(faults, "\n  "))
}

// contributors names the original columns that make up a collinear one, given its
// coordinates in the basis. It solves by back substitution, and overwrites parts.
func contributors(parts []float64, basis []column, triangle [][]float64) (names []string) {
	for k := range slices.Backward(basis) {
		coefficient := parts[k] / triangle[k][k]
		floats.AddScaled(parts[:k+1], -coefficient, triangle[k])
		if math.Abs(coefficient) > 10*tolerance {
			names = append(names, basis[k].name)
		}
	}
	slices.Reverse(names)
	return names
}
