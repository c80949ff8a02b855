package value

import (
	"cmp"
	"slices"
	"sync"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/pipeline"
)

// unitMark gives a number its unit. The library copies marks to everything that is
// computed from a value, so a mark applies only to the number that it was made for.
// The guards around operators and numeric functions give their results new marks.
type unitMark struct {
	unit.Measure
	number  float64
	numbers func() map[float64]bool // in place of number, for the one mark on a long column
}

func (m *unitMark) appliesTo(x float64) bool {
	if m.numbers != nil {
		return m.numbers()[x]
	}
	return m.number == x
}

// columnUnitMark is the mark for all the numbers of a column. It goes on their list.
func columnUnitMark(m unit.Measure, c *pipeline.Column) *unitMark {
	return &unitMark{Measure: m.AtBest(unit.Inferred), numbers: sync.OnceValue(func() map[float64]bool {
		numbers := map[float64]bool{}
		for row := range c.Len() {
			if !c.IsNull(row) {
				numbers[c.Number(row)] = true
			}
		}
		return numbers
	})}
}

// moreCertain chooses between two units of one number. Marks have no order, and the choice must not vary.
func moreCertain(a, b unit.Measure) unit.Measure {
	if a.Unit == "" || (b.Unit != "" && cmp.Or(cmp.Compare(b.Basis, a.Basis), cmp.Compare(a.Unit, b.Unit)) < 0) {
		return b
	}
	return a
}

// UnitOf is the unit of a marked number. It is empty for any other value.
func UnitOf(v cty.Value) unit.Measure {
	if !HasUnitMarks(v) {
		return unit.Measure{}
	}
	return AsOperand(v).Measure
}

// AsOperand reads a marked number with its unit. It is empty for any other value.
func AsOperand(v cty.Value) unit.Operand {
	plain, marks := v.Unmark()
	return OperandOf(plain, marks)
}

// OperandOf is [AsOperand] for a value that is already apart from its marks.
func OperandOf(plain cty.Value, marks cty.ValueMarks) unit.Operand {
	if !IsNumber(plain) {
		return unit.Operand{}
	}
	operand := unit.Operand{IsConstant: true, Number: Float(plain)}
	for mark := range marks {
		if m, ok := mark.(*unitMark); ok && m.appliesTo(operand.Number) {
			operand.Measure = moreCertain(operand.Measure, m.Measure)
		}
	}
	return operand
}

// HasUnitMarks reports whether a value may have a unit, or may have been computed from one that has.
func HasUnitMarks(v cty.Value) bool {
	for range cty.ValueMarksOfType[*unitMark](v) {
		return true
	}
	return false
}

// WithUnit replaces the unit of a marked value. A number that is still equal to its cell keeps its stated unit.
func WithUnit(v cty.Value, m unit.Measure) cty.Value {
	if m.Unit == "" && !HasUnitMarks(v) {
		return v
	}
	plain, marks := v.Unmark() // a copy
	return MarkWithUnit(plain, marks, m)
}

// MarkWithUnit is [WithUnit] for a value that is already apart from its marks. It changes marks.
func MarkWithUnit(v cty.Value, marks cty.ValueMarks, m unit.Measure) cty.Value {
	kept := &unitMark{Measure: m}
	hasUnit := m.Unit != "" && IsNumber(v)
	if hasUnit {
		kept.number = Float(v)
	}
	for mark := range marks {
		old, isUnit := mark.(*unitMark)
		if !isUnit {
			continue
		}
		delete(marks, mark)
		if hasUnit && old.IsStated() && old.appliesTo(kept.number) && unit.Same(old.Unit, m.Unit) {
			kept.Measure = moreCertain(kept.Measure, old.Measure)
		}
	}
	if !hasUnit {
		return v.WithMarks(marks)
	}
	if len(marks) == 0 {
		return v.Mark(kept)
	}
	marks[kept] = struct{}{}
	return v.WithMarks(marks)
}

// CopyOrigins copies all marks but the units. It is for a result that depends on a number but is not in its unit.
func CopyOrigins(into, marks cty.ValueMarks) {
	for mark := range marks {
		if _, isUnit := mark.(*unitMark); !isUnit {
			into[mark] = struct{}{}
		}
	}
}

// itemUnits finds the units of a list's items among the marks of the list. They are
// there for a long column, and after a function such as sort, which moves all marks to the list.
func itemUnits(list cty.Value) func(x float64) unit.Measure {
	byNumber := map[float64]unit.Measure{}
	var columns []*unitMark
	for m := range cty.ValueMarksOfType[*unitMark](list) {
		if m.numbers != nil {
			columns = append(columns, m)
		} else {
			byNumber[m.number] = moreCertain(byNumber[m.number], m.Measure)
		}
	}
	return func(x float64) unit.Measure {
		found := byNumber[x]
		for _, m := range columns {
			if m.appliesTo(x) {
				found = moreCertain(found, m.Measure)
			}
		}
		return found.AtBest(unit.Inferred)
	}
}

// WithUnitsOnItems moves the units from the marks of a collection to its numbers, so that each can be used alone.
func WithUnitsOnItems(collection cty.Value) cty.Value {
	if !HasUnitMarks(collection) || !IsKnownCollection(collection) {
		return collection
	}
	unitOf := itemUnits(collection)
	plain, marks := WithUnit(collection, unit.Measure{}).Unmark()
	if plain.LengthInt() == 0 || plain.Type().IsSetType() { // the items of a set cannot have marks
		return plain.WithMarks(marks)
	}
	withUnit := func(item cty.Value) cty.Value {
		number, _ := item.Unmark()
		if !IsNumber(number) || HasUnitMarks(item) {
			return item
		}
		x := Float(number)
		if m := unitOf(x); m.Unit != "" {
			return item.Mark(&unitMark{Measure: m, number: x})
		}
		return item
	}
	if IsObject(plain) {
		members := plain.AsValueMap()
		for name, member := range members {
			members[name] = withUnit(member)
		}
		return cty.ObjectVal(members).WithMarks(marks)
	}
	items := plain.AsValueSlice()
	for i, item := range items {
		items[i] = withUnit(item)
	}
	if plain.Type().IsListType() {
		return cty.ListVal(items).WithMarks(marks)
	}
	return cty.TupleVal(items).WithMarks(marks)
}

// UnitsIn lists the different units of the numbers in some marked values, at any
// depth. It leaves out zeros, because a zero is the same in every unit.
func UnitsIn(values ...cty.Value) []unit.Measure {
	var found []unit.Measure
	for _, v := range values {
		found = appendUnits(found, v, nil)
	}
	return found
}

// appendUnits adds the units in v. inList gives the units that are marked on a list around v, and may be nil.
func appendUnits(found []unit.Measure, v cty.Value, inList func(float64) unit.Measure) []unit.Measure {
	if IsKnownCollection(v) {
		if HasUnitMarks(v) {
			inList = itemUnits(v)
		}
		plain, _ := v.Unmark()
		for _, item := range plain.Elements() {
			found = appendUnits(found, item, inList)
		}
		return found
	}
	if !IsNumber(v) || (inList == nil && !HasUnitMarks(v)) {
		return found
	}
	x := AsOperand(v)
	if x.Unit == "" && inList != nil {
		x.Measure = inList(x.Number)
	}
	if x.Number == 0 || x.Unit == "" || slices.Contains(found, x.Measure) {
		return found
	}
	return append(found, x.Measure)
}

// CheckUnit warns if a marked value contains a number whose unit conflicts with the wanted
// one. If no unit is wanted, only a ratio such as kg/t conflicts. name is the value's name in the message.
func CheckUnit(to finding.Sink, name string, v cty.Value, want unit.Measure) {
	for _, m := range UnitsIn(v) {
		if unit.CheckUse(to, name, m, want) {
			return
		}
	}
}

// CheckCompared warns if a column is compared with a marked value in another unit. what starts the message.
func CheckCompared(to finding.Sink, what string, column unit.Measure, v cty.Value) {
	if column.Unit == "" {
		return
	}
	units := UnitsIn(v)
	if i := slices.IndexFunc(units, column.Conflicts); i >= 0 {
		conflict := unit.Conflict{First: column, Second: units[i]}
		conflict.Warn(to, what)
	}
}

// ConflictingUnit returns the stated unit of the cell that x was copied from, if that
// is not the wanted unit. Otherwise it is empty. A zero fits every unit.
func ConflictingUnit(x float64, marks cty.ValueMarks, want string) string {
	if x == 0 || want == "" {
		return ""
	}
	for mark := range marks {
		m, ok := mark.(*unitMark)
		if ok && m.IsStated() && m.appliesTo(x) && !unit.Same(m.Unit, want) {
			return m.Unit
		}
	}
	return ""
}
