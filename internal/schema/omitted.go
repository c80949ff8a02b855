package schema

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
)

// A user may put into a table what the stage takes from another argument, such as
// discards into the table of landings. If that argument is omitted, the values do not count.

// siblings are the arguments and blocks of the block that a table is given in.
type siblings struct {
	given, omitted []*Field
}

// siblingsIn sorts the fields of a decoded block. A field that is null counts as omitted.
func siblingsIn(block reflect.Value, isWritten func(name string) bool) (s siblings) {
	fields := Fields(block.Type())
	for i := range fields {
		f := &fields[i]
		isNull := isNil(block.FieldByIndex(f.Index)) && (f.OtherForm == nil || isNil(block.FieldByIndex(f.OtherForm.Index)))
		if isNull || !isWritten(f.Name) {
			s.omitted = append(s.omitted, f)
		} else {
			s.given = append(s.given, f)
		}
	}
	return s
}

// take reports whether a table that is given takes a column of that name.
func (s siblings) take(column string) bool {
	return slices.ContainsFunc(s.given, func(f *Field) bool { return IsRows(f.Type) && HasField(Fields(f.Type.Elem()), column) })
}

func isNil(v reflect.Value) bool {
	kind := v.Kind()
	return (kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map) && v.IsNil()
}

// ReportOmitted warns of the unread columns of a table that look meant for an omitted argument of its
// block. It adds to [ReportColumns] once the whole block is decoded. The table was read into the field f.
func ReportOmitted(remarks *pipeline.Remarks, f *Field, t *pipeline.Table, block reflect.Value, isWritten func(name string) bool) {
	if !IsRows(f.Type) { // a *pipeline.Table is reported after the call
		return
	}
	u := usageOf(f.PreferredName(), t, Fields(f.Type.Elem()))
	u.siblings = siblingsIn(block, isWritten)
	for _, c := range u.unread() {
		if advice := u.adviceOnOmitted(c); advice != "" && u.adviceOn(c) == "" {
			u.warn(remarks, c, advice)
		}
	}
}

// adviceOnOmitted names the omitted argument that a column looks meant for. It is empty if there is none.
func (u *columnUsage) adviceOnOmitted(c *pipeline.Column) string {
	if c.Name == "year" || !hasAmounts(c) || u.siblings.take(c.Name) {
		return ""
	}
	// In a table that has other data too, a column such as cv may belong to those.
	if isGeneric(c.Name) && slices.ContainsFunc(u.unread(), func(other *pipeline.Column) bool { return other.Name != c.Name && hasAmounts(other) }) {
		return ""
	}
	for _, f := range u.siblings.omitted {
		if u.wouldGive(c, f) {
			return fmt.Sprintf("The stage reads such a column from the argument %s, which is not set. Set it, or leave the column out with select.", f.PreferredName())
		}
	}
	for _, f := range u.siblings.omitted {
		if u.isNamedAfter(c, f) {
			return fmt.Sprintf("The stage takes %s as %s, which is not set. Set it, or leave the column out with select.", f.PreferredName(), f.roleInWords())
		}
	}
	return ""
}

func (f *Field) roleInWords() string {
	if f.Role == Block {
		return "a block"
	}
	return "an argument"
}

// wouldGive reports whether the table has all that a table argument needs, with c as one of its columns of amounts.
func (u *columnUsage) wouldGive(c *pipeline.Column, argument *Field) bool {
	if !IsRows(argument.Type) {
		return false
	}
	found := false
	for _, f := range Fields(argument.Type.Elem()) {
		// Only the column that the argument is named after is recognised within a longer name.
		isDescribed := f.Name == argument.Name && !isResultColumn(c) && f.isDescribedBy(c.Name)
		isMeant := isDescribed || f.isAmount() && f.IsCalled(c.Name)
		isMissing := u.table.Column(f.ColumnIn(u.table)) == nil || f.isAmount() && u.siblings.take(f.Name)
		if isMissing && !isMeant && !f.Optional {
			return false
		}
		found = found || isMeant
	}
	return found
}

// isNamedAfter reports whether a column has the name of a block, or of an argument that takes amounts.
// The name may follow that of a column that is read, as in landings_cv for the argument cv.
func (u *columnUsage) isNamedAfter(c *pipeline.Column, f *Field) bool {
	takesAmounts := f.Role == Block || f.isAmount() || IsRows(f.Type) || f.Type == TableType
	if !takesAmounts || isResultColumn(c) {
		return false
	}
	return f.IsCalled(c.Name) || slices.ContainsFunc(u.table.Names(), func(name string) bool { return u.read[name] && c.Name == name+"_"+f.Name })
}
