// Package diagnostics contains the checks that a review panel asks of a fitted
// model: retrospective peels, likelihood profiles, jittered starts, bootstraps,
// self-tests, posterior samples, residual tests, hindcasts and comparisons.
//
// Each kind has a file of its own. They reach a model only through package
// fit, so they serve every population model, and this package imports none.
// Each model declares which of them it supports; see support.go.
package diagnostics

import "github.com/pecten-engine/pecten/pipeline"

// section is the report's heading for every figure here.
const section = "Diagnostics"

// Reference lines for figures.
var (
	zeroLine     = pipeline.Layer{Mark: pipeline.HLine, At: new(0.0)}
	intervalLine = pipeline.Layer{Mark: pipeline.HLine, At: new(intervalRise)}
)

// relativeChange is x/reference − 1, or null if the reference is zero.
func relativeChange(x, reference float64) *float64 {
	if reference == 0 {
		return nil
	}
	return new(x/reference - 1)
}

// at returns element i for a table's cell, or null if there are no values.
func at(values []float64, i int) *float64 {
	if len(values) == 0 {
		return nil
	}
	return new(values[i])
}
