package workbook

import (
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/words"
)

// Kind is what the file says a cell is.
type Kind uint8

// The kinds of cell. Dates and times are in ISO 8601, and numbers as Go writes them.
const (
	Plain Kind = iota // a truth value, or an error such as #N/A
	Text              // or a number that is shown with leading zeros
	Number
	Percent // a fraction that is shown in per cent
	Elapsed // days that are shown as hours and minutes
	Date    // with or without a time
	Clock   // a time of day
	NoValue // a formula that was never calculated
)

// Cell is a cell that is not empty. Rows and columns count from 1.
type Cell struct {
	Text   string
	Row    int32
	Column int16
	Kind   Kind
}

// Sheet is a sheet's cells, by row and then by column.
type Sheet struct {
	Cells  []Cell
	Merged []string // ranges such as A2:A5
	Hidden []int    // rows
	Sums   []int    // the indexes in Cells of those whose formula sums other rows of their own column

	Suffixes []Suffix
}

// Suffix is the text that a number's format shows after it.
type Suffix struct {
	Cell int // its index in Cells
	Text string
}

// The size of Excel's grid.
const (
	MaxColumns = 1 << 14
	MaxRows    = 1 << 20
)

// Name writes a cell's place, such as B3.
func Name(column, row int) string { return ColumnName(column) + strconv.Itoa(row) }

// ColumnName writes a column's letters, such as B or AA.
func ColumnName(column int) string {
	letters := ""
	for ; column > 0; column = (column - 1) / 26 {
		letters = string(rune('A'+(column-1)%26)) + letters
	}
	return letters
}

// Place reads a place such as B3, B or 3. A part that is left out is 0.
func Place(name string) (column, row int, ok bool) {
	for ; name != "" && name[0] >= 'A' && name[0] <= 'Z' && column <= MaxColumns; name = name[1:] {
		column = 26*column + int(name[0]-'A') + 1
	}
	if name == "" {
		return column, 0, column <= MaxColumns
	}
	row, err := strconv.Atoi(name)
	return column, row, err == nil && row > 0 && column <= MaxColumns
}

// sheetReader is the state of one pass through a sheet's XML.
type sheetReader struct {
	*Book
	Sheet
	d           *xml.Decoder
	row, column int
	formulas    []int // the indexes in Cells of those that have a formula
	calculated  bool  // some formula has a value other than 0
}

// Read reads a sheet, up to maxCells cells.
func (b *Book) Read(sheet string, maxCells int) (*Sheet, error) {
	d, err := b.open(b.parts[sheet])
	if err != nil {
		return nil, err
	}
	s := &sheetReader{Book: b, d: d}
	depth := 0
	started := false
	for (depth > 0 || !started) && len(s.Cells) < maxCells {
		token, err := d.RawToken()
		switch t := token.(type) {
		case xml.StartElement:
			started = true
			if t.Name.Local == "c" {
				err = s.cell(t) // also reads the cell's end
			} else {
				depth++
				err = s.element(t)
			}
		case xml.EndElement:
			depth--
		}
		if err != nil {
			return nil, cutShort(err)
		}
	}
	// Some libraries store 0 for every formula, and leave the work to Excel.
	if b.recalculate && !s.calculated {
		for _, i := range s.formulas {
			s.Cells[i].Text = ""
			s.Cells[i].Kind = NoValue
		}
	}
	return &s.Sheet, nil
}

func attribute(t xml.StartElement, name string) string {
	for _, a := range t.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// element handles the start of any element other than a cell.
func (s *sheetReader) element(t xml.StartElement) error {
	switch t.Name.Local {
	case "mergeCell":
		s.Merged = append(s.Merged, attribute(t, "ref"))
	case "row":
		row := s.row + 1
		if r := attribute(t, "r"); r != "" {
			row, _ = strconv.Atoi(r)
		}
		if row <= s.row || row > MaxRows {
			return fmt.Errorf("the row after row %d is out of order", s.row)
		}
		s.row = row
		s.column = 0
		if hidden, _ := strconv.ParseBool(attribute(t, "hidden")); hidden {
			s.Hidden = append(s.Hidden, row)
		}
	}
	return nil
}

// content reads to the end of the cell that has just started. The formula starts with =, and is empty if there is none.
func (s *sheetReader) content() (value, formula string, err error) {
	element := ""
	for depth := 1; depth > 0 && err == nil; {
		var token xml.Token
		token, err = s.d.RawToken()
		switch t := token.(type) {
		case xml.StartElement:
			if t.Name.Local == "is" { // an inline string
				value, err = richText(s.d)
				continue
			}
			depth++
			element = t.Name.Local
			if element == "f" {
				formula = "="
			}
		case xml.EndElement:
			depth--
			element = ""
		case xml.CharData:
			switch element {
			case "v":
				value += string(t)
			case "f":
				formula += string(t)
			}
		}
	}
	return value, formula, err
}

// cell reads one cell, and adds it unless it is empty.
func (s *sheetReader) cell(t xml.StartElement) error {
	column, ok := s.column+1, true
	if name := attribute(t, "r"); name != "" {
		column, _, ok = Place(name)
	}
	if !ok || column <= s.column || column > MaxColumns || s.row == 0 {
		return fmt.Errorf("a cell of row %d is out of order", s.row)
	}
	s.column = column
	value, formula, err := s.content()
	if err != nil {
		return err
	}
	c := Cell{Text: value, Row: int32(s.row), Column: int16(column), Kind: Text}
	switch typ := attribute(t, "t"); {
	case value == "" && formula != "" && (typ != "str" || s.recalculate):
		c.Kind = NoValue
	case value == "":
		return nil
	case typ == "s": // an index into the shared strings
		i, err := strconv.Atoi(strings.TrimSpace(value))
		if err != nil || i < 0 || i >= len(s.shared) {
			return fmt.Errorf("the text of %s is missing", Name(column, s.row))
		}
		c.Text = s.shared[i]
	case typ == "str": // text that a formula gave
		c.Text = unescape(value)
	case typ == "b":
		c.Text = strconv.FormatBool(value == "1" || value == "true")
		c.Kind = Plain
	case typ == "e": // an error, such as #N/A
		c.Kind = Plain
	case typ == "d":
		c.Text = strings.TrimSuffix(value, "Z")
		c.Kind = Date
	case typ != "inlineStr":
		if x, err := strconv.ParseFloat(strings.TrimSpace(value), 64); err == nil && number.IsFinite(x) {
			style, _ := strconv.Atoi(attribute(t, "s"))
			c.Text, c.Kind = s.number(x, style)
			if suffix := s.formatOf(style).suffix; suffix != "" {
				s.Suffixes = append(s.Suffixes, Suffix{Cell: len(s.Cells), Text: suffix})
			}
		}
	}
	if formula != "" {
		if sumsOwnColumn(formula, column) {
			s.Sums = append(s.Sums, len(s.Cells))
		}
		s.formulas = append(s.formulas, len(s.Cells))
		s.calculated = s.calculated || (value != "0" && value != "")
	}
	s.Cells = append(s.Cells, c)
	return nil
}

// sumOfRange matches SUM(B2:B5) and SUBTOTAL(9,B2:B5), and finds the two columns. 9 and 109 are the codes for a sum.
var sumOfRange = words.Pattern(`^=\+?(?:ROUND\()?(?:SUM\(|SUBTOTAL\((?:10)?9, ?)\$?([A-Z]+)\$?\d+(?:[:,]\$?([A-Z]+)\$?\d+)?[,)]`)

// sumsOwnColumn reports whether a formula is the total of some rows, and not of the cells of one row.
func sumsOwnColumn(formula string, column int) bool {
	if !strings.Contains(formula, "SU") {
		return false
	}
	match := sumOfRange().FindStringSubmatch(formula)
	return match != nil && match[1] == ColumnName(column) && (match[2] == "" || match[2] == match[1])
}
