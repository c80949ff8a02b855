package meatanomaly

import (
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// smoothAcrossGaps smooths the medians by the policy for months that have none.
func (a *Args) smoothAcrossGaps(env *pipeline.Env, medians [12]*float64) ([12]float64, error) {
	if !slices.Contains(medians[:], nil) {
		return smoothYear(medians, a.Span)
	}
	if a.MissingMonths == "interpolate" {
		return smoothYear(interpolate(medians), a.Span)
	}
	smooth, err := smoothYear(medians, a.Span)
	// A span is a share of the months sampled, so a closed season shortens it.
	for percent := int(100*a.Span) + 1; err != nil && percent <= 100; percent++ {
		if wider, failed := smoothYear(medians, float64(percent)/100); failed == nil {
			env.Warnf("A span of %g is too short with so few months sampled, so %g is used.", a.Span, float64(percent)/100)
			smooth, err = wider, nil
		}
	}
	if err != nil {
		return smooth, pipeline.Invalidf("missing_months", "Too few months to smooth", "No span leaves enough sampled months for a quadratic. Set missing_months = \"interpolate\".")
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, m := range medians {
		if m != nil {
			low, high = min(low, *m), max(high, *m)
		}
	}
	var beyond []string
	for m, x := range smooth {
		if slack := 0.05*(high-low) + 1e-9; medians[m] == nil && (x < low-slack || x > high+slack) {
			beyond = append(beyond, fmt.Sprintf("%.3g in month %d", x, m+1))
		}
	}
	if beyond != nil {
		env.Warnf("The smooth gives %s, where there are no samples, outside the observed range of %.3g to %.3g. missing_months = \"interpolate\" stays near it.", words.List(beyond, 12), low, high)
	}
	return smooth, nil
}

// interpolate fills each gap with a straight line, around the year's end too. Some month has a value.
func interpolate(values [12]*float64) [12]*float64 {
	filled := values
	for m, v := range values {
		if v != nil {
			continue
		}
		back, on := 1, 1
		for values[(m+12-back)%12] == nil {
			back++
		}
		for values[(m+on)%12] == nil {
			on++
		}
		before, after := *values[(m+12-back)%12], *values[(m+on)%12]
		filled[m] = new(before + (after-before)*float64(back)/float64(back+on))
	}
	return filled
}
