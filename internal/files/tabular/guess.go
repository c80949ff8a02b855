package tabular

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pecten-engine/pecten/internal/files/workbook"
	"github.com/pecten-engine/pecten/pipeline"
)

// tally is what a column's cells look like. Rows count from 1, so that 0 is none.
type tally struct {
	filled, numerals, bools, dates int

	firstWith   [marks]int // the first typed numeral with each mark
	firstOther  int        // the first cell that is no numeral
	grouped     int        // cells like 1,234
	dressed     bool       // a numeral has a comma, a space or a percent sign
	marked      int        // cells that the file marks as text
	storedPoint bool       // a stored number has decimals

	identifier bool // a cell is no measurement: 06010, 6460c, or more digits than a number keeps
	respelt    bool // the file marks as text a numeral that a number would spell otherwise, such as 7.10
	rectangles int  // cells like 37E5
	rectangle  int  // the first

	nulls []int // rows, from 0, that stand for a missing number
	na    []int // rows, from 0, that were NA
	coded []int // the first row, from 0, with each code of the setting missing
}

// A code such as 6460c among numbers makes its column labels. Anything else among numbers is a mistake.
var code = regexp.MustCompile(`^(\d[\w.-]*[A-Za-z][\w.-]*|[A-Za-z][\w.-]*\d[\w.-]*)$`)

// count applies replace and missing, and tallies the cells.
func (r *reader) count(c *column, declared string) {
	c.null = make([]bool, len(c.cells))
	codes, isText := r.codes(c.name), declared == "text" || declared == "" && c.given == "text"
	for row, cell := range c.cells {
		k := c.kind(row)
		if len(r.Replace) > 0 {
			if with, ok := r.Replace[cell]; ok {
				if r.replaced[cell] = true; k != bare {
					k, c.kinds[row] = bare, bare
				}
				cell, c.cells[row] = with, with
			}
		}
		switch {
		case cell == "" || slices.Contains(codes, cell):
			c.null[row] = true
			if cell != "" && !slices.ContainsFunc(c.coded, func(first int) bool { return c.cells[first] == cell }) {
				c.coded, r.spelt = append(c.coded, row), append(r.spelt, codeValue(cell, point))
			}
			continue
		case cell == "NA" && !isText:
			c.null[row], c.na = true, append(c.na, row)
			continue
		case declared == "number" && (k == storedDate || k == storedClock):
			c.cells[row], c.kinds[row], k = workbook.Days(cell), stored, stored
		}
		if k == label {
			c.marked++
		}
		if c.filled++; k.isStoredNumber() {
			c.numerals, c.storedPoint = c.numerals+1, c.storedPoint || strings.Contains(cell, ".")
		} else if !isText && !c.addNumeral(row, cell, k) {
			c.addOther(row, cell, k)
		}
	}
}

func (c *column) addNumeral(row int, cell string, k kind) bool {
	n, ok := parseNumeral(cell)
	if !ok {
		return false
	}
	if c.numerals++; c.firstWith[n.mark] == 0 {
		c.firstWith[n.mark] = row + 1
	}
	if c.dressed = c.dressed || n.text != cell || n.mark != noMark && strings.IndexByte(cell, ',') >= 0; n.mark == commaOrGroup {
		c.grouped++
	}
	c.identifier = c.identifier || hasLeadingZero(cell) || (len(cell) > 15 && isDigits(cell) && !strings.HasSuffix(cell, "000"))
	// Programs write an exponent with a sign or after a point. 37E5 is an ICES rectangle.
	if len(cell) == 4 && cell[2] == 'E' && isDigits(cell[:2]) {
		c.rectangles, c.rectangle = c.rectangles+1, cmp.Or(c.rectangle, row+1)
		c.identifier = c.identifier || cell[0] == '0'
	}
	if k == bare || c.identifier {
		return true
	}
	if n.mark == noMark && strings.ContainsAny(cell, "eE") && !strings.ContainsAny(cell, "+-") {
		c.identifier = true
	} else if k == label && !c.respelt && n.text == cell && !strings.ContainsAny(cell, "eE") {
		x, err := strconv.ParseFloat(cell, 64)
		c.respelt = err == nil && pipeline.FormatNumber(x) != cell && len(cell) <= 15 && !strings.ContainsAny(cell, "-")
	}
	return true
}

func (c *column) addOther(row int, cell string, k kind) {
	if isNumberNull(cell) {
		c.nulls = append(c.nulls, row)
		return
	}
	if c.firstOther == 0 {
		c.firstOther = row + 1
	}
	const looked = 100 // cells that are tried as codes and dates
	switch _, isBool := parseBool(cell); {
	case isBool:
		c.bools++
	case c.filled-c.numerals-len(c.nulls) > looked:
	case k == storedDate || isDate(cell):
		c.dates++
	case !c.identifier && code.MatchString(cell):
		c.identifier = true
	}
}

func (r *reader) guessType(c *column) string {
	others := c.filled - c.numerals - len(c.nulls)
	// In a file with decimal commas, a quoted 1.250 may be 1250.
	grouping := c.firstWith[pointOrGroup] > 0 && (c.delimiter == ';' || r.Decimal == ",")
	switch {
	case c.given == "text", c.identifier, 2*c.rectangles > c.numerals:
		return "text"
	case c.respelt && !c.dressed && !grouping && len(c.nulls) == 0 && (c.firstOther == 0 || c.marked == c.filled):
		return "text"
	case c.marked == c.filled && c.numerals > 0 && c.firstOther > 0 && strings.ContainsFunc(c.cells[c.firstOther-1], unicode.IsLetter):
		return "text"
	case others == 0 && c.holdsDotCode():
		r.warnf(c.name, "column %q holds \".\" among codes, so it was read as text, and \".\" as a code. Set types = { %s = \"text\" } to confirm, or missing = { %[2]s = [\".\"] } to read numbers and nulls.", c.name, key(c.name))
		return "text"
	case c.numerals >= others && (c.given != "bool" || c.numerals > 0):
		if row := c.rectangle - 1; row >= 0 {
			r.warnf(c.name, "line %d, column %q is %q, which was read as a number with an exponent. Set types = { %s = \"text\" } if it is a label, or \"number\" to confirm.", c.lines[row], c.name, c.cells[row], key(c.name))
		}
		return "number"
	case c.bools == others && c.numerals == 0:
		return "bool"
	case 2*c.dates > min(c.filled-len(c.nulls), 100):
		return "date"
	}
	return "text"
}

// holdsDotCode holds for a column of codes with "." among them. SAS writes that
// for a missing number, but in ICES's LngtCode it stands for millimetres.
func (c *column) holdsDotCode() bool {
	if !strings.Contains(strings.ToLower(c.header), "code") || !slices.ContainsFunc(c.nulls, func(row int) bool { return c.cells[row] == "." }) {
		return false
	}
	for row, cell := range c.cells {
		if !c.null[row] && len(strings.TrimPrefix(cell, "-")) > 1 {
			return false
		}
	}
	return true
}
