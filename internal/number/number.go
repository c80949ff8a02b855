// Package number has the tests on a float64 that both the engine and the stages need.
package number

import "math"

// IsFinite reports whether x is neither a NaN nor an infinity.
func IsFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
