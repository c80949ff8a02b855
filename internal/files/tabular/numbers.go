package tabular

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
)

const setDecimal = `Set decimal = "." or decimal = "," on the input to say which is the decimal mark.`

// numbers reads a column of numbers. evidence is what the file's columns say about the decimal mark.
func (r *reader) numbers(c *column, evidence [marks]bool, delimiter byte) (pipeline.Column, error) {
	if row := c.firstOther - 1; row >= 0 {
		return pipeline.Column{}, c.fault(row, "Not a number", "which is not a number", c.remedies(c.cells[row]))
	}
	decimal, err := r.decimalMark(c, evidence, delimiter)
	if err != nil {
		return pipeline.Column{}, err
	}
	var missing []float64 // so that -999 also covers -999.0
	for _, text := range r.Missing {
		if n, ok := parseNumeral(text); ok {
			x, _ := n.value(point, true)
			missing = append(missing, x)
		}
	}
	values := make([]float64, len(c.cells))
	percent, bare := -1, -1 // the first row with a percent sign, and the first other that is not zero
	for row, cell := range c.cells {
		if c.null[row] {
			continue
		}
		n, _ := parseNumeral(cell)
		x, ok := n.value(decimal, r.Percent != "points")
		if !ok {
			return pipeline.Column{}, c.fault(row, "Not a number", "which is too large for a number", c.remedies(cell))
		}
		if values[row], c.null[row] = x, slices.Contains(missing, x); n.percent && percent < 0 {
			percent = row
		} else if !n.percent && x != 0 && bare < 0 && !c.null[row] {
			bare = row
		}
	}
	if percent >= 0 && r.Percent == "" && (bare >= 0 || inPercent.MatchString(c.header)) {
		return pipeline.Column{}, c.fault(percent, "Ambiguous percentage", "but the column's name or other cells suggest another scale",
			`Set percent = "fraction" to read 12% as 0.12, or percent = "points" to read it as 12.`)
	}
	return pipeline.NumberColumn(c.name, values, c.null), nil
}

var inPercent = regexp.MustCompile(`(?i)percent|pct|%`)

// decimalMark goes by the setting, then the column, then the file's other columns.
func (r *reader) decimalMark(c *column, evidence [marks]bool, delimiter byte) (mark, error) {
	first := c.firstWith
	if delimiter == 0 && first[point] == 0 { // a stored number has a point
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
		r.notef("in column %q, commas were read as grouping thousands", c.name)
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
