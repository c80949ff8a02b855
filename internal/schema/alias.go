package schema

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// A released name never changes: cache keys, run records and JSON keep it. The
// tag alias gives the same argument or input column a second name, so that all
// kinds can share one vocabulary. The manual shows the alias first.

// PreferredName is the name that the manual and messages use for the field.
func (f *Field) PreferredName() string { return cmp.Or(f.Alias, f.Name) }

// IsCalled reports whether name is the field's name or its alias.
func (f *Field) IsCalled(name string) bool {
	return name == f.Name || (f.Alias != "" && name == f.Alias)
}

// GivenName is the name under which the user gave the field, according to
// isGiven. It is the released name if both are given, and the preferred name if
// neither is.
func (f *Field) GivenName(isGiven func(name string) bool) string {
	if isGiven(f.Name) {
		return f.Name
	}
	return f.PreferredName()
}

// CheckGivenOnce returns an error if the field is given under both of its names.
func (f *Field) CheckGivenOnce(isGiven func(name string) bool) error {
	if f.Alias != "" && isGiven(f.Name) && isGiven(f.Alias) {
		return finding.ConflictingArguments.Invalidf("", "%s and %s are two names for the same thing.\nKeep only %[1]s.", f.Alias, f.Name)
	}
	return nil
}

// ColumnIn is the name of the table's column that the field reads.
func (f *Field) ColumnIn(t *pipeline.Table) string {
	return f.GivenName(func(name string) bool { return t.Column(name) != nil })
}

// HasField reports whether one of the fields has a name, or has it as its alias.
func HasField(fields []Field, name string) bool {
	return slices.ContainsFunc(fields, func(f Field) bool { return f.IsCalled(name) })
}

// FormFor is the field that takes a value, for an argument that accepts either
// a list or a single value. For any other argument it is f.
func (f *Field) FormFor(isList bool) *Field {
	if f.OtherForm != nil && isList == (f.OtherForm.Type.Kind() == reflect.Slice) {
		return f.OtherForm
	}
	return f
}

// parseLabelAliases reads a tag such as "new=old,other=older".
func parseLabelAliases(tag string) map[string]string {
	if tag == "" {
		return nil
	}
	aliases := map[string]string{}
	for pair := range strings.SplitSeq(tag, ",") {
		alias, label, _ := strings.Cut(pair, "=")
		aliases[alias] = label
	}
	return aliases
}

// WithLabelAliases returns one of a kind's result tables with the aliases that
// its columns declare for their labels. A stored table does not keep them.
func WithLabelAliases(t *pipeline.Table, kind *pipeline.Kind, result string) *pipeline.Table {
	_, results := kind.Types()
	for _, f := range Fields(results) {
		if f.Name != result || !IsRows(f.Type) {
			continue
		}
		for _, column := range Fields(f.Type.Elem()) {
			if column.LabelAliases != nil {
				t = withColumnAliases(t, column.Name, column.LabelAliases)
			}
		}
	}
	return t
}

func withColumnAliases(t *pipeline.Table, name string, aliases map[string]string) *pipeline.Table {
	columns := t.Columns()
	for i, c := range columns {
		if c.Name == name {
			columns[i] = c.WithAliases(aliases)
		}
	}
	aliased, _ := pipeline.NewTable(columns...) // the same cells were already a valid table
	return aliased
}
