package tableop

import (
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// TimeParts are the functions that take a part of a date or a time, in its own time zone.
var TimeParts = map[string]TimePart{
	"year":        {true, func(m schema.Moment) float64 { return float64(m.Year()) }},
	"month":       {true, func(m schema.Moment) float64 { return float64(m.Month()) }},
	"day":         {true, func(m schema.Moment) float64 { return float64(m.Day()) }},
	"day_of_year": {true, func(m schema.Moment) float64 { return float64(m.YearDay()) }},
	"hour":        {false, func(m schema.Moment) float64 { return float64(m.Hour()) }},
	"minute":      {false, func(m schema.Moment) float64 { return float64(m.Minute()) }},
	"second":      {false, func(m schema.Moment) float64 { return float64(m.Second()) + float64(m.Nanosecond())/1e9 }},
}

// TimePart is one of the [TimeParts].
type TimePart struct {
	needsDate bool
	of        func(schema.Moment) float64
}

// moment parses a row of a vector as a date, a time of day, or both.
func (r Rows) moment(v *Vector, row int, needsDate bool) (schema.Moment, error) {
	m, ok := schema.ParseMoment(v.Text(v.At(row)))
	if !ok || (needsDate && !m.HasDate) {
		return m, finding.BadCell.Invalidf("", "%s is %q, which is not a date.\nWrite a date as 2013-04-25 or 2013-04-25T14:30:00, and a time of day as 14:30:00.", r.DescribeCell(v, row), v.Text(v.At(row)))
	}
	return m, nil
}

// containsTimes reports whether the first wanted value of a vector is a date or a time.
func (r Rows) containsTimes(v *Vector) bool {
	if v.Type() != pipeline.Text {
		return false
	}
	for row := range r.N {
		if r.Wanted(row, v) {
			_, ok := schema.ParseMoment(v.Text(v.At(row)))
			return ok
		}
	}
	return false
}

// computeNumbers makes a number for each wanted row, and a null for the others.
func (r Rows) computeNumbers(resultUnit string, f func(row int) (float64, error), operands ...*Vector) (*Vector, error) {
	numbers := make([]float64, r.N)
	null := make([]bool, r.N)
	for row := range numbers {
		if !r.Wanted(row, operands...) {
			null[row] = true
			continue
		}
		x, err := f(row)
		if err != nil {
			return nil, err
		}
		numbers[row] = x
	}
	return Derived(pipeline.NumberColumn("", numbers, null), operands...).WithMeasure(unit.Measure{Unit: resultUnit}), nil
}

// Part takes a part of each date or time.
func (r Rows) Part(part TimePart, v *Vector) (*Vector, error) {
	return r.computeNumbers("", func(row int) (float64, error) {
		m, err := r.moment(v, row, part.needsDate)
		return part.of(m), err
	}, v)
}

// Elapsed is the number of seconds from one time to another.
func (r Rows) Elapsed(from, to *Vector) (*Vector, error) {
	return r.computeNumbers("s", func(row int) (float64, error) {
		a, err := r.moment(from, row, false)
		if err != nil {
			return 0, err
		}
		b, err := r.moment(to, row, false)
		if err != nil {
			return 0, err
		}
		if a.HasDate != b.HasDate || a.HasZone != b.HasZone {
			return 0, mixedTimes.Invalidf("", "For %s, only one of %s and %s has a date or a time zone.\nGive both the same form. substr(x, 0, 10) gives the date alone.",
				r.Place(row), from.Text(from.At(row)), to.Text(to.At(row)))
		}
		return float64(b.Unix()-a.Unix()) + float64(b.Nanosecond()-a.Nanosecond())/1e9, nil
	}, from, to)
}
