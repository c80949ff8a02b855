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

// tally sums up what a column's cells look like, so that its type can be guessed.
type tally struct {
	// Numbers of cells.
	filled     int // not null
	numerals   int
	bools      int
	dates      int // among the first cellsTried cells that are not numerals
	grouped    int // like 1,234
	marked     int // that the file marks as text
	rectangles int // like the ICES rectangle 37E5

	// First rows. They count from 1, so that 0 means that there is none.
	firstWith      [marks]int // the first numeral with each mark, not counting stored numbers
	firstOther     int        // the first cell that is not a numeral
	firstRectangle int

	formatted   bool // some numeral has a comma, a space or a percent sign
	exponent    bool // some numeral has an exponent
	storedPoint bool // some stored number has decimals
	identifier  bool // some cell is not a measurement: 06010, 6460c, or more digits than a number keeps
	respelt     bool // the file marks as text a numeral that a number would spell otherwise, such as 7.10

	// Lists of rows, counting from 0.
	nulls []int // that have one of the numberNulls
	na    []int // that have NA
	coded []int // the first row with each code of the setting missing
}

// cellsTried is how many of a column's other cells are tried as codes and dates, which is slow.
const cellsTried = 100

// maxExactDigits is how many decimal digits a float64 always keeps.
const maxExactDigits = 15

// labelCode matches a label of digits and letters, such as 6460c. One such cell among
// numbers makes the column text. Any other text among numbers is a mistake.
var labelCode = regexp.MustCompile(`^(\d[\w.-]*[A-Za-z][\w.-]*|[A-Za-z][\w.-]*\d[\w.-]*)$`)

// tallyCells applies the settings replace and missing, and tallies the cells.
// declared is the column's type in the setting types, if it has one.
func (r *reader) tallyCells(c *column, declared string) {
	c.null = make([]bool, len(c.cells))
	codes := r.codes(c.name)
	isText := declared == "text" || (declared == "" && c.given == "text")
	for row, cell := range c.cells {
		k := c.kind(row)
		if len(r.Replace) > 0 {
			if replacement, ok := r.Replace[cell]; ok {
				r.replaced[cell] = true
				cell = replacement
				c.cells[row] = replacement
				if k != bare {
					k = bare
					c.kinds[row] = bare
				}
			}
		}
		switch {
		case cell == "":
			c.null[row] = true
			continue
		case slices.Contains(codes, cell):
			c.null[row] = true
			if !slices.ContainsFunc(c.coded, func(first int) bool { return c.cells[first] == cell }) {
				c.coded = append(c.coded, row)
				r.exactCodes = append(r.exactCodes, codeValue(cell, point))
			}
			continue
		case cell == "NA" && !isText:
			c.null[row] = true
			c.na = append(c.na, row)
			continue
		case declared == "number" && (k == storedDate || k == storedClock):
			c.cells[row] = workbook.Days(cell)
			c.kinds[row] = stored
			k = stored
		}
		c.filled++
		if k == label {
			c.marked++
		}
		if k.isStoredNumber() {
			c.numerals++
			c.storedPoint = c.storedPoint || strings.Contains(cell, ".")
			continue
		}
		if isText {
			continue
		}
		if n, ok := parseNumeral(cell); ok {
			c.addNumeral(row, cell, k, n)
		} else {
			c.addOther(row, cell, k)
		}
	}
}

// addNumeral tallies a cell that is spelt as a number.
func (c *column) addNumeral(row int, cell string, k kind, n numeral) {
	c.numerals++
	if c.firstWith[n.mark] == 0 {
		c.firstWith[n.mark] = row + 1
	}
	if n.mark == commaOrGroup {
		c.grouped++
	}
	c.exponent = c.exponent || n.exponent
	if !c.formatted {
		hasComma := n.mark != noMark && strings.IndexByte(cell, ',') >= 0
		c.formatted = hasComma || n.text != cell
	}
	c.identifier = c.identifier || hasLeadingZero(cell) || hasTooManyDigits(cell)
	// Programs write an exponent with a sign or after a point. 37E5 is an ICES rectangle.
	if len(cell) == 4 && cell[2] == 'E' && isDigits(cell[:2]) {
		c.rectangles++
		c.firstRectangle = cmp.Or(c.firstRectangle, row+1)
		c.identifier = c.identifier || cell[0] == '0'
	}
	if k == bare || c.identifier {
		return
	}

	// The cell is quoted or marked as text, which is a further hint that it is a label.
	if n.mark == noMark && strings.ContainsAny(cell, "eE") && !strings.ContainsAny(cell, "+-") {
		c.identifier = true
	} else if k == label && !c.respelt && n.text == cell && !strings.ContainsAny(cell, "eE-") {
		x, err := strconv.ParseFloat(cell, 64)
		c.respelt = err == nil && pipeline.FormatNumber(x) != cell && len(cell) <= maxExactDigits
	}
}

// hasTooManyDigits reports whether a cell is a whole number that a float64 could not keep, and is not just a round number.
func hasTooManyDigits(cell string) bool {
	return len(cell) > maxExactDigits && isDigits(cell) && !strings.HasSuffix(cell, "000")
}

// others counts the filled cells that are neither numerals nor spellings of a missing number.
func (t *tally) others() int { return t.filled - t.numerals - len(t.nulls) }

// addOther tallies a cell that is not spelt as a number.
func (c *column) addOther(row int, cell string, k kind) {
	if isNumberNull(cell) {
		c.nulls = append(c.nulls, row)
		return
	}
	if c.firstOther == 0 {
		c.firstOther = row + 1
	}
	_, isBool := parseBool(cell)
	switch {
	case isBool:
		c.bools++
	case c.others() > cellsTried: // enough have been tried
	case k == storedDate || isDate(cell):
		c.dates++
	case !c.identifier && labelCode.MatchString(cell):
		c.identifier = true
	}
}

// guessType chooses the type of a column that the setting types leaves open.
func (r *reader) guessType(c *column) string {
	others := c.others()
	switch {
	case c.given == "text" || r.looksLikeLabels(c):
		return "text"
	case others == 0 && c.hasDotCode():
		dotAsCode.About(c.name).Warnf(r, "column %q has \".\" among codes, so it was read as text, and \".\" as a code.\nSet types = { %s = \"text\" } to confirm, or missing = { %[2]s = [\".\"] } to read numbers and nulls.", c.name, key(c.name))
		return "text"
	case c.numerals >= others && (c.given != "bool" || c.numerals > 0): // the other cells are then errors
		if row := c.firstRectangle - 1; row >= 0 {
			labelAsNumber.About(c.name).Warnf(r, "line %d, column %q is %q, which was read as a number with an exponent.\nSet types = { %s = \"text\" } if it is a label, or \"number\" to confirm.", c.lines[row], c.name, c.cells[row], key(c.name))
		}
		return "number"
	case c.bools == others && c.numerals == 0:
		return "bool"
	case 2*c.dates > min(c.filled-len(c.nulls), cellsTried):
		return "date"
	}
	return "text"
}

// looksLikeLabels reports whether a column contains labels, even if many of them are spelt as numbers.
func (r *reader) looksLikeLabels(c *column) bool {
	if c.identifier || 2*c.rectangles > c.numerals {
		return true
	}
	allMarked := c.marked == c.filled
	allNumerals := c.firstOther == 0
	if c.respelt && r.hasPlainNumerals(c) && (allNumerals || allMarked) {
		return true
	}
	hasWord := !allNumerals && strings.ContainsFunc(c.cells[c.firstOther-1], unicode.IsLetter)
	return allMarked && c.numerals > 0 && hasWord
}

// hasPlainNumerals reports whether a column's numerals could be kept as labels. They
// cannot if some cell is clearly meant as a number: one with a comma, a space or
// a percent sign, or a spelling of a missing number.
func (r *reader) hasPlainNumerals(c *column) bool {
	// In a file that may have decimal commas, 1.250 may be 1250.
	mayGroup := c.firstWith[pointOrGroup] > 0 && (c.delimiter == ';' || r.Decimal == ",")
	return !c.formatted && !mayGroup && len(c.nulls) == 0
}

// hasDotCode reports whether a column has one-digit codes with "." among them. SAS writes
// that for a missing number, but in ICES's LngtCode it stands for millimetres.
func (c *column) hasDotCode() bool {
	isDot := func(row int) bool { return c.cells[row] == "." }
	if !strings.Contains(strings.ToLower(c.header), "code") || !slices.ContainsFunc(c.nulls, isDot) {
		return false
	}
	for row, cell := range c.cells {
		if !c.null[row] && len(strings.TrimPrefix(cell, "-")) > 1 {
			return false
		}
	}
	return true
}
