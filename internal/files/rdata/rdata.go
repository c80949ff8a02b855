// Package rdata reads the data frames and matrices in R's .rds, .rda and .RData
// files, once they are decompressed. Code in them is skipped and never run.
// There is no maintained library for this in pure Go.
package rdata

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// A file starts with its kind and its format's version, 2 or 3; save writes a line before that.
var magic = words.Pattern(`^(RD[XBA][23]\r?\n)?(X\n\x00\x00\x00[\x02\x03]|B\n[\x02\x03]\x00\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n)`)

// Handles reports whether data is an R file.
func Handles(data []byte) bool { return magic().Match(data[:min(len(data), 40)]) }

// File is the tables of one file.
type File struct {
	Tables []string // their names; the one object of an .rds file has none

	objects []*object
	order   binary.ByteOrder
}

// Open parses a file. labels decodes the text that is not marked with an encoding.
func Open(data []byte, labels *files.Labels) (*File, error) {
	if !Handles(data) {
		return nil, errors.New("it is not an R file")
	}
	workspace := bytes.HasPrefix(data, []byte("RD"))
	if workspace {
		_, data, _ = bytes.Cut(data, []byte("\n"))
	}
	p := &parser{rest: data[2:], order: binary.BigEndian, labels: labels}
	switch data[0] {
	case 'A':
		return nil, errors.New("it was saved with ascii = TRUE, which rounds numbers; save it without that")
	case 'B':
		p.order = binary.LittleEndian
	}
	version := p.integer()
	p.bytes(8) // skips the version of R that wrote it, and the oldest that can read it
	if version == 3 {
		native := string(p.bytes(p.integer())) // the writer's encoding
		if labels.Encoding == nil {
			labels.Encoding, _ = files.Encoding(native)
		}
	}
	top := p.item()
	if p.err != nil {
		return nil, fmt.Errorf("the R data is damaged or cut short: %w", p.err)
	}
	f := &File{order: p.order}
	if !workspace {
		f.find("", top, 0)
	} else if top != nil {
		for i, o := range top.items {
			f.find(top.text(i), o, 0)
		}
	}
	return f, nil
}

// find lists the tables in an object, and in its lists by names such as survey$tows.
func (f *File) find(name string, o *object, depth int) {
	const maxListDepth = 4
	if o == nil {
		return
	}
	dim := o.attribute("dim")
	isDataFrame := o.typ == listType && o.is("data.frame")
	isMatrix := o.typ != listType && dim.isNumeric() && dim.length == 2
	switch {
	case isDataFrame || isMatrix:
		f.Tables = append(f.Tables, name)
		f.objects = append(f.objects, o)
	case o.typ == listType && depth < maxListDepth:
		for i, item := range o.items {
			itemName := cmp.Or(f.label(o.attribute("names"), i), strconv.Itoa(i+1))
			f.find(words.Join("$", name, itemName), item, depth+1)
		}
	}
}

// Table is a data frame's columns, which may contain infinities.
type Table struct {
	Columns  []pipeline.Column // row names come first, without a name
	Labelled bool              // the first column has a matrix's row names, which are never mere row numbers
	Rows     int
	LeftOut  []string // columns that contain lists, matrices or the like
	NoZone   []string // columns of times without a known zone, which are given in UTC
}

// Read makes the i-th table. allow checks its size before memory is taken.
func (f *File) Read(i int, allow func(columns, rows int) error) (*Table, error) {
	o := f.objects[i]
	if o.typ != listType {
		return f.matrix(o, allow)
	}
	rowNames := o.attribute("row.names")
	t := &Table{}
	if rowNames != nil {
		t.Rows = rowNames.length
	}
	// R abbreviates the row names 1 to n as NA and ±n.
	if rowNames.isNumeric() && t.Rows == 2 && math.IsNaN(rowNames.real(f.order, 0)) {
		n := math.Abs(rowNames.real(f.order, 1))
		if !(n <= math.MaxInt32) {
			return nil, errors.New("the data frame's number of rows is damaged")
		}
		t.Rows = int(n)
	}
	if err := allow(len(o.items)+1, t.Rows); err != nil {
		return nil, err
	}
	f.addRowNames(t, rowNames)
	for j, item := range o.items {
		name := f.label(o.attribute("names"), j)
		if !item.isVector() || item.length != t.Rows {
			t.LeftOut = append(t.LeftOut, name)
			continue
		}
		if err := f.addColumn(t, name, item, 0); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (o *object) isVector() bool { return o.isNumeric() || (o != nil && o.typ == stringType) }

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

func (f *File) matrix(o *object, allow func(columns, rows int) error) (*Table, error) {
	dim, names := o.attribute("dim"), o.attribute("dimnames")
	rows, columns := dim.real(f.order, 0), dim.real(f.order, 1)
	isCount := func(n float64) bool { return n >= 0 && n <= math.MaxInt32 }
	fitsLength := isCount(rows) && isCount(columns) && int(rows)*int(columns) == o.length
	if !o.isVector() || dim.typ != integerType || !fitsLength {
		return nil, errors.New("the matrix is damaged, or holds neither numbers nor text")
	}
	t := &Table{Rows: int(rows)}
	if err := allow(int(columns)+1, t.Rows); err != nil {
		return nil, err
	}
	f.addRowNames(t, names.at(0))
	f.addTimes(t, o.attribute("tsp"))
	t.Labelled = t.Columns != nil
	for j := range int(columns) {
		name := cmp.Or(f.label(names.at(1), j), "V"+strconv.Itoa(j+1))
		if err := f.addColumn(t, name, o, j*t.Rows); err != nil { // R stores a matrix by column
			return nil, err
		}
	}
	return t, nil
}
