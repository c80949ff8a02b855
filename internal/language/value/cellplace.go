package value

import (
	"errors"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// AtCell adds to an error about a value the cell that it was read from.
func AtCell(err error, v cty.Value) error {
	problem, ok := errors.AsType[*pipeline.Problem](err)
	if !ok || DescribeCell(v) == "" || strings.Contains(problem.Detail, DescribeCell(v)) {
		return err
	}
	return pipeline.Invalidf(problem.Argument, problem.Summary, "%s\n%s", problem.Detail, DescribeCell(v))
}

// DescribeCell reads `tows.csv line 3, column "width" is empty.` for a value that is
// a cell as it was read, or tells of a module's null argument. It is empty for any other.
func DescribeCell(v cty.Value) string {
	v, marks := v.Unmark()
	var found []string
	for mark := range marks {
		if given, ok := mark.(NullMark); ok && v.IsNull() {
			found = append(found, string(given))
		}
		cell, ok := mark.(*CellMark)
		if !ok || len(cell.Cells) == 0 || cell.held == cty.NilVal || !v.IsKnown() || (!v.RawEquals(cell.held) && (!v.IsNull() || !cell.held.IsNull())) {
			continue
		}
		verb := " is "
		if len(cell.Cells) > 1 && !v.IsNull() {
			verb = " is one of the cells that give "
		}
		what := "empty"
		if !v.IsNull() {
			what = strings.TrimSpace(SourceText(v))
		}
		found = append(found, tableop.DescribeCell(cell.Cells[0])+verb+what+".")
	}
	if found == nil {
		return ""
	}
	return slices.Min(found)
}
