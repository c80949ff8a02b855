package tableop

import (
	"sort"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// TimeParts are the functions that take a part of a date or a time, in its own zone.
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

func (r Rows) moment(v *Vector, row int, needsDate bool) (schema.Moment, error) {
	m, ok := schema.ParseMoment(v.Text(v.At(row)))
	if !ok || (needsDate && !m.HasDate) {
		return m, pipeline.Invalidf("", "Not a date", "%s is %q. A date is written 2013-04-25 or 2013-04-25T14:30:00, and a time of day 14:30:00.", r.Cell(v, row), v.Text(v.At(row)))
	}
	return m, nil
}

// holdsTimes goes by the first value.
func (r Rows) holdsTimes(v *Vector) bool {
	for row := 0; row < r.N && v.Type() == pipeline.Text; row++ {
		if r.Wanted(row, v) {
			_, ok := schema.ParseMoment(v.Text(v.At(row)))
			return ok
		}
	}
	return false
}

// measure makes a number for each row that is wanted.
func (r Rows) measure(unit string, f func(row int) (float64, error), operands ...*Vector) (out *Vector, err error) {
	numbers, null := make([]float64, r.N), make([]bool, r.N)
	for row := range numbers {
		if null[row] = !r.Wanted(row, operands...); !null[row] {
			if numbers[row], err = f(row); err != nil {
				return nil, err
			}
		}
	}
	return Derived(pipeline.NumberColumn("", numbers, null), unit, operands...), nil
}

// Part takes a part of each date or time.
func (r Rows) Part(part TimePart, v *Vector) (*Vector, error) {
	return r.measure("", func(row int) (float64, error) {
		m, err := r.moment(v, row, part.needsDate)
		return part.of(m), err
	}, v)
}

// Elapsed is the seconds from one time to another.
func (r Rows) Elapsed(from, to *Vector) (*Vector, error) {
	return r.measure("s", func(row int) (float64, error) {
		a, err := r.moment(from, row, false)
		if err != nil {
			return 0, err
		}
		b, err := r.moment(to, row, false)
		if err == nil && (a.HasDate != b.HasDate || a.HasZone != b.HasZone) {
			err = pipeline.Invalidf("", "Times do not compare", "For %s, only one of %s and %s has a date or a zone. Give both the same form; substr(x, 0, 10) is the date alone.", r.Place(row), from.Text(from.At(row)), to.Text(to.At(row)))
		}
		return float64(b.Unix()-a.Unix()) + float64(b.Nanosecond()-a.Nanosecond())/1e9, err
	}, from, to)
}

// Cut gives each number its band's label. A band holds its lower edge, and the last its upper edge too.
func (r Rows) Cut(v *Vector, edges []float64, labels pipeline.Column) (*Vector, error) {
	v, err := r.Numbers(v)
	if err != nil {
		return nil, err
	}
	bands, last := make([]int, r.N), len(edges)-1
	for row := range bands {
		if bands[row] = -1; !r.Wanted(row, v) {
			continue
		}
		x := v.Number(v.At(row))
		if compareNumbers(x, edges[0]) < 0 || compareNumbers(x, edges[last]) > 0 {
			return nil, pipeline.Invalidf("", "Value is in no band", "%s is %s, but the edges go from %v to %v. Add an edge, or filter such rows out first.", r.Cell(v, row), v.Text(v.At(row)), edges[0], edges[last])
		}
		bands[row] = sort.Search(last, func(i int) bool { return compareNumbers(x, edges[i]) < 0 }) - 1
	}
	return Derived(labels.Take(bands), labels.Unit, v), nil
}
