package stats

import (
	"math"

	"github.com/pecten-engine/pecten/internal/number"
)

// Sum adds up estimates whose errors are independent.
type Sum struct {
	Total, Variance float64
}

// Add includes an estimate with the given CV.
func (s *Sum) Add(estimate, cv float64) {
	s.Total += estimate
	s.Variance += estimate * cv * estimate * cv
}

// CV is the CV of the total, to first order, when all its terms also share an
// error with the given CV. It is nil if the total is zero.
func (s Sum) CV(shared float64) *float64 {
	if s.Total == 0 {
		return nil
	}
	return new(math.Hypot(math.Sqrt(s.Variance)/s.Total, shared))
}

// Ratio is a/b for a table's cell: nil if b is zero.
func Ratio(a, b float64) *float64 {
	if b == 0 {
		return nil
	}
	return new(a / b)
}

// FiniteOrNil is x for a table's cell: nil for a NaN or an infinity, such as a share of a zero total.
func FiniteOrNil(x float64) *float64 {
	if !number.IsFinite(x) {
		return nil
	}
	return &x
}
