package language

import (
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

// Origins travel through expressions as cty marks of these types.
type (
	variableMark string // a variable's name
	tableMark    string // the address of a table or model that was used whole
	// cellMark is on a value read from a table. While the value is unchanged,
	// its unit can be checked against an argument's.
	cellMark struct {
		cells     []pipeline.Cell
		unit      string
		value     float64
		held      cty.Value // the cell as it was read
		placeOnly bool      // for errors; the value's origin is the whole table
		derived   bool      // its table was made from others, whose other cells may have chosen it
	}
)

// holds reports whether an unmarked value is still the cell as it was read. The library
// compares fractions by printing them, which is slow, so it gets only the close calls.
func (m *cellMark) holds(v cty.Value) bool {
	isNumber := func(v cty.Value) bool { return v.Type() == cty.Number && v.IsKnown() && !v.IsNull() }
	if isNumber(v) && isNumber(m.held) {
		if a, b := v.AsBigFloat(), m.held.AsBigFloat(); a.Prec() == b.Prec() {
			return a.Cmp(b) == 0
		}
		if x, y := toFloat(v), toFloat(m.held); math.Abs(x-y) > 1e-9*math.Abs(y) {
			return false
		}
	}
	return v.RawEquals(m.held)
}

// maxCells is how many cells of one table a value's origins list. With more,
// they name the table.
const maxCells = 100

// table is a table as an HCL value.
type table struct {
	*pipeline.Table
	sources []string // addresses of the inputs and results that it was made from
	mixed   bool     // cells of one row may come from different sources
	root    bool     // it is an input or a result as it stands
	pending bool     // a result still to come: the columns are right, but there are no rows
}

var (
	tableType = cty.Capsule("table", reflect.TypeFor[func() *table]()) // made when it is first used
	modelType = cty.Capsule("model", reflect.TypeFor[pipeline.Model]())
)

func (t *table) value() cty.Value { return cty.CapsuleVal(tableType, new(func() *table { return t })) }

// asTable is the table in an unmarked value, or nil.
func asTable(v cty.Value) *table {
	if !v.IsKnown() || v.IsNull() || v.Type() != tableType {
		return nil
	}
	get, _ := v.EncapsulatedValue().(*func() *table)
	return (*get)()
}

// wholeMarks are the marks of a value that depends on all of the table.
func (t *table) wholeMarks() cty.ValueMarks {
	marks := cty.ValueMarks{}
	for _, source := range t.sources {
		marks[tableMark(source)] = struct{}{}
	}
	return marks
}

// rooted is a table as the origin of its own cells. An input's keep their file and line.
func rooted(get func() *pipeline.Table, address string, isInput bool) cty.Value {
	return cty.CapsuleVal(tableType, new(sync.OnceValue(func() *table { return traceTo(get(), address, isInput) })))
}

func traceTo(t *pipeline.Table, address string, isInput bool) *table {
	columns := t.Columns()
	for i, c := range columns {
		columns[i] = c.Traced(func(row int) []pipeline.Cell {
			cell := pipeline.Cell{Table: address, Column: c.Name, Row: row + 1}
			if read := c.Origins(row); isInput && len(read) > 0 {
				cell.File, cell.Line = read[0].File, read[0].Line
			}
			return []pipeline.Cell{cell}
		})
	}
	traced, _ := pipeline.NewTable(columns...) // they made a table before
	return &table{Table: traced, sources: []string{address}, root: true}
}

// originsOf collects the origins of a value and of all that it holds.
func originsOf(v cty.Value) graph.Origins {
	var o graph.Origins
	visit(v, func(inner cty.Value, marks cty.ValueMarks) {
		for mark := range marks {
			switch mark := mark.(type) {
			case variableMark:
				o.Variables = append(o.Variables, string(mark))
			case tableMark:
				o.Tables = append(o.Tables, string(mark))
			case keyMark:
				o.Keys = append(o.Keys, graph.Key(mark))
			case filterMark:
				o.Filters = append(o.Filters, graph.Filter(mark))
			case *cellMark:
				if !mark.placeOnly {
					o.Cells = append(o.Cells, mark.cells...)
				}
				for i, c := range mark.cells {
					if mark.derived && (i == 0 || c.Table != mark.cells[i-1].Table) {
						o.Keys = append(o.Keys, graph.Key{Table: c.Table})
					}
				}
			case caughtMark:
				o.Caught = append(o.Caught, string(mark))
			}
		}
		if t := asTable(inner); t != nil {
			o.Tables = append(o.Tables, t.sources...)
		}
	})
	if o.IsZero() {
		return o
	}
	o = o.Union(graph.Origins{})
	count := map[string]int{}
	for _, c := range o.Cells {
		if count[c.Table]++; count[c.Table] > maxCells {
			o.Tables = append(o.Tables, c.Table)
		}
	}
	o.Cells = slices.DeleteFunc(o.Cells, func(c pipeline.Cell) bool { return count[c.Table] > maxCells })
	for _, k := range o.Keys {
		if k.Column == "" && count[k.Table] == 0 { // as in a count of its rows
			o.Tables = append(o.Tables, k.Table)
		}
	}
	o.Tables = distinct(o.Tables)
	o.Keys = slices.DeleteFunc(o.Keys, func(k graph.Key) bool { return slices.Contains(o.Tables, k.Table) })
	return o
}

// visit calls f for a value and for all that it holds, each without its marks.
func visit(v cty.Value, f func(cty.Value, cty.ValueMarks)) {
	v, marks := v.Unmark()
	if f(v, marks); v.IsKnown() && (isList(v) || isObject(v)) {
		for _, inner := range v.Elements() {
			visit(inner, f)
		}
	}
}

func distinct(texts []string) []string {
	slices.Sort(texts)
	return slices.Compact(texts)
}
