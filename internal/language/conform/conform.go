// Package conform fits a value to a type without losing its origins. The HCL library
// drops the marks of a null when it converts the collection around it, or replaces it by a default.
package conform

import (
	"maps"

	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"github.com/pecten-engine/pecten/internal/language/value"
)

// Convert converts a value to a type. Each part of the result has the marks of the part that it came from.
func Convert(given cty.Value, typ cty.Type) (cty.Value, error) {
	converted, err := convert.Convert(given, typ)
	if err != nil || !hasMarkedNull(given) {
		return converted, err
	}
	return restoreMarks(converted, given), nil
}

func hasMarkedNull(v cty.Value) bool {
	for _, part := range cty.DeepValues(v) {
		if part.IsMarked() && part.IsNull() {
			return true
		}
	}
	return false
}

// restoreMarks gives each part of a converted value the marks that it had before.
func restoreMarks(converted, given cty.Value) cty.Value {
	before, ownMarks := given.Unmark()
	after, marks := converted.WithMarks(ownMarks).Unmark()
	if !value.IsKnownCollection(before) || !value.IsKnownCollection(after) || after.LengthInt() == 0 {
		return after.WithMarks(marks)
	}
	if before.Type().IsSetType() || after.Type().IsSetType() { // the items of a set have no marks of their own
		_, allMarks := given.UnmarkDeep()
		return after.WithMarks(marks, allMarks)
	}
	if value.IsList(after) {
		originals := before.AsValueSlice()
		items := after.AsValueSlice()
		for i := range items {
			items[i] = restoreMarks(items[i], originals[i])
		}
		if after.Type().IsListType() {
			return cty.ListVal(items).WithMarks(marks)
		}
		return cty.TupleVal(items).WithMarks(marks)
	}
	members := after.AsValueMap()
	for name, original := range before.AsValueMap() {
		if member, isKept := members[name]; isKept {
			members[name] = restoreMarks(member, original)
		}
	}
	if after.Type().IsMapType() {
		return cty.MapVal(members).WithMarks(marks)
	}
	return cty.ObjectVal(members).WithMarks(marks)
}

// WithDefaults fills in the optional attributes that a value lacks, at any depth. A default
// gets the marks of the null that it replaces. defaults may be nil. The result still needs [Convert].
func WithDefaults(marked cty.Value, defaults *typeexpr.Defaults) cty.Value {
	v, marks := marked.Unmark()
	if defaults == nil || !value.IsKnownCollection(v) {
		return marked
	}
	if value.IsObject(v) && defaults.Type.IsObjectType() {
		members := map[string]cty.Value{}
		maps.Copy(members, v.AsValueMap())
		for name, fallback := range defaults.DefaultValues {
			member, isGiven := members[name]
			if !isGiven {
				members[name] = fallback
			} else if member.IsNull() {
				members[name] = fallback.WithSameMarks(member)
			}
		}
		marked = cty.ObjectVal(members).WithMarks(marks)
	}
	return MapItems(marked, func(key, item cty.Value) cty.Value {
		name := "" // all the items of a list, a set or a map have the same defaults
		if !defaults.Type.IsCollectionType() {
			name, _ = value.KeyText(key)
		}
		return WithDefaults(item, defaults.Children[name])
	})
}

// MapItems replaces each item of a known collection, which keeps its marks. The result
// is a tuple or an object, because the new items may differ in type. f gets a list's keys from 0.
func MapItems(collection cty.Value, f func(key, item cty.Value) cty.Value) cty.Value {
	v, marks := collection.Unmark()
	if v.LengthInt() == 0 {
		return collection
	}
	if value.IsList(v) {
		items := v.AsValueSlice()
		for i, item := range items {
			items[i] = f(cty.NumberIntVal(int64(i)), item)
		}
		return cty.TupleVal(items).WithMarks(marks)
	}
	members := v.AsValueMap()
	for name, member := range members {
		members[name] = f(cty.StringVal(name), member)
	}
	return cty.ObjectVal(members).WithMarks(marks)
}
