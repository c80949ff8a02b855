package value

import (
	"cmp"
	"maps"
	"math"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// The types of the marks, apart from [cellMark], [unitMark] and [warningMark].
type (
	// VariableMark is the name of a variable that a value came from.
	VariableMark string
	// TableMark is the address of a table or a model that was used as a whole.
	TableMark string
	// keyMark names a column that selected a value without supplying it. If the
	// column's name is empty, the value depends on which rows the table has.
	keyMark graph.Key
	// FilterMark records how many rows of a table a filter kept.
	FilterMark graph.Filter
	// CaughtMark describes an error that try or can caught. It is on their result.
	CaughtMark string
	// NullMark says where a null was passed to a module. That is not an error,
	// because the module may test for null, but it is added to any error about the value.
	NullMark string
)

// cellMark is on a value that was read from a table.
type cellMark struct {
	cells     []pipeline.Cell
	original  cty.Value         // the cell as it was read
	placeOnly bool              // the cells serve only for errors; the value's origin is the whole table
	derived   bool              // the table was made from others, whose other cells may have selected this one
	aliases   map[string]string // those of its column; see [pipeline.Column.Aliases]
}

// isUnchanged reports whether an unmarked value is still the cell as it was read. The library
// compares fractions by printing them, which is slow, so it is asked only about numbers that are close.
func (m *cellMark) isUnchanged(v cty.Value) bool {
	if IsNumber(v) && IsNumber(m.original) {
		if a, b := v.AsBigFloat(), m.original.AsBigFloat(); a.Prec() == b.Prec() {
			return a.Cmp(b) == 0
		}
		if x, y := Float(v), Float(m.original); math.Abs(x-y) > 1e-9*math.Abs(y) {
			return false
		}
	}
	return v.RawEquals(m.original)
}

// IsAliasOf reports whether a text is another name for the label in a cell. Both values may be marked.
func IsAliasOf(text, cell cty.Value) bool {
	text, _ = text.Unmark()
	label, marks := cell.Unmark()
	if !IsText(text) || !IsText(label) {
		return false
	}
	for mark := range marks {
		if m, ok := mark.(*cellMark); ok {
			if meant, isAlias := m.aliases[text.AsString()]; isAlias && meant == label.AsString() {
				return true
			}
		}
	}
	return false
}

// GatherMarks collects the marks of a value and the sources of its tables. Of a long collection it takes only the first items.
func GatherMarks(v cty.Value, into cty.ValueMarks) {
	v, marks := v.Unmark()
	CopyOrigins(into, marks)
	if t := AsTable(v); t != nil {
		maps.Copy(into, t.WholeMarks())
	} else if IsKnownCollection(v) {
		n := 0
		for _, item := range v.Elements() {
			GatherMarks(item, into)
			if n > 2*maxListedCells {
				break
			}
			n++
		}
	}
}

// CellsToKeys simplifies the marks on the result of a for expression. The cells that
// its keys and its condition used are replaced by their columns. A cell stays if it is
// an origin of the collection, or if it is the only one that was used of its column.
func CellsToKeys(result, collection cty.Value) cty.Value {
	v, marks := WithUnit(result, unit.Measure{}).Unmark() // the units of its keys are not those of its items
	_, collectionMarks := collection.Unmark()
	kept := cty.ValueMarks{}
	var used []*cellMark
	for mark := range marks {
		cell, isCell := mark.(*cellMark)
		_, isOfCollection := collectionMarks[mark]
		if isCell && !isOfCollection {
			used = append(used, cell)
		} else {
			kept[mark] = struct{}{}
		}
	}
	hasSeveral := columnsWithSeveralRows(used)
	for _, cell := range used {
		for _, c := range cell.cells {
			column := keyMark{Table: c.Table, Column: c.Column}
			if !hasSeveral[column] {
				kept[cell] = struct{}{}
				continue
			}
			kept[column] = struct{}{}
			if cell.derived {
				kept[keyMark{Table: c.Table}] = struct{}{}
			}
		}
	}
	return v.WithMarks(kept)
}

// columnsWithSeveralRows is the set of the columns of which the marks name more than one row.
func columnsWithSeveralRows(marks []*cellMark) map[keyMark]bool {
	firstRow := map[keyMark]int{} // rows count from 1
	several := map[keyMark]bool{}
	for _, mark := range marks {
		for _, c := range mark.cells {
			column := keyMark{Table: c.Table, Column: c.Column}
			firstRow[column] = cmp.Or(firstRow[column], c.Row)
			if firstRow[column] != c.Row {
				several[column] = true
			}
		}
	}
	return several
}
