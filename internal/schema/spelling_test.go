package schema

import (
	"reflect"
	"testing"

	"github.com/pecten-engine/pecten/pipeline"
)

func TestUnitsAreComparedByMeaning(t *testing.T) {
	type row struct {
		Catch float64 `col:"catch" unit:"t"`
	}
	f := Fields(reflect.TypeFor[row]())[0]
	for spelling, same := range map[string]bool{"t": true, "tonnes": true, "mt": true, "kg": false, "t/yr": false} {
		c := pipeline.NumberColumn("catch", []float64{1}, nil).Described(spelling, "")
		table, err := pipeline.NewTable(c)
		if err != nil {
			t.Fatal(err)
		}
		if err := f.ReadColumn(table, func(int) reflect.Value { return reflect.ValueOf(new(0.0)).Elem() }); (err == nil) != same {
			t.Errorf("%s: %v", spelling, err)
		}
	}
}
