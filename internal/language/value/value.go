package value

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	ctyjson "github.com/zclconf/go-cty/cty/json"

	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

func IsList(v cty.Value) bool {
	t := v.Type()
	return !v.IsNull() && (t.IsListType() || t.IsTupleType() || t.IsSetType())
}

func IsObject(v cty.Value) bool {
	return !v.IsNull() && (v.Type().IsObjectType() || v.Type().IsMapType())
}

// Describe names an unmarked value in a message.
func Describe(v cty.Value) string {
	switch {
	case v.IsNull():
		return "null"
	case v.Type() == cty.String:
		return fmt.Sprintf("the text %q", v.AsString())
	case v.Type() == cty.Number:
		return "the number " + pipeline.FormatNumber(Float(v))
	case IsList(v):
		return "a list"
	case IsObject(v):
		return "an object"
	}
	return "a " + v.Type().FriendlyName()
}

// TableOfObjects makes a table from a known list. A name that some objects lack
// is null in their rows. marks are those that the table as a whole must carry.
func TableOfObjects(list cty.Value) (t *Table, marks cty.ValueMarks, err error) {
	marks = cty.ValueMarks{}
	cells := map[string][]cty.Value{}
	for i, item := range list.AsValueSlice() {
		item, outer := item.Unmark()
		maps.Copy(marks, outer)
		if !IsObject(item) {
			return nil, nil, WrongType(fmt.Sprintf("Row %d", i+1), "an object, { column = value }", item)
		}
		for name, cell := range item.AsValueMap() {
			if cells[name] == nil {
				cells[name] = slices.Repeat([]cty.Value{cty.NullVal(cty.DynamicPseudoType)}, list.LengthInt())
			}
			cells[name][i] = cell
		}
	}
	t = &Table{Mixed: true}
	var columns []pipeline.Column
	for _, name := range slices.Sorted(maps.Keys(cells)) {
		c, err := t.ColumnOfValues(name, cells[name], marks)
		if err != nil {
			return nil, nil, err
		}
		columns = append(columns, c)
	}
	t.Table, err = pipeline.NewTable(columns...)
	return t, marks, err
}

// cellsOf lists a value's cells, with first the one that it is, which an error will name.
func cellsOf(v cty.Value, marks cty.ValueMarks) []pipeline.Cell {
	cells := Origins(cty.True.WithMarks(marks)).Cells
	var own []pipeline.Cell
	for mark := range marks {
		cell, ok := mark.(*CellMark)
		if ok && len(cell.Cells) == 1 && cell.held != cty.NilVal && cell.isUnchanged(v) && (own == nil || tableop.DescribeCell(cell.Cells[0]) < tableop.DescribeCell(own[0])) {
			own = cell.Cells
		}
	}
	return slices.Concat(own, slices.DeleteFunc(cells, func(c pipeline.Cell) bool { return slices.Contains(own, c) }))
}

// ColumnOfValues makes a column for t. Origins in cells become the column's
// own and t's sources; other marks are added to rest.
func (t *Table) ColumnOfValues(name string, values []cty.Value, rest cty.ValueMarks) (pipeline.Column, error) {
	n, typ := len(values), cty.NilType
	numbers, texts, bools, null := make([]float64, n), make([]string, n), make([]bool, n), make([]bool, n)
	origins, sources, units := make([][]pipeline.Cell, n), map[string]bool{}, map[string]bool{}
	for i, v := range values {
		v, marks := v.Unmark()
		origins[i] = cellsOf(v, marks)
		if null[i] = v.IsNull(); !null[i] {
			if typ == cty.NilType {
				typ = v.Type()
			}
			switch {
			case !v.Type().IsPrimitiveType() || v.Type() != typ:
				return pipeline.Column{}, WrongType(fmt.Sprintf("Column %q in row %d", name, i+1), "a number, text or truth value like those above it", v)
			case typ == cty.String:
				texts[i] = v.AsString()
			case typ == cty.Bool:
				bools[i] = v.True()
			default:
				if numbers[i] = Float(v); math.IsInf(numbers[i], 0) {
					return pipeline.Column{}, WrongType(fmt.Sprintf("Column %q in row %d", name, i+1), "finite", v)
				}
			}
		}
		unit := ""
		for mark := range marks {
			cell, ok := mark.(*CellMark)
			if _, isFilter := mark.(FilterMark); isFilter { // there may be one for each row
				continue
			} else if !ok {
				rest[mark] = struct{}{}
				continue
			}
			for _, c := range cell.Cells {
				if sources[c.Table] = true; !slices.ContainsFunc(origins[i], func(listed pipeline.Cell) bool { return listed.Table == c.Table }) {
					rest[TableMark(c.Table)] = struct{}{} // too many to list
				}
			}
			if cell.Value == numbers[i] && cell.Unit > unit {
				unit = cell.Unit
			}
		}
		if typ == cty.Number && numbers[i] != 0 {
			units[unit] = true
		}
	}
	t.Sources = Distinct(slices.AppendSeq(slices.Clone(t.Sources), maps.Keys(sources)))

	c := pipeline.NumberColumn(name, numbers, null)
	switch {
	case typ == cty.String:
		c = pipeline.TextColumn(name, texts, null)
	case typ == cty.Bool:
		c = pipeline.BoolColumn(name, bools, null)
	case len(units) == 1: // cells copied unchanged keep their unit
		c.Unit = slices.Collect(maps.Keys(units))[0]
	}
	return c.Traced(func(row int) []pipeline.Cell { return origins[row] }), nil
}

func WrongType(name, want string, v cty.Value) error {
	return pipeline.Invalidf("", "Wrong type", "%s must be %s, but is %s.", name, want, Describe(v))
}

func Each(key, value cty.Value) cty.Value {
	return cty.ObjectVal(map[string]cty.Value{"key": key, "value": value})
}

// KeyText is an unmarked string or number as a key.
func KeyText(v cty.Value) (string, error) {
	if v.Type() == cty.Number && v.IsKnown() && !v.IsNull() { // printing 512 bits is slow
		if n, accuracy := v.AsBigFloat().Int64(); accuracy == big.Exact && n > 0 && n < 1<<24 {
			return strconv.FormatInt(n, 10), nil
		}
	}
	text, err := convert.Convert(v, cty.String)
	if err != nil || text.IsNull() || text.AsString() == "" {
		return "", fmt.Errorf("%s cannot be a key", Describe(v))
	}
	return text.AsString(), nil
}

// visit calls f for a value and for all that it holds, each without its marks.
func visit(v cty.Value, f func(cty.Value, cty.ValueMarks)) {
	v, marks := v.Unmark()
	if f(v, marks); v.IsKnown() && (IsList(v) || IsObject(v)) {
		for _, inner := range v.Elements() {
			visit(inner, f)
		}
	}
}

// JSON rounds numbers to float64, which is all the precision that they have.
func JSON(v cty.Value) (json.RawMessage, error) {
	if v.IsNull() {
		return json.RawMessage("null"), nil
	}
	switch {
	case v.Type() == cty.Number:
		return json.RawMessage(pipeline.FormatNumber(Float(v))), nil
	case v.Type().IsPrimitiveType():
		return ctyjson.Marshal(v, v.Type())
	}
	list, object := []json.RawMessage{}, map[string]json.RawMessage{}
	for key, item := range v.Elements() {
		text, err := JSON(item)
		if err != nil {
			return nil, err
		}
		if list = append(list, text); IsObject(v) {
			object[key.AsString()] = text
		}
	}
	if IsObject(v) {
		return json.Marshal(object)
	}
	return json.Marshal(list)
}

func Float(v cty.Value) float64 {
	x, _ := v.AsBigFloat().Float64()
	return x
}

// FromFloat is x as if its shortest decimal stood in the source. HCL computes
// with 512 bits, so the float64 nearest to 0.3 would otherwise be less than 0.3.
func FromFloat(x float64) cty.Value {
	if x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		return cty.NumberIntVal(int64(x))
	}
	return cty.MustParseNumberVal(pipeline.FormatNumber(x))
}

// IsPlain reports whether an unmarked value can be written as HCL or JSON.
func IsPlain(v cty.Value) bool {
	for _, inner := range cty.DeepValues(v) {
		if !inner.IsKnown() || inner.Type().IsCapsuleType() || (inner.Type() == cty.Number && !inner.IsNull() && !number.IsFinite(Float(inner))) {
			return false
		}
	}
	return true
}

func SourceText(v cty.Value) string { return string(hclwrite.TokensForValue(v).Bytes()) }
