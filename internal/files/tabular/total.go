package tabular

import (
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// sumTolerance is the relative difference that rounding may make between a total and the sum of its parts.
const sumTolerance = 1e-3

// checkTotal warns, once for each file, of rows that sum or average other rows and would be counted with them.
func (r *reader) checkTotal(columns []pipeline.Column) {
	if !r.hasWarnedOfTotals() {
		r.checkSubtotals(columns)
	}
	if !r.hasWarnedOfTotals() {
		r.checkLastRow(columns)
	}
}

// checkLastRow warns of a last row that sums or averages all the rows above it. It may have no label.
func (r *reader) checkLastRow(columns []pipeline.Column) {
	last := len(r.lines) - 1
	if last < 2 {
		return
	}
	lastRowSays := func(names ...string) bool {
		return slices.ContainsFunc(columns, func(c pipeline.Column) bool {
			return startsWithWord(&c, last, names) && !startsWithWord(&c, last-1, names)
		})
	}
	isMean := lastRowSays("mean", "average", "avg")
	if !isMean && !isFirstNull(&columns[0], last) && !lastRowSays("total", "totals", "sum", "all") {
		return
	}
	for _, c := range columns {
		if c.Type() != pipeline.Number || c.IsNull(last) {
			continue
		}
		sum, cells, nonzero := sumAbove(&c, last)
		what, expected, tolerance := "sum", sum, sumTolerance
		if isMean {
			what = "mean"
			expected = sum / float64(cells)
			tolerance = 0.02 // a mean is often rounded
		}
		if nonzero > 1 && math.Abs(c.Number(last)/expected-1) < tolerance {
			totalRow.Warnf(r, "line %d was read as a row, but its %s is the %s of those above.\nTo leave it out, set last_line = %d.", r.lines[last], c.Name, what, r.lines[last-1])
			return
		}
	}
}

// sumAbove sums the numbers above a row. It also counts them, and those that are not zero.
func sumAbove(c *pipeline.Column, last int) (sum float64, cells, nonzero int) {
	for row := range last {
		if c.IsNull(row) {
			continue
		}
		cells++
		if x := c.Number(row); x != 0 {
			sum += x
			nonzero++
		}
	}
	return sum, cells, nonzero
}

// startsWithWord reports whether a cell's first word, after any "grand", is one of the names.
func startsWithWord(c *pipeline.Column, row int, names []string) bool {
	word, _, _ := strings.Cut(strings.TrimPrefix(pipeline.ColumnName(c.Text(row)), "grand_"), "_")
	return slices.Contains(names, word)
}

// isFirstNull reports whether the column's first null is in the given row.
func isFirstNull(c *pipeline.Column, last int) bool {
	if !c.IsNull(last) {
		return false
	}
	for row := range last {
		if c.IsNull(row) {
			return false
		}
	}
	return true
}
