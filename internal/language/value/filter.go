package value

import (
	"fmt"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/tableop"
)

// Filter reads a known object without marks, such as { year = 2013, region = ["MA", "GB"] }.
func Filter(v cty.Value) (tableop.Filter, error) {
	if !IsObject(v) {
		return nil, WrongType("The filter", "an object, { column = value }", v)
	}
	filter := tableop.Filter{}
	for name, wanted := range v.AsValueMap() {
		values, err := FilterValues(name, wanted)
		if err != nil {
			return nil, err
		}
		filter[name] = values
	}
	return filter, nil
}

// FilterValues reads the value, or the list of values, that a filter wants in one column.
func FilterValues(column string, wanted cty.Value) (tableop.Values, error) {
	items := []cty.Value{wanted}
	if IsList(wanted) {
		items = wanted.AsValueSlice()
	}
	var values tableop.Values
	for _, item := range items {
		switch {
		case item.IsNull():
			values.Null = true
		case item.Type() == cty.Number:
			values.Numbers = append(values.Numbers, Float(item))
		case item.Type() == cty.String:
			values.Texts = append(values.Texts, item.AsString())
		case item.Type() == cty.Bool:
			values.Texts = append(values.Texts, fmt.Sprint(item.True()))
		default:
			return values, WrongType(fmt.Sprintf("The filter on %q", column), "a value or a list of values", item)
		}
	}
	return values, nil
}
