package shapes

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/pecten-engine/pecten/pipeline"
)

// dbf is a dBase table: fixed-width records, each led by a deletion mark.
type dbf struct {
	fields   []dbfField
	records  [][]byte
	codePage string // from the .cpg file; may be empty
}

type dbfField struct {
	name     []byte
	numeric  bool
	from, to int // in a record
}

func readDBF(data []byte, codePage string) (*dbf, error) {
	const descriptorSize, terminator = 32, 0x0d
	damaged := errors.New("the .dbf file is damaged or cut short")
	if len(data) < descriptorSize {
		return nil, damaged
	}
	count := int64(binary.LittleEndian.Uint32(data[4:]))
	headerSize, recordSize := int(binary.LittleEndian.Uint16(data[8:])), int(binary.LittleEndian.Uint16(data[10:]))
	if int64(headerSize)+count*int64(recordSize) > int64(len(data)) {
		return nil, damaged
	}
	d, end := &dbf{codePage: codePage}, 1
	for at := descriptorSize; at+descriptorSize <= headerSize && data[at] != terminator; at += descriptorSize {
		name, _, _ := bytes.Cut(data[at:at+11], []byte{0})
		kind, width := data[at+11], int(data[at+16])
		d.fields = append(d.fields, dbfField{name: name, numeric: kind == 'N' || kind == 'F', from: end, to: end + width})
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
		name, err := d.text(f.name)
		if err != nil {
			return nil, err
		}
		n, numeric := len(records), f.numeric
		texts, numbers, null := make([]string, n), make([]float64, n), make([]bool, n)
		for i, record := range records {
			if texts[i], err = d.text(record[f.from:f.to]); err != nil {
				return nil, err
			}
			// Writers fill a missing number with asterisks.
			if null[i] = texts[i] == "" || f.numeric && strings.Trim(texts[i], "*") == ""; null[i] {
				continue
			}
			numbers[i], err = strconv.ParseFloat(texts[i], 64)
			numeric = numeric && err == nil && exact(numbers[i])
		}
		if numeric {
			columns = append(columns, pipeline.NumberColumn(pipeline.ColumnName(name), numbers, null))
		} else {
			columns = append(columns, pipeline.TextColumn(pipeline.ColumnName(name), texts, null))
		}
	}
	return columns, nil
}

// text decodes a field: as UTF-8 if it is that, and otherwise by the code page,
// or as Windows-1252.
func (d *dbf) text(field []byte) (string, error) {
	if field = bytes.Trim(field, " \x00"); utf8.Valid(field) {
		return string(field), nil
	}
	name := strings.TrimPrefix(d.codePage, "ANSI ")
	if name == "" {
		name = "1252"
	}
	for _, prefix := range []string{"", "windows-", "iso"} {
		if encoding, err := htmlindex.Get(prefix + name); err == nil {
			return encoding.NewDecoder().String(string(field))
		}
	}
	return "", fmt.Errorf("the .cpg file names the unknown encoding %q", d.codePage)
}
