package value

import (
	"slices"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

// maxListedCells is how many cells of one table a value's origins list. If
// there are more, the origins name the whole table.
const maxListedCells = 100

// Origins collects the origins of a value and of all the values inside it.
func Origins(v cty.Value) graph.Origins {
	var o graph.Origins
	visit(v, func(inner cty.Value, marks cty.ValueMarks) {
		for mark := range marks {
			addOrigin(&o, mark)
		}
		if t := AsTable(inner); t != nil {
			o.Tables = append(o.Tables, t.Sources...)
		}
	})
	if o.IsZero() {
		return o
	}
	return simplified(o)
}

func addOrigin(o *graph.Origins, mark any) {
	switch mark := mark.(type) {
	case VariableMark:
		o.Variables = append(o.Variables, string(mark))
	case TableMark:
		o.Tables = append(o.Tables, string(mark))
	case keyMark:
		o.Keys = append(o.Keys, graph.Key(mark))
	case FilterMark:
		o.Filters = append(o.Filters, graph.Filter(mark))
	case CaughtMark:
		o.Caught = append(o.Caught, string(mark))
	case *cellMark:
		if !mark.placeOnly {
			o.Cells = append(o.Cells, mark.cells...)
		}
		for i, c := range mark.cells {
			startsTable := i == 0 || c.Table != mark.cells[i-1].Table
			if mark.derived && startsTable {
				o.Keys = append(o.Keys, graph.Key{Table: c.Table})
			}
		}
	}
}

// simplified sorts the origins, removes repeats, and names a whole table in place of many of its cells.
func simplified(o graph.Origins) graph.Origins {
	o = o.Union(graph.Origins{})
	cellCount := map[string]int{}
	for _, c := range o.Cells {
		cellCount[c.Table]++
		if cellCount[c.Table] > maxListedCells {
			o.Tables = append(o.Tables, c.Table)
		}
	}
	o.Cells = slices.DeleteFunc(o.Cells, func(c pipeline.Cell) bool { return cellCount[c.Table] > maxListedCells })
	for _, k := range o.Keys {
		// The value depends on the table's rows but on none of its cells, as a count of the rows does.
		if k.Column == "" && cellCount[k.Table] == 0 {
			o.Tables = append(o.Tables, k.Table)
		}
	}
	o.Tables = SortedDistinct(o.Tables)
	o.Keys = slices.DeleteFunc(o.Keys, func(k graph.Key) bool { return slices.Contains(o.Tables, k.Table) })
	return o
}

// SortedDistinct sorts texts and removes repeats, in place.
func SortedDistinct(texts []string) []string {
	slices.Sort(texts)
	return slices.Compact(texts)
}
