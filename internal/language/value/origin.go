package value

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

// Origins travel through expressions as cty marks of these types.
type (
	VariableMark string // a variable's name
	TableMark    string // the address of a table or model that was used whole
	// cellMark is on a value read from a table. While the value is unchanged,
	// its unit can be checked against an argument's.
	CellMark struct {
		Cells     []pipeline.Cell
		Unit      string
		Value     float64
		held      cty.Value // the cell as it was read
		placeOnly bool      // for errors; the value's origin is the whole table
		derived   bool      // its table was made from others, whose other cells may have chosen it
	}
)

// isUnchanged reports whether an unmarked value is still the cell as it was read. The library
// compares fractions by printing them, which is slow, so it gets only the close calls.
func (m *CellMark) isUnchanged(v cty.Value) bool {
	isNumber := func(v cty.Value) bool { return v.Type() == cty.Number && v.IsKnown() && !v.IsNull() }
	if isNumber(v) && isNumber(m.held) {
		if a, b := v.AsBigFloat(), m.held.AsBigFloat(); a.Prec() == b.Prec() {
			return a.Cmp(b) == 0
		}
		if x, y := Float(v), Float(m.held); math.Abs(x-y) > 1e-9*math.Abs(y) {
			return false
		}
	}
	return v.RawEquals(m.held)
}

// MaxCells is how many cells of one table a value's origins list. With more,
// they name the table.
const MaxCells = 100

func Distinct(texts []string) []string {
	slices.Sort(texts)
	return slices.Compact(texts)
}

// NullMark tells an error where a null came into a module. The module may well test for one, so it is no error itself.
type NullMark string

// CaughtMark is on a value that stands in for a failed attempt, and tells of the error.
type CaughtMark string

// GatherMarks collects the marks of a value and the sources of its tables. Of a long collection it takes the first items.
func GatherMarks(v cty.Value, into cty.ValueMarks) {
	v, marks := v.Unmark()
	maps.Copy(into, marks)
	if t := AsTable(v); t != nil {
		maps.Copy(into, t.WholeMarks())
	} else if v.IsKnown() && (IsList(v) || IsObject(v)) {
		n := 0
		for _, item := range v.Elements() {
			if GatherMarks(item, into); n > 2*MaxCells {
				break
			}
			n++
		}
	}
}

// WarningMark carries a warning from a filter to its guard.
type WarningMark string

// Origins collects the origins of a value and of all that it holds.
func Origins(v cty.Value) graph.Origins {
	var o graph.Origins
	visit(v, func(inner cty.Value, marks cty.ValueMarks) {
		for mark := range marks {
			switch mark := mark.(type) {
			case VariableMark:
				o.Variables = append(o.Variables, string(mark))
			case TableMark:
				o.Tables = append(o.Tables, string(mark))
			case keyMark:
				o.Keys = append(o.Keys, graph.Key(mark))
			case FilterMark:
				o.Filters = append(o.Filters, graph.Filter(mark))
			case *CellMark:
				if !mark.placeOnly {
					o.Cells = append(o.Cells, mark.Cells...)
				}
				for i, c := range mark.Cells {
					if mark.derived && (i == 0 || c.Table != mark.Cells[i-1].Table) {
						o.Keys = append(o.Keys, graph.Key{Table: c.Table})
					}
				}
			case CaughtMark:
				o.Caught = append(o.Caught, string(mark))
			}
		}
		if t := AsTable(inner); t != nil {
			o.Tables = append(o.Tables, t.Sources...)
		}
	})
	if o.IsZero() {
		return o
	}
	o = o.Union(graph.Origins{})
	count := map[string]int{}
	for _, c := range o.Cells {
		if count[c.Table]++; count[c.Table] > MaxCells {
			o.Tables = append(o.Tables, c.Table)
		}
	}
	o.Cells = slices.DeleteFunc(o.Cells, func(c pipeline.Cell) bool { return count[c.Table] > MaxCells })
	for _, k := range o.Keys {
		if k.Column == "" && count[k.Table] == 0 { // as in a count of its rows
			o.Tables = append(o.Tables, k.Table)
		}
	}
	o.Tables = Distinct(o.Tables)
	o.Keys = slices.DeleteFunc(o.Keys, func(k graph.Key) bool { return slices.Contains(o.Tables, k.Table) })
	return o
}

// These marks tell of what chose a value without supplying it.
type (
	keyMark    graph.Key
	FilterMark graph.Filter
)

// CellsToKeys turns the cells that a for expression used in its keys and its condition
// into their columns. Those of its collection stay, and so does the only cell of a column.
func CellsToKeys(result, collection cty.Value) cty.Value {
	v, marks := result.Unmark()
	_, own := collection.Unmark()
	kept, first, several := cty.ValueMarks{}, map[keyMark]int{}, map[keyMark]bool{}
	var used []*CellMark
	for mark := range marks {
		cell, isCell := mark.(*CellMark)
		if _, isOwn := own[mark]; !isCell || isOwn {
			kept[mark] = struct{}{}
			continue
		}
		used = append(used, cell)
		for _, c := range cell.Cells {
			column := keyMark{c.Table, c.Column}
			first[column] = cmp.Or(first[column], c.Row)
			several[column] = several[column] || first[column] != c.Row
		}
	}
	for _, cell := range used {
		for _, c := range cell.Cells {
			if column := (keyMark{c.Table, c.Column}); !several[column] {
				kept[cell] = struct{}{}
			} else if kept[column] = struct{}{}; cell.derived {
				kept[keyMark{Table: c.Table}] = struct{}{}
			}
		}
	}
	return v.WithMarks(kept)
}
