package rdata

import (
	"cmp"
	"errors"
	"math"
	"strconv"

	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Table is a data frame's columns, which may contain infinities.
type Table struct {
	Columns  []pipeline.Column // row names come first, without a name
	Labelled bool              // the first column has a matrix's row names, which are never mere row numbers
	Rows     int
	NoZone   []string // columns of times without a known zone, which are given in UTC
	Remarks  pipeline.Remarks

	allow func(columns, rows int) error
}

// reserve checks that the table may have n more columns.
func (t *Table) reserve(n int) error { return t.allow(len(t.Columns)+n, t.Rows) }

func (t *Table) leaveOut(name, reason string) {
	leftOut.About(pipeline.ColumnName(name)).Warnf(&t.Remarks, "column %q was left out, because %s.\nIf you need it, change it in R.", name, reason)
}

// Read makes the i-th table. allow checks its size before memory is taken.
func (f *File) Read(i int, allow func(columns, rows int) error) (*Table, error) {
	o := f.objects[i]
	t := &Table{allow: allow}
	switch {
	case isDataFrame(o):
		return t, f.readDataFrame(t, o)
	case isGeometry(o):
		t.Rows = o.length
		f.addGeometry(t, "geometry", o, nil)
		return t, nil
	}
	return t, f.readMatrix(t, o)
}

func (f *File) readDataFrame(t *Table, o *object) error {
	rowNames := o.attribute("row.names")
	if rowNames != nil {
		t.Rows = rowNames.length
	}
	// R abbreviates the row names 1 to n as NA and ±n.
	if rowNames.isNumeric() && t.Rows == 2 && math.IsNaN(rowNames.real(f.order, 0)) {
		n := math.Abs(rowNames.real(f.order, 1))
		if !(n <= math.MaxInt32) {
			return errors.New("the data frame's number of rows is damaged")
		}
		t.Rows = int(n)
	}
	if err := t.reserve(len(o.items) + 1); err != nil {
		return err
	}
	f.checkAttributes(t, "", o)
	f.addRowNames(t, rowNames)
	var geometry *object
	var geometryName string
	for j, item := range o.items {
		name := f.label(o.attribute("names"), j)
		// An sf that has several columns of geometries names the one that counts.
		isActive := name == cmp.Or(o.attribute("sf_column").text(0), name)
		if geometry == nil && isActive && isGeometry(item) && item.length == t.Rows {
			geometry, geometryName = item, name
			continue
		}
		if err := f.addItem(t, name, item); err != nil {
			return err
		}
	}
	if geometry != nil {
		f.addGeometry(t, geometryName, geometry, t.names())
	}
	return nil
}

// names lists the columns so far, as the input will name them.
func (t *Table) names() (names []string) {
	for _, c := range t.Columns {
		names = append(names, pipeline.ColumnName(c.Name))
	}
	return names
}

// addItem adds a column of a data frame. One that is itself a matrix or
// a data frame, as aggregate makes, gives columns with names such as catch.mean.
func (f *File) addItem(t *Table, name string, o *object) error {
	rows, columns, isMatrix := f.dimensions(o)
	if err := t.reserve(1); err != nil {
		return err
	}
	switch {
	case o.isVector() && o.length == t.Rows:
		f.checkAttributes(t, name, o)
		return f.addColumn(t, name, o, 0)
	case isMatrix && rows == t.Rows:
		f.checkAttributes(t, name, o)
		return f.addMatrix(t, o, columns, func(header string, j int) string { return name + "." + cmp.Or(header, strconv.Itoa(j+1)) })
	case isCalendar(o, t.Rows):
		zone := zoneOf(o)
		c := f.texts(t.Rows, func(i int) string { return f.calendarText(o, zone, i) })
		c.Name = name
		t.Columns = append(t.Columns, c)
	case isDataFrame(o):
		for j, item := range o.items {
			if err := f.addItem(t, words.Join(".", name, f.label(o.attribute("names"), j)), item); err != nil {
				return err
			}
		}
	case isGeometry(o):
		t.leaveOut(name, "only the active geometry is read")
	default:
		t.leaveOut(name, "its cells are not single numbers, labels or dates")
	}
	return nil
}

func (o *object) isVector() bool { return o.isNumeric() || (o != nil && o.typ == stringType) }

// dimensions gives the size of a matrix of numbers or text. ok is false for any other object.
func (f *File) dimensions(o *object) (rows, columns int, ok bool) {
	dim := o.attribute("dim")
	if !o.isVector() || dim == nil || dim.typ != integerType || dim.length != 2 {
		return 0, 0, false
	}
	height, width := dim.real(f.order, 0), dim.real(f.order, 1)
	isCount := func(n float64) bool { return n >= 0 && n <= math.MaxInt32 }
	return int(height), int(width), isCount(height) && isCount(width) && int(height)*int(width) == o.length
}

// readMatrix reads a matrix, or a single time series as the column value.
func (f *File) readMatrix(t *Table, o *object) error {
	rows, columns, ok := f.dimensions(o)
	nameOf := func(header string, j int) string { return cmp.Or(header, "V"+strconv.Itoa(j+1)) }
	if isLoneColumn(o) {
		rows, columns = o.length, 1
		nameOf = func(string, int) string { return "value" }
	} else if !ok {
		return errors.New("the matrix is damaged, or contains neither numbers nor text")
	}
	t.Rows = rows
	if err := t.reserve(columns + 1); err != nil {
		return err
	}
	f.checkAttributes(t, "", o)
	f.addRowNames(t, o.attribute("dimnames").at(0))
	f.addTimes(t, o.attribute("tsp"))
	if err := f.addIndex(t, o); err != nil {
		return err
	}
	t.Labelled = t.Columns != nil
	return f.addMatrix(t, o, columns, nameOf)
}

// addMatrix adds a matrix's columns. nameOf names one, from its header, which may be empty, and its index.
func (f *File) addMatrix(t *Table, o *object, columns int, nameOf func(header string, j int) string) error {
	if err := t.reserve(columns); err != nil {
		return err
	}
	for j := range columns {
		header := f.label(o.attribute("dimnames").at(1), j)
		if err := f.addColumn(t, nameOf(header, j), o, j*t.Rows); err != nil { // R stores a matrix by column
			return err
		}
	}
	return nil
}

// addIndex adds the times of a series of the package zoo, if it has no row names.
func (f *File) addIndex(t *Table, o *object) error {
	index := o.attribute("index")
	if !o.is("zoo") || t.Columns != nil {
		return nil
	}
	return f.addItem(t, "", index)
}

// addRowNames adds the row names as a column if they are text or years. Other numbers only count the rows.
func (f *File) addRowNames(t *Table, names *object) {
	if names == nil || names.length != t.Rows {
		return
	}
	if names.typ == stringType {
		t.Columns = append(t.Columns, f.texts(t.Rows, func(i int) string { return f.label(names, i) }))
		return
	}
	if !names.isNumeric() || t.Rows == 0 {
		return
	}
	var years []float64
	for i := range t.Rows {
		year := names.real(f.order, i)
		if !(year >= 1800 && year <= 2200) {
			return
		}
		years = append(years, year)
	}
	t.Columns = append(t.Columns, pipeline.NumberColumn("", years, nil))
}

// addTimes adds the times of a time series, which R keeps as a start, an end and a frequency.
func (f *File) addTimes(t *Table, span *object) {
	if !span.isNumeric() || span.length != 3 || t.Columns != nil {
		return
	}
	start, frequency := span.real(f.order, 0), span.real(f.order, 2)
	times := make([]float64, t.Rows)
	for i := range times {
		times[i] = start + float64(i)/frequency
		if !number.IsFinite(times[i]) {
			return
		}
	}
	t.Columns = append(t.Columns, pipeline.NumberColumn("", times, nil))
}
