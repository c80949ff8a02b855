package meatanomaly

import (
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// smoothAcrossGaps smooths the medians. The argument missing_months says what to do
// with a month that has none.
func (a *Args) smoothAcrossGaps(env *pipeline.Env, medians [12]*float64) ([12]float64, error) {
	if !slices.Contains(medians[:], nil) {
		return smoothYear(medians, a.Span)
	}
	if a.MissingMonths == "interpolate" {
		return smoothYear(interpolate(medians), a.Span)
	}
	smooth, err := smoothWithEnoughSpan(env, medians, a.Span)
	if err != nil {
		return smooth, err
	}
	warnOfOvershoot(env, medians, smooth)
	return smooth, nil
}

// smoothWithEnoughSpan widens the span, if need be, until every month can be smoothed.
// A span is a share of the months sampled, so a closed season leaves fewer months in it.
func smoothWithEnoughSpan(env *pipeline.Env, medians [12]*float64, span float64) ([12]float64, error) {
	smooth, err := smoothYear(medians, span)
	if err == nil {
		return smooth, nil
	}
	for percent := int(100*span) + 1; percent <= 100; percent++ {
		wider := float64(percent) / 100
		smooth, err = smoothYear(medians, wider)
		if err == nil {
			widerSpan.Warnf(env, "A span of %g is too short with so few months sampled, so %g is used.\n"+
				"Set span to that value, or set missing_months = \"interpolate\".", span, wider)
			return smooth, nil
		}
	}
	return smooth, codes.TooFew.Invalidf("missing_months", "Too few months have samples to smooth them with any span.\nSet missing_months = \"interpolate\".")
}

// warnOfOvershoot warns of months without samples in which the smooth is outside the
// range of the medians, by more than 5% of that range.
func warnOfOvershoot(env *pipeline.Env, medians [12]*float64, smooth [12]float64) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, median := range medians {
		if median != nil {
			low = min(low, *median)
			high = max(high, *median)
		}
	}
	margin := 0.05*(high-low) + 1e-9
	var beyond []string
	for m, x := range smooth {
		if medians[m] == nil && (x < low-margin || x > high+margin) {
			beyond = append(beyond, fmt.Sprintf("%.3g in month %d", x, m+1))
		}
	}
	if beyond != nil {
		codes.Extrapolation.About("anomaly").Warnf(env, "In months without samples the smooth gives %s, outside the observed range of %.3g to %.3g.\n"+
			"Set missing_months = \"interpolate\" to stay near that range.", words.List(beyond, 12), low, high)
	}
}

// interpolate fills each gap with a straight line, also across the end of the year.
// At least one month must have a value.
func interpolate(values [12]*float64) [12]*float64 {
	filled := values
	for m, v := range values {
		if v != nil {
			continue
		}
		monthsBack, monthsAhead := 1, 1
		for values[(m+12-monthsBack)%12] == nil {
			monthsBack++
		}
		for values[(m+monthsAhead)%12] == nil {
			monthsAhead++
		}
		before, after := *values[(m+12-monthsBack)%12], *values[(m+monthsAhead)%12]
		filled[m] = new(before + (after-before)*float64(monthsBack)/float64(monthsBack+monthsAhead))
	}
	return filled
}
