package blooms

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// The statuses of a season.
const (
	detected    = "detected"    // a bloom was found
	climatology = "climatology" // none was found, so the magnitude is over the usual dates
	none        = "none"        // none was found in any year
	gaps        = "gaps"        // the series has a gap that could not be filled
)

// findBlooms tests one season of each year of a cell, and adds the series to the result.
func (a *Args) findBlooms(test stars, where Where, season Season, years []yearSeries, out *Result) []Bloom {
	first, last := a.periods(season)
	blooms := make([]Bloom, len(years))
	var starts, ends mean
	for i, s := range years {
		blooms[i] = Bloom{Where: where, Year: s.year, Status: none}
		if floats.HasNaN(s.values[first:last]) {
			blooms[i].Status = gaps
			continue
		}
		rsi := test.shifts(s.values[first:last])
		out.Series = append(out.Series, a.levels(where, s, first, rsi)...)
		if from, to, found := a.largestBloom(s, first, rsi); found {
			b := &blooms[i]
			b.Status = detected
			b.Start = new(a.firstDay(from))
			b.Days = new(a.days(s.year, from, to))
			b.Magnitude = new(a.magnitude(s, from, to))
			starts.add(float64(from))
			ends.add(float64(to))
		}
	}
	if starts.count == 0 {
		return blooms
	}
	usualStart := int(math.Round(starts.value()))
	usualEnd := int(math.Round(ends.value()))
	for i, s := range years {
		if b := &blooms[i]; b.Status == none {
			b.Status = climatology
			b.Magnitude = new(a.magnitude(s, usualStart, usualEnd))
		}
	}
	return blooms
}

// largestBloom returns the periods from ≤ p < to of the bloom with the greatest magnitude.
// A bloom runs from a shift up to the next shift down, if that is at most max_periods
// later. rsi is the regime shift index, starting at the period first.
func (a *Args) largestBloom(s yearSeries, first int, rsi []float64) (from, to int, found bool) {
	for up, index := range rsi {
		length := slices.IndexFunc(rsi[up:], func(index float64) bool { return index < 0 })
		if index <= 0 || length < 0 || length > a.MaxPeriods {
			continue
		}
		if start := first + up; !found || a.magnitude(s, start, start+length) > a.magnitude(s, from, to) {
			from, to, found = start, start+length, true
		}
	}
	return from, to, found
}

// magnitude is Σ chlorophyll × days over the periods from ≤ p < to.
func (a *Args) magnitude(s yearSeries, from, to int) float64 {
	sum := 0.0
	for p := from; p < to; p++ {
		sum += s.values[p] * float64(a.days(s.year, p, p+1))
	}
	return sum
}

// levels returns a row for each tested period, with the mean of the regime that it is in.
func (a *Args) levels(where Where, s yearSeries, first int, rsi []float64) []Level {
	var levels []Level
	start := 0
	for end := 1; end <= len(rsi); end++ {
		if end < len(rsi) && rsi[end] == 0 {
			continue
		}
		regime := stat.Mean(s.values[first+start:first+end], nil)
		for p := first + start; p < first+end; p++ {
			levels = append(levels, Level{
				Where:        where,
				Year:         s.year,
				Day:          a.firstDay(p),
				Chlorophyll:  s.values[p],
				Interpolated: s.interpolated[p],
				Regime:       regime,
				RSI:          rsi[p-first],
			})
		}
		start = end
	}
	return levels
}
