package tabular

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

const setDecimal = `Set decimal = "." or decimal = "," on the input to say which is the decimal mark.`

// numbers reads a column of numbers. evidence has the decimal marks that the file's columns clearly use.
func (r *reader) numbers(c *column, evidence [marks]bool) (pipeline.Column, error) {
	cellUnit, err := r.stripUnits(c)
	if err != nil {
		return pipeline.Column{}, err
	}
	decimal, err := r.decimalMark(c, evidence)
	if err != nil {
		return pipeline.Column{}, err
	}
	values, percent, err := r.parseNumbers(c, decimal)
	if err != nil {
		return pipeline.Column{}, err
	}
	r.nullNumericCodes(c, values, decimal)
	if err := r.checkPercentScale(c, values, percent); err != nil {
		return pipeline.Column{}, err
	}
	_, declared := setting(r.Types, c.name)
	var aliases map[string]string
	if !declared {
		aliases = r.checkMergedLabels(c, values)
	}
	if !declared && slices.Contains(c.kinds, storedElapsed) {
		elapsedInDays.About(c.name).Warnf(r, "column %q is shown in hours or minutes, but was read in days, as Excel stores it.\nSet types = { %[1]s = \"number\" } to confirm.", c.name)
	}
	out := pipeline.NumberColumn(c.name, values, c.null).WithAliases(aliases)
	out.Unit = cellUnit
	// The column's name loses the % of a header such as "CV (%)", so it becomes the unit.
	readAsFractions := percent.found() && r.Percent != "points"
	if strings.Contains(c.header, "%") && !readAsFractions {
		codes := r.numericCodes(c, decimal)
		if slices.ContainsFunc(values, func(x float64) bool { return x > 1 && !slices.Contains(codes, x) }) {
			out.Unit = "%"
		}
	}
	return out, nil
}

// percentRows are a column's first rows with a percentage, or -1.
type percentRows struct {
	typed int // with a percent sign in its text
	shown int // a fraction that a workbook shows in per cent
}

func (p percentRows) found() bool { return p.typed >= 0 || p.shown >= 0 }

// parseNumbers reads the value of each cell that is not null.
func (r *reader) parseNumbers(c *column, decimal mark) ([]float64, percentRows, error) {
	values := make([]float64, len(c.cells))
	percent := percentRows{typed: -1, shown: -1}
	inPoints := r.Percent == "points"
	goCanParse := !c.formatted && decimal == point
	for row, cell := range c.cells {
		if c.null[row] {
			continue
		}
		var n numeral
		var ok bool
		k := c.kind(row)
		if k.isStoredNumber() || goCanParse {
			values[row], ok = storedValue(cell, k == storedPercent && inPoints)
		} else {
			n, _ = parseNumeral(cell)
			values[row], ok = n.value(decimal, !inPoints)
		}
		switch {
		case !ok:
			return nil, percent, c.fault(row, finding.BadCell, "which is too large for a number", c.remedies(row))
		case n.percent && percent.typed < 0:
			percent.typed = row
		case k == storedPercent && percent.shown < 0:
			percent.shown = row
		}
	}
	return values, percent, nil
}

// checkPercentScale reports percentages that were read as fractions, if the
// column's header or its other cells suggest that 12% should be 12.
func (r *reader) checkPercentScale(c *column, values []float64, percent percentRows) error {
	if !percent.found() || r.Percent != "" {
		return nil
	}
	if !inPercent.MatchString(c.header) && !c.hasOtherScale(values, percent) {
		return nil
	}
	const setPercent = `Set percent = "fraction" to read 12% as 0.12, or percent = "points" to read it as 12.`
	if percent.typed >= 0 {
		return c.fault(percent.typed, unclearPercent, "but the column's name or other cells suggest another scale", setPercent)
	}
	shownPercent.About(c.name).Warnf(r, "column %q is shown in per cent and was read as fractions, such as %s, but its name or other cells suggest another scale.\n%s", c.name, c.cells[percent.shown], setPercent)
	return nil
}

// hasOtherScale reports whether a column of percentages has a plain number that may be on another
// scale. Beside typed percentages that is any number but zero; beside a workbook's, one above 1.
func (c *column) hasOtherScale(values []float64, percent percentRows) bool {
	for row, x := range values {
		if c.null[row] || x == 0 || strings.HasSuffix(c.cells[row], "%") {
			continue
		}
		if percent.typed >= 0 || (c.kind(row) != storedPercent && x > 1) {
			return true
		}
	}
	return false
}

// storedValue reads a number that is spelt as Go spells it, and multiplies it by 100 if asked to.
func storedValue(cell string, hundredfold bool) (float64, bool) {
	if hundredfold { // changing the exponent is exact, whereas multiplying would round twice
		digits, exponent, _ := strings.Cut(strings.ToLower(cell), "e")
		n, _ := strconv.Atoi(exponent)
		cell = digits + "e" + strconv.Itoa(n+2)
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil
}

var inPercent = regexp.MustCompile(`(?i)percent|pct|%`)

// decimalMark decides a column's decimal mark. It goes by the column's own cells,
// which must agree with the setting; then by the setting; then by the file's other columns.
func (r *reader) decimalMark(c *column, evidence [marks]bool) (mark, error) {
	first := c.firstWith // rows, counting from 1
	isDelimitedText := c.delimiter != 0
	if !isDelimitedText && r.Decimal != "," && first[point] == 0 && first[comma] == 0 {
		first[point] = first[pointOrGroup] // text among stored numbers is written like them
	}
	hasPoint, hasComma := first[point] > 0, first[comma] > 0
	later := max(first[point], first[comma]) - 1
	switch {
	case hasPoint && hasComma:
		earlier := min(first[point], first[comma]) - 1
		return 0, c.fault(later, unclearDecimal, fmt.Sprintf("but line %d has %q", c.lines[earlier], c.cells[earlier]), "Write the column with one decimal mark.")
	case r.Decimal == "." && hasComma, r.Decimal == "," && hasPoint && isDelimitedText:
		return 0, c.fault(later, unclearDecimal, fmt.Sprintf("but decimal is %q", r.Decimal), "Correct the cell or the setting.")
	case hasComma:
		return comma, nil
	case hasPoint:
		return point, nil
	}

	// No cell settles it. That matters only for cells like 1.234 and 1,234.
	unclearPoint, unclearComma := first[pointOrGroup] > 0, first[commaOrGroup] > 0
	switch {
	case r.Decimal == ".", !unclearPoint && !unclearComma:
		return point, nil
	case r.Decimal == ",", evidence[comma] && !evidence[point]:
		return comma, nil
	case evidence[point] && !evidence[comma]:
		return point, nil
	case !unclearComma && c.delimiter != ';' && !evidence[comma]: // nothing suggests decimal commas
		return point, nil
	case !unclearPoint && c.groupsThousands():
		guessedThousands.About(c.name).Warnf(r, "in column %q, commas were read as separating thousands.\nSet decimal = \".\" to confirm.", c.name)
		return point, nil
	}
	row := cmp.Or(first[commaOrGroup], first[pointOrGroup]) - 1
	return 0, c.fault(row, unclearDecimal, "which could have a decimal mark or a thousands separator", setDecimal)
}

// groupsThousands reports whether the column has many cells like 1,234, and whole numbers
// that are all under 1,000. If the commas were decimal marks, then either every
// cell would have three decimals, or some would have one or two.
func (c *column) groupsThousands() bool {
	hasSmall := false
	for row, cell := range c.cells {
		if c.null[row] || !isDigits(cell) || cell == "0" {
			continue
		}
		if len(cell) > 3 {
			return false
		}
		hasSmall = true
	}
	return hasSmall && c.grouped >= 10
}
