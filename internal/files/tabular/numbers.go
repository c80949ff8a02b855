package tabular

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

const setDecimal = `Set decimal = "." or decimal = "," on the input to say which is the decimal mark.`

// numbers reads a column of numbers. evidence is what the file's columns say about the decimal mark.
func (r *reader) numbers(c *column, evidence [marks]bool) (pipeline.Column, error) {
	if row := c.firstOther - 1; row >= 0 {
		return pipeline.Column{}, c.fault(row, "Not a number", "which is not a number", c.remedies(row))
	}
	decimal, err := r.decimalMark(c, evidence)
	if err != nil {
		return pipeline.Column{}, err
	}
	values := make([]float64, len(c.cells))
	percent, shown, plain := -1, -1, -1 // the first row with a percent sign, typed and shown, and the first other that is not zero
	for row, cell := range c.cells {
		if c.null[row] {
			continue
		}
		var n numeral
		k, x, ok := c.kind(row), 0.0, false
		if k.isStoredNumber() || !c.dressed && decimal == point { // as Go reads it
			x, ok = storedValue(cell, k == storedPercent && r.Percent == "points")
		} else {
			n, _ = parseNumeral(cell)
			x, ok = n.value(decimal, r.Percent != "points")
		}
		switch values[row] = x; {
		case !ok:
			return pipeline.Column{}, c.fault(row, "Not a number", "which is too large for a number", c.remedies(row))
		case n.percent && percent < 0:
			percent = row
		case k == storedPercent && shown < 0:
			shown = row
		}
	}
	r.dropCodes(c, values, decimal)
	for row := 0; max(percent, shown) >= 0 && plain < 0 && row < len(values); row++ {
		if !c.null[row] && values[row] != 0 && !strings.HasSuffix(c.cells[row], "%") && (percent >= 0 || c.kind(row) != storedPercent && values[row] > 1) {
			plain = row
		}
	}
	const setPercent = `Set percent = "fraction" to read 12% as 0.12, or percent = "points" to read it as 12.`
	switch doubt := r.Percent == "" && (plain >= 0 || inPercent.MatchString(c.header)); {
	case doubt && percent >= 0:
		return pipeline.Column{}, c.fault(percent, "Ambiguous percentage", "but the column's name or other cells suggest another scale", setPercent)
	case doubt && shown >= 0:
		r.warnf(c.name, "column %q is shown in per cent and was read as fractions, such as %s, but its name or other cells suggest another scale. %s", c.name, c.cells[shown], setPercent)
	}
	if _, declared := setting(r.Types, c.name); !declared && slices.Contains(c.kinds, storedElapsed) {
		r.warnf(c.name, "column %q is shown in hours or minutes, but Excel holds it in days, and so it was read. Set types = { %[1]s = \"number\" } to confirm.", c.name)
	}
	out := pipeline.NumberColumn(c.name, values, c.null)
	if strings.Contains(c.header, "%") && (max(percent, shown) < 0 || r.Percent == "points") && slices.ContainsFunc(values, func(x float64) bool { return x > 1 && !slices.Contains(r.numericCodes(c, decimal), x) }) {
		out.Unit = "%" // the name does not keep it
	}
	return out, nil
}

// storedValue reads a number that the file holds as one, or a hundred times it.
func storedValue(cell string, hundredfold bool) (float64, bool) {
	if hundredfold { // exact, where multiplying would round twice
		digits, exponent, _ := strings.Cut(strings.ToLower(cell), "e")
		n, _ := strconv.Atoi(exponent)
		cell = digits + "e" + strconv.Itoa(n+2)
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil
}

var inPercent = regexp.MustCompile(`(?i)percent|pct|%`)

// decimalMark goes by the setting, then the column, then the file's other columns.
func (r *reader) decimalMark(c *column, evidence [marks]bool) (mark, error) {
	first, delimiter := c.firstWith, c.delimiter
	if delimiter == 0 && r.Decimal != "," && first[point] == 0 && first[comma] == 0 { // text among stored numbers is written like them
		first[point] = first[pointOrGroup]
	}
	clash := func(row, other int) error {
		return c.fault(row-1, "Two decimal marks", fmt.Sprintf("but line %d has %q", c.lines[other-1], c.cells[other-1]), "Write the column with one decimal mark.")
	}
	switch {
	case first[point] > 0 && first[comma] > 0:
		return 0, clash(max(first[point], first[comma]), min(first[point], first[comma]))
	case r.Decimal == "." && first[comma] > 0, r.Decimal == "," && first[point] > 0 && delimiter != 0:
		return 0, c.fault(max(first[point], first[comma])-1, "Wrong decimal mark", fmt.Sprintf("but decimal is %q", r.Decimal), "Correct the cell or the setting.")
	case first[comma] > 0:
		return comma, nil
	case first[point] > 0, r.Decimal == ".", first[pointOrGroup] == 0 && first[commaOrGroup] == 0:
		return point, nil
	case r.Decimal == ",", evidence[comma] && !evidence[point]:
		return comma, nil
	case evidence[point] && !evidence[comma], first[commaOrGroup] == 0 && delimiter != ';' && !evidence[comma]:
		return point, nil
	case first[pointOrGroup] == 0 && c.groupsThousands():
		r.warnf(c.name, "in column %q, commas were read as grouping thousands. Set decimal = \".\" to confirm.", c.name)
		return point, nil
	}
	row := first[commaOrGroup]
	if row == 0 {
		row = first[pointOrGroup]
	}
	return 0, c.fault(row-1, "Ambiguous number", "which could have a decimal mark or a thousands separator", setDecimal)
}

// groupsThousands holds for many cells like 1,234 beside whole numbers that are
// all under 1,000. Decimals would be written with three digits always, or with any number.
func (c *column) groupsThousands() bool {
	small := false
	for row, cell := range c.cells {
		if !c.null[row] && isDigits(cell) && cell != "0" {
			if small = true; len(cell) > 3 {
				return false
			}
		}
	}
	return small && c.grouped >= 10
}
