package tabular

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// numberNulls are the usual spellings of a missing number. In a column of text they are kept as labels.
var numberNulls = []string{"na", "n/a", "#n/a", "nan", "null", "."}

func isNumberNull(cell string) bool {
	return len(cell) <= 4 && slices.ContainsFunc(numberNulls, func(null string) bool {
		return len(null) == len(cell) && strings.EqualFold(cell, null)
	})
}

// codes are the cells that the setting missing makes null in a column.
func (r *reader) codes(column string) []string {
	if own, ok := setting(r.Missing, column); ok {
		return own
	}
	return r.Missing[OtherColumns]
}

// settleNulls decides which of the cells such as NA and NULL are null, once the column's type is known.
func (r *reader) settleNulls(c *column) {
	if c.typ == "text" {
		r.settleTextNAs(c)
		r.nullTextCodes(c)
		return
	}
	var guessed []int // lines
	var spellings []string
	for _, row := range c.nulls {
		c.null[row] = true
		if strings.EqualFold(c.cells[row], "NaN") { // this one is no guess
			continue
		}
		guessed = append(guessed, int(c.lines[row]))
		if cell := fmt.Sprintf("%q", c.cells[row]); !slices.Contains(spellings, cell) {
			spellings = append(spellings, cell)
		}
	}
	if guessed != nil {
		guessedNull.About(c.name).Warnf(r, "in column %q, %s was read as null in %s, from line %d.\nSet missing = [%s] to confirm, or types = { %s = \"text\" } if it is a code.",
			c.name, strings.Join(spellings, " or "), words.Count(len(guessed), "cell"), guessed[0], strings.Join(spellings, ", "), key(c.name))
	}
}

// settleTextNAs keeps as a label an NA that the file marks as text. It warns if any
// other NA is among labels that look like it, such as SA.
func (r *reader) settleTextNAs(c *column) {
	var doubtful []int
	for _, row := range c.na {
		// R writes a null as NA without quotes. A workbook marks every NA as text, so that says nothing.
		if c.kind(row) == label && c.delimiter != 0 {
			c.null[row] = false
		} else {
			doubtful = append(doubtful, row)
		}
	}
	if doubtful != nil && c.hasLabelLike(doubtful[0]) {
		guessedNull.About(c.name).Warnf(r, "in column %q, NA was read as null in %s, from line %d.\nSet missing = [\"NA\"] to confirm, or types = { %s = \"text\" } if it is a label.",
			c.name, words.Count(len(doubtful), "cell"), c.lines[doubtful[0]], key(c.name))
	}
}

// hasLabelLike reports whether the column has a label of two or three capitals that is quoted as the given NA is.
func (c *column) hasLabelLike(naRow int) bool {
	for row, cell := range c.cells {
		quotedOtherwise := c.delimiter != 0 && c.kind(row) != c.kind(naRow)
		if c.null[row] || quotedOtherwise {
			continue
		}
		if (len(cell) == 2 || len(cell) == 3) && strings.Trim(cell, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" {
			return true
		}
	}
	return false
}

// nullTextCodes makes null the labels that equal a negative code for null. A code
// of -9 also stands for the -9.0 of a program that writes every number with decimals.
func (r *reader) nullTextCodes(c *column) {
	codes := r.numericCodes(c, point)
	if codes == nil {
		return
	}
	for row, cell := range c.cells {
		if !c.null[row] && strings.HasPrefix(cell, "-") {
			c.null[row] = slices.Contains(codes, codeValue(cell, point))
		}
	}
}

// or returns m if it settles the decimal mark, and otherwise the given mark.
func (m mark) or(decimal mark) mark {
	if m == point || m == comma {
		return m
	}
	return decimal
}

// numericCodes reads a column's codes for null as its cells are read.
func (r *reader) numericCodes(c *column, decimal mark) (codes []float64) {
	if r.Decimal == "," {
		decimal = comma
	}
	for _, text := range r.codes(c.name) {
		if n, ok := parseNumeral(text); ok {
			x, _ := n.value(n.mark.or(decimal), r.Percent != "points")
			codes = append(codes, x)
		}
	}
	return codes
}

// nullNumericCodes makes null the numbers that equal a code for null, however they are
// spelt. A code that is given for all columns may be a real value in one, as -9
// is among longitudes. So it warns if the code is within 10% of another value.
func (r *reader) nullNumericCodes(c *column, values []float64, decimal mark) {
	_, hasOwnCodes := setting(r.Missing, c.name)
	codes := r.numericCodes(c, decimal)
	for _, code := range codes {
		var equal []int // the rows that have the code's value, but spell it otherwise than the setting
		amongValues := false
		for row, x := range values {
			if c.null[row] {
				continue
			}
			if x == code {
				equal = append(equal, row)
			} else if !hasOwnCodes && math.Abs(x-code) < 0.1*math.Abs(code) && !slices.Contains(codes, x) {
				amongValues = true
			}
		}
		doubt := codeAmongValues.About(fmt.Sprint(c.name, " ", code))
		example := c.firstExactCode(code, decimal)
		exactOnlyElsewhere := example < 0 && slices.Contains(r.exactCodes, code)
		if amongValues && code < 0 && equal != nil && exactOnlyElsewhere {
			doubt.Warnf(r, "line %d, column %q is %q. It was kept, because it is close to other values and the file spells its missing code differently.\nGive missing by column, as { \"*\" = [\"%v\"], %s = [] }.",
				c.lines[equal[0]], c.name, c.cells[equal[0]], code, key(c.name))
			continue
		}
		for _, row := range equal {
			c.null[row] = true
		}
		if equal != nil && example < 0 {
			example = equal[0]
		}
		if amongValues && example >= 0 {
			doubt.Warnf(r, "line %d, column %q is %q. It was read as null, but is close to other values of the column.\nGive missing by column, as { \"*\" = [\"%v\"], %s = [] }.",
				c.lines[example], c.name, c.cells[example], code, key(c.name))
		}
	}
}

// firstExactCode is the first row that has a code exactly as the setting spells it, or -1.
func (c *column) firstExactCode(code float64, decimal mark) int {
	if i := slices.IndexFunc(c.coded, func(row int) bool { return codeValue(c.cells[row], decimal) == code }); i >= 0 {
		return c.coded[i]
	}
	return -1
}

// codeValue reads a cell as a number, to compare it with the codes for null. It is NaN for any other cell.
func codeValue(cell string, decimal mark) float64 {
	if n, ok := parseNumeral(cell); ok {
		x, _ := n.value(n.mark.or(decimal), true)
		return x
	}
	return math.NaN()
}
