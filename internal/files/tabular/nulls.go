package tabular

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// numberNulls stand for a missing number; as labels they are kept.
var numberNulls = []string{"na", "n/a", "#n/a", "nan", "null", "."}

func isNumberNull(cell string) bool {
	return len(cell) <= 4 && slices.ContainsFunc(numberNulls, func(null string) bool { return len(null) == len(cell) && strings.EqualFold(cell, null) })
}

// codes are the cells that the setting missing makes null in a column.
func (r *reader) codes(column string) []string {
	if own, ok := setting(r.Missing, column); ok {
		return own
	}
	return r.Missing[OtherColumns]
}

// settleNulls decides the cells that are null by custom, now that the column's type is known.
func (r *reader) settleNulls(c *column) {
	if c.typ == "text" {
		r.settleLabels(c)
		return
	}
	var guessed []int
	var spellings []string
	for _, row := range c.nulls {
		if c.null[row] = true; strings.EqualFold(c.cells[row], "NaN") {
			continue
		}
		guessed = append(guessed, int(c.lines[row]))
		if cell := fmt.Sprintf("%q", c.cells[row]); !slices.Contains(spellings, cell) {
			spellings = append(spellings, cell)
		}
	}
	if guessed != nil {
		r.warnf(c.name, "in column %q, %s was read as null in %s, from line %d. Set missing = [%s] to confirm, or types = { %s = \"text\" } if it is a code.",
			c.name, strings.Join(spellings, " or "), words.Count(len(guessed), "cell"), guessed[0], strings.Join(spellings, ", "), key(c.name))
	}
}

// settleLabels keeps an NA that the file marks as text, and doubts one among labels like it.
func (r *reader) settleLabels(c *column) {
	var doubted []int
	for _, row := range c.na {
		if c.kind(row) == label && c.delimiter != 0 { // R writes a null bare. In a workbook it can only be text.
			c.null[row] = false
		} else {
			doubted = append(doubted, row)
		}
	}
	alike := false
	for row := 0; doubted != nil && row < len(c.cells) && !alike; row++ {
		cell := c.cells[row]
		marked := c.delimiter != 0 && c.kind(row) != c.kind(doubted[0]) // quoted, where NA is not
		alike = !c.null[row] && !marked && (len(cell) == 2 || len(cell) == 3) && strings.Trim(cell, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == ""
	}
	if alike {
		r.warnf(c.name, "in column %q, NA was read as null in %s, from line %d. Set missing = [\"NA\"] to confirm, or types = { %s = \"text\" } if it is a label.",
			c.name, words.Count(len(doubted), "cell"), c.lines[doubted[0]], key(c.name))
	}
	// A code of -9 is also the -9.0 of a program that writes every number so.
	codes := r.numericCodes(c, point)
	for row := 0; codes != nil && row < len(c.cells); row++ {
		if cell := c.cells[row]; !c.null[row] && strings.HasPrefix(cell, "-") {
			c.null[row] = slices.Contains(codes, codeValue(cell, point))
		}
	}
}

// or is the decimal mark that a numeral shows, or else the given one.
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

// dropCodes makes null the numbers that equal a code, however they are spelt. A
// code for all columns may be a real value in one, as -9 is among longitudes.
func (r *reader) dropCodes(c *column, values []float64, decimal mark) {
	_, own := setting(r.Missing, c.name)
	codes := r.numericCodes(c, decimal)
	for _, code := range codes {
		var equal []int
		near := false
		for row, x := range values {
			if !c.null[row] && x == code {
				equal = append(equal, row)
			} else if !c.null[row] && !own && math.Abs(x-code) < 0.1*math.Abs(code) && !slices.Contains(codes, x) {
				near = true
			}
		}
		spelt := c.spells(code, decimal)
		if near && code < 0 && equal != nil && spelt < 0 && slices.Contains(r.spelt, code) {
			r.warnf(c.name, "line %d, column %q is %q, which was kept: it lies among the column's values, and the file spells its missing code otherwise. To settle that, give missing by column, as { \"*\" = [\"%v\"], %s = [] }.",
				c.lines[equal[0]], c.name, c.cells[equal[0]], code, key(c.name))
			continue
		}
		for _, row := range equal {
			c.null[row] = true
		}
		if equal != nil && spelt < 0 {
			spelt = equal[0]
		}
		if near && spelt >= 0 {
			r.warnf(c.name, "line %d, column %q is %q, which was read as null, but lies among the column's values. To settle that, give missing by column, as { \"*\" = [\"%v\"], %s = [] }.",
				c.lines[spelt], c.name, c.cells[spelt], code, key(c.name))
		}
	}
}

// spells is the first row in which a code stands as the setting spells it, or -1.
func (c *column) spells(code float64, decimal mark) int {
	if i := slices.IndexFunc(c.coded, func(row int) bool { return codeValue(c.cells[row], decimal) == code }); i >= 0 {
		return c.coded[i]
	}
	return -1
}

func codeValue(cell string, decimal mark) float64 {
	if n, ok := parseNumeral(cell); ok {
		x, _ := n.value(n.mark.or(decimal), true)
		return x
	}
	return math.NaN()
}
