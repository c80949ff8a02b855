package value

import (
	"errors"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

// DescribeCell says which cell a value is, as in `tows.csv line 3, column "width" is empty.`
// For a null that was passed to a module, it says where. It is empty for any other value.
func DescribeCell(v cty.Value) string {
	v, marks := v.Unmark()
	var found []string
	for mark := range marks {
		switch mark := mark.(type) {
		case NullMark:
			if v.IsNull() {
				found = append(found, string(mark))
			}
		case *cellMark:
			if mark.locates(v) {
				found = append(found, mark.describe(v))
			}
		}
	}
	if found == nil {
		return ""
	}
	return slices.Min(found) // marks have no order, and the message must not vary
}

// locates reports whether the mark gives the place that an unmarked value was copied from.
func (m *cellMark) locates(v cty.Value) bool {
	if len(m.cells) == 0 || m.original == cty.NilVal || !v.IsKnown() {
		return false
	}
	return v.RawEquals(m.original) || (v.IsNull() && m.original.IsNull())
}

func (m *cellMark) describe(v cty.Value) string {
	place := tableop.DescribeCell(m.cells[0])
	if v.IsNull() {
		return place + " is empty."
	}
	text := strings.TrimSpace(SourceText(v))
	if len(m.cells) > 1 {
		return place + " is one of the cells that give " + text + "."
	}
	return place + " is " + text + "."
}

// AtCell adds, to an error about a value, the cell that the value was read from.
func AtCell(err error, v cty.Value) error {
	problem, ok := errors.AsType[*pipeline.Problem](err)
	if !ok {
		return err
	}
	cell := DescribeCell(v)
	if cell == "" || strings.Contains(problem.Detail, cell) {
		return err
	}
	located := *problem
	located.Detail += "\n" + cell
	return &located
}
