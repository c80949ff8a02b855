package shapes

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/pipeline"
)

// dbf is a dBase table: fixed-width records, each led by a deletion mark.
type dbf struct {
	fields      []dbfField
	records     [][]byte
	labels      *files.Labels
	unknownPage string // what the .cpg file says, if that is not a known encoding
}

type dbfField struct {
	name     []byte
	kind     byte
	from, to int // in a record
}

func readDBF(data []byte, codePage string, labels *files.Labels) (*dbf, error) {
	const descriptorSize, terminator = 32, 0x0d
	damaged := errors.New("the .dbf file is damaged or cut short")
	if len(data) < descriptorSize {
		return nil, damaged
	}
	count := int64(binary.LittleEndian.Uint32(data[4:]))
	headerSize := int(binary.LittleEndian.Uint16(data[8:]))
	recordSize := int(binary.LittleEndian.Uint16(data[10:]))
	if int64(headerSize)+count*int64(recordSize) > int64(len(data)) {
		return nil, damaged
	}
	d := &dbf{labels: labels}
	d.chooseEncoding(codePage, data[29])
	end := 1 // of the fields so far; the first byte is the deletion mark
	for at := descriptorSize; at+descriptorSize <= headerSize && data[at] != terminator; at += descriptorSize {
		name, _, _ := bytes.Cut(data[at:at+11], []byte{0})
		kind, width := data[at+11], int(data[at+16])
		d.fields = append(d.fields, dbfField{name: name, kind: kind, from: end, to: end + width})
		end += width
	}
	if end > recordSize {
		return nil, damaged
	}
	for i := range int(count) {
		d.records = append(d.records, data[headerSize+i*recordSize:][:recordSize])
	}
	return d, nil
}

func deleted(record []byte) bool { return record[0] == '*' }

// columns are the fields of the records that are not deleted.
func (d *dbf) columns() ([]pipeline.Column, error) {
	records := slices.DeleteFunc(slices.Clone(d.records), deleted)
	var columns []pipeline.Column
	for _, f := range d.fields {
		texts := make([]string, len(records))
		for i, record := range records {
			texts[i] = d.text(record[f.from:f.to])
		}
		columns = append(columns, typed(d.text(f.name), f.kind, texts))
	}
	if d.labels.Guessed && d.unknownPage != "" {
		return nil, fmt.Errorf("the .cpg file names the unknown encoding %q; set encoding", d.unknownPage)
	}
	return columns, nil
}

func (d *dbf) text(field []byte) string { return d.labels.Decode(string(bytes.Trim(field, " \x00"))) }

// typed reads a field by its kind: N and F are numbers, L truth values and D dates. One that does not fit is text.
func typed(name string, kind byte, texts []string) pipeline.Column {
	numbers := make([]float64, len(texts))
	truths := make([]bool, len(texts))
	null := make([]bool, len(texts))
	numeric := kind == 'N' || kind == 'F'
	logical := kind == 'L'
	filler := map[byte]string{'N': "*", 'F': "*", 'L': "?", 'D': "0"}[kind] // what a missing value is filled with
	for i, text := range texts {
		null[i] = strings.Trim(text, filler) == ""
		if null[i] {
			continue
		}
		var err error
		numbers[i], err = strconv.ParseFloat(text, 64)
		numeric = numeric && err == nil && exact(numbers[i])
		truths[i] = strings.Contains("TtYy", text)
		logical = logical && len(text) == 1 && strings.Contains("TtYyFfNn", text)
		if kind == 'D' {
			if day, err := time.Parse("20060102", text); err == nil {
				texts[i] = files.Date(day)
			}
		}
	}
	switch {
	case numeric:
		return pipeline.NumberColumn(name, numbers, null)
	case logical:
		return pipeline.BoolColumn(name, truths, null)
	}
	return pipeline.TextColumn(name, texts, null)
}

// languageDrivers lists, for each code page, the values of the header's byte 29 that stand for it.
var languageDrivers = map[string]string{
	"437": "\x01\x09\x0b\x0d\x0f\x11\x15\x18\x19\x1b", "850": "\x02\x0a\x0e\x10\x12\x14\x16\x1a\x1d\x25\x37",
	"852": "\x1f\x22\x23\x40\x64\x87", "860": "\x24", "863": "\x1c\x6c", "865": "\x08\x17\x66", "866": "\x26\x65",
	"874": "\x50\x7c", "932": "\x13\x7b", "936": "\x4d\x7a", "949": "\x4e\x79", "950": "\x4f\x78",
	"1250": "\xc8", "1251": "\xc9", "1252": "\x03\x57\x58\x59", "1253": "\xcb", "1254": "\xca", "1255": "\x7d", "1256": "\x7e", "1257": "\xcc",
	"10000": "\x04", "10007": "\x96",
}

// chooseEncoding goes by the user's setting, then the .cpg file, then the header.
func (d *dbf) chooseEncoding(codePage string, driver byte) {
	if d.labels.Encoding != nil {
		return
	}
	var err error
	if d.labels.Encoding, err = files.Encoding(codePage); err == nil {
		return
	}
	d.unknownPage = codePage
	for page, drivers := range languageDrivers {
		if strings.IndexByte(drivers, driver) >= 0 {
			d.labels.Encoding, _ = files.Encoding(page)
		}
	}
}
