package blooms

import (
	"maps"
	"math"
	"slices"
	"time"
)

// yearSeries is a cell's chlorophyll in each period of a year; NaN in a gap.
type yearSeries struct {
	year         int
	values       []float64
	interpolated []bool
}

func (a *Args) periodsInYear() int { return 365/a.Period + 1 }

// periods returns the span from ≤ p < to of the periods that start within a season.
func (a *Args) periods(s Season) (from, to int) {
	return (s.FirstDay + a.Period - 2) / a.Period, (s.LastDay-1)/a.Period + 1
}

// firstDay is the day of the year, from 1, on which a period starts.
func (a *Args) firstDay(period int) int { return period*a.Period + 1 }

// days is the length of some periods. The year's last period is cut short.
func (a *Args) days(year, from, to int) int {
	yearLength := time.Date(year, time.December, 31, 0, 0, 0, 0, time.UTC).YearDay()
	return min(to*a.Period, yearLength) - from*a.Period
}

// series averages the corrected sensors, and fills short gaps.
func (a *Args) series(c *cell, factors map[string]float64) []yearSeries {
	sensors := slices.Sorted(maps.Keys(factors))
	n := a.periodsInYear()
	var all []yearSeries
	for _, year := range c.years {
		s := yearSeries{year: year, values: make([]float64, n), interpolated: make([]bool, n)}
		for period := range s.values {
			var corrected mean
			for _, sensor := range sensors {
				if m := c.means[moment{year, period}][sensor]; m != nil {
					corrected.add(factors[sensor] * m.value())
				}
			}
			s.values[period] = corrected.value()
		}
		s.interpolate(a.MaxGap)
		all = append(all, s)
	}
	return all
}

// interpolate draws a straight line across each gap of up to maxGap periods.
func (s yearSeries) interpolate(maxGap int) {
	last := -1
	for next, value := range s.values {
		if math.IsNaN(value) {
			continue
		}
		if last >= 0 && next-last-1 <= maxGap {
			for p := last + 1; p < next; p++ {
				s.values[p] = s.values[last] + (value-s.values[last])*float64(p-last)/float64(next-last)
				s.interpolated[p] = true
			}
		}
		last = next
	}
}
