package tabular

import (
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// checkTotal finds a last row that sums or averages those above it, and would be counted with them.
func (r *reader) checkTotal(columns []pipeline.Column) {
	last := len(r.lines) - 1
	if last < 2 {
		return
	}
	ends := func(names ...string) bool {
		return slices.ContainsFunc(columns, func(c pipeline.Column) bool { return says(&c, last, names) && !says(&c, last-1, names) })
	}
	averages := ends("mean", "average", "avg")
	if !averages && !aloneBlank(&columns[0], last) && !ends("total", "totals", "sum", "all") {
		return
	}
	for _, c := range columns {
		sum, terms, cells := 0.0, 0, 0.0
		for row := 0; c.Type() == pipeline.Number && row < last; row++ {
			if c.IsNull(row) {
				continue
			} else if cells++; c.Number(row) != 0 {
				sum, terms = sum+c.Number(row), terms+1
			}
		}
		what, within := "sum", 1e-3
		if averages { // and may be rounded
			what, within, sum = "mean", 0.02, sum/cells
		}
		if terms > 1 && !c.IsNull(last) && math.Abs(c.Number(last)/sum-1) < within {
			r.warnf("", "line %d was read as a row, but its %s is the %s of those above. To leave it out, set last_line = %d.", r.lines[last], c.Name, what, r.lines[last-1])
			return
		}
	}
}

func says(c *pipeline.Column, row int, names []string) bool {
	word, _, _ := strings.Cut(strings.TrimPrefix(pipeline.ColumnName(c.Text(row)), "grand_"), "_")
	return slices.Contains(names, word)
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
