package tabular

import (
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// checkTotal finds a last row that sums those above it, and would be counted with them.
func (r *reader) checkTotal(columns []pipeline.Column) {
	last := len(r.lines) - 1
	if last < 2 || !aloneBlank(&columns[0], last) && !slices.ContainsFunc(columns, func(c pipeline.Column) bool { return saysTotal(&c, last) && !saysTotal(&c, last-1) }) {
		return
	}
	for _, c := range columns {
		sum, terms := 0.0, 0
		for row := 0; c.Type() == pipeline.Number && row < last; row++ {
			if !c.IsNull(row) && c.Number(row) != 0 {
				sum, terms = sum+c.Number(row), terms+1
			}
		}
		if terms > 1 && !c.IsNull(last) && math.Abs(c.Number(last)/sum-1) < 1e-3 {
			r.warnf("", "line %d was read as a row, but its %s is the sum of those above. To leave it out, set last_line = %d.", r.lines[last], c.Name, r.lines[last-1])
			return
		}
	}
}

func saysTotal(c *pipeline.Column, row int) bool {
	word, _, _ := strings.Cut(strings.TrimPrefix(pipeline.ColumnName(c.Text(row)), "grand_"), "_")
	return slices.Contains([]string{"total", "totals", "sum", "all"}, word)
}

// aloneBlank holds if the column's first null is in the given row.
func aloneBlank(c *pipeline.Column, last int) bool {
	for row := 0; c.IsNull(last) && row < last; row++ {
		if c.IsNull(row) {
			return false
		}
	}
	return c.IsNull(last)
}
