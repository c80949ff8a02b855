package lowestoft

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// The layouts of a file, as its fifth line gives them.
const (
	byYearAndAge = 1
	byAge        = 2
	constant     = 3
	byYear       = 5
)

// readMatrix reads a file of one quantity, after its title and codes.
func (t *text) readMatrix(quantity string, into *records) error {
	years, err := t.years()
	if err != nil {
		return err
	}
	ages, err := t.span("ages", maxAges)
	if err != nil {
		return err
	}
	code, _, err := t.numbers(1, "the code of the layout")
	if err != nil {
		return err
	}
	layout := code[0]
	if !slices.Contains([]float64{byYearAndAge, byAge, constant, byYear}, layout) {
		return t.invalidf(malformed, "the layout is %g.\nGive 1 for a row for each year, 2 for one row for all years, 3 for one number, or 5 for one number for each year.", layout)
	}
	oneRow := layout == byAge || layout == constant // for all years
	rows := years
	if oneRow {
		rows.last = rows.first
	}
	width := ages.count()
	if layout == constant || layout == byYear {
		width = 1
	}
	err = t.rows(rows, width, "", func(rowYear int, values []float64) {
		covered := span{rowYear, rowYear}
		if oneRow {
			covered = years
		}
		for year := covered.first; year <= covered.last; year++ {
			for a := range ages.count() {
				value := values[a%width] // a single number is for all ages
				into.add(t, record{quantity: quantity, year: year, age: float64(ages.first + a), value: value, date: math.NaN()})
			}
		}
	})
	if err != nil {
		return err
	}
	t.reportRest(years)
	return nil
}

// reportRest warns of rows of numbers after the data, and notes any text before them.
func (t *text) reportRest(years span) {
	noted := false
	for cells := t.next(); cells != nil; cells = t.next() {
		if allNumbers(cells) || !noted && allNumbers(cells[:1]) {
			t.warnf(unreadNumbers.About(t.subject("rows")), "these numbers are not read, because the header's years (%d to %d) and layout end the data before them.\n"+
				"Correct the header, or remove the numbers.", years.first, years.last)
			return
		}
		if !noted {
			noted = true
			t.notef("the text from here on is not read.")
		}
	}
}

// readSurveys reads a file of surveys, after its title and codes.
func (t *text) readSurveys(into *records) error {
	var names []string
	for cells := t.next(); cells != nil; cells = t.next() {
		if len(cells) > 1 && allNumbers(cells) {
			return t.invalidf(malformed, "a survey's name should be here, but the line has numbers.\nCorrect the years of the survey above, or remove its spare rows.")
		}
		given := strings.Trim(strings.Join(cells, " "), `"`)
		name := given
		for n := 2; slices.Contains(names, name); n++ {
			name = fmt.Sprintf("%s (%d)", given, n)
		}
		if name != given {
			t.notef("an earlier survey has this name, so this one is %q.", name)
		}
		names = append(names, name)
		if err := t.readSurvey(name, into); err != nil {
			return err
		}
	}
	return nil
}

// readSurvey reads one survey, after its name. A negative age marks an index of biomass.
func (t *text) readSurvey(name string, into *records) error {
	years, err := t.years()
	if err != nil {
		return err
	}
	timing, _, err := t.numbers(4, "the line of two codes and the survey's start and end")
	if err != nil {
		return err
	}
	start, end := timing[2], timing[3]
	isInYear := min(start, end) >= 0 && max(start, end) <= 1 // false for NaN
	if !isInYear {
		return t.invalidf(malformed, "%s runs from %g to %g.\nGive its start and end as fractions of a year, from 0 to 1.", name, start, end)
	}
	ages, err := t.span("ages", maxAges)
	if err != nil {
		return err
	}
	date := (start + end) / 2
	firstAge := float64(ages.first)
	if ages.first < 0 { // an index of biomass has one column, and no age
		firstAge = math.NaN()
		ages.last = ages.first
	}
	return t.rows(years, 1+ages.count(), name, func(year int, values []float64) {
		effort, catches := values[0], values[1:]
		if !(effort > 0) {
			effort = math.NaN()
			if slices.ContainsFunc(catches, func(x float64) bool { return x > 0 }) {
				t.warnf(noEffort.About(fmt.Sprint(name, " ", year)), "the effort is not above zero, so %s is missing in %d.\nGive the effort, or 1 for an index.", name, year)
			}
		}
		for a, catch := range catches {
			into.add(t, record{quantity: survey, survey: name, year: year, age: firstAge + float64(a), value: catch / effort, date: date})
		}
	})
}

// record is one row of the table. NaN is null.
type record struct {
	quantity, survey string
	year             int
	age, value       float64
	date             float64 // the middle of a survey, as a fraction of the year
}

type place struct {
	file string
	line int
}

type records struct {
	rows      []record
	places    []place // of each row
	simulated bool    // some file's title starts with "simulated"
}

func (r *records) add(t *text, row record) {
	r.rows = append(r.rows, row)
	r.places = append(r.places, place{t.name, t.at})
}

func (r *records) table() (*pipeline.Table, error) {
	columns := []pipeline.Column{
		texts("quantity", r.rows, func(r record) string { return r.quantity }),
		texts(survey, r.rows, func(r record) string { return r.survey }),
		numbers("year", r.rows, func(r record) float64 { return float64(r.year) }),
		numbers("age", r.rows, func(r record) float64 { return r.age }),
		numbers("value", r.rows, func(r record) float64 { return r.value }),
		numbers("date", r.rows, func(r record) float64 { return r.date }),
	}
	if r.simulated {
		columns = append(columns, pipeline.BoolColumn("simulated", slices.Repeat([]bool{true}, len(r.rows)), nil))
	}
	return traced(columns, r.places)
}

func texts[R any](name string, rows []R, cell func(R) string) pipeline.Column {
	values, null := make([]string, len(rows)), make([]bool, len(rows))
	for i, r := range rows {
		values[i] = cell(r)
		null[i] = values[i] == ""
	}
	return pipeline.TextColumn(name, values, null)
}

func numbers[R any](name string, rows []R, cell func(R) float64) pipeline.Column {
	values, null := make([]float64, len(rows)), make([]bool, len(rows))
	for i, r := range rows {
		if x := cell(r); math.IsNaN(x) {
			null[i] = true
		} else {
			values[i] = x
		}
	}
	return pipeline.NumberColumn(name, values, null)
}

// traced makes a table whose cells know their file and line.
func traced(columns []pipeline.Column, places []place) (*pipeline.Table, error) {
	for i, c := range columns {
		columns[i] = c.Traced(func(row int) []pipeline.Cell {
			return []pipeline.Cell{{Column: c.Name, Row: row + 1, File: places[row].file, Line: places[row].line}}
		})
	}
	return pipeline.NewTable(columns...)
}
