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
	"strconv"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/words"
)

// A file starts with its kind and its format's version, 2 or 3; save writes a line before that.
var magic = words.Pattern(`^(RD[XBA][23]\r?\n)?(X\n\x00\x00\x00[\x02\x03]|B\n[\x02\x03]\x00\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n)`)

// Handles reports whether data is an R file.
func Handles(data []byte) bool { return magic().Match(data[:min(len(data), 40)]) }

// File is the tables of one file.
type File struct {
	Tables []string // their names; the one object of an .rds file has none
	Frames int      // how many of them are data frames or matrices, which come first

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
		return nil, errors.New("it was saved with ascii = TRUE, which rounds numbers")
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
	if errors.Is(p.err, ErrTooLarge) {
		return nil, p.err
	}
	if p.err != nil {
		return nil, fmt.Errorf("the R data is damaged or cut short: %w", p.err)
	}
	names, objects := []string{""}, []*object{top}
	if workspace && top != nil {
		names, objects = top.texts, top.items
	}
	f := &File{order: p.order}
	findAll := func(isTable func(*object) bool) {
		for i := range min(len(names), len(objects)) {
			f.find(names[i], objects[i], 0, isTable)
		}
	}
	findAll(isFrame)
	f.Frames = len(f.Tables)
	findAll(isLoneColumn)
	return f, nil
}

func isDataFrame(o *object) bool { return o.is("data.frame") && o.typ == listType }

// isFrame reports whether an object is a data frame or a matrix.
func isFrame(o *object) bool {
	dim := o.attribute("dim")
	return isDataFrame(o) || (dim.isNumeric() && dim.length == 2 && o.typ != listType)
}

// isLoneColumn reports whether an object is a single time series, or geometries without a data frame.
func isLoneColumn(o *object) bool {
	isSeries := (o.is("ts") || o.is("zoo")) && o.isVector()
	return (isSeries || isGeometry(o)) && !isFrame(o)
}

// find lists the tables in an object, and in its lists by names such as survey$tows.
func (f *File) find(name string, o *object, depth int, isTable func(*object) bool) {
	const maxListDepth = 4
	switch {
	case o == nil:
	case isTable(o):
		f.Tables = append(f.Tables, name)
		f.objects = append(f.objects, o)
	case o.typ == listType && depth < maxListDepth && !isDataFrame(o) && !isGeometry(o):
		for i, item := range o.items {
			itemName := cmp.Or(f.label(o.attribute("names"), i), strconv.Itoa(i+1))
			f.find(words.Join("$", name, itemName), item, depth+1, isTable)
		}
	}
}
