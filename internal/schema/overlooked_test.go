package schema_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

type landed struct {
	Landings *float64 `col:"landings,optional" unit:"t"`
	CV       *float64 `col:"landings_cv,optional"`
}

func TestOverlookedColumnsAndUnits(t *testing.T) {
	one := func(name, unit string) *pipeline.Table {
		table, err := pipeline.NewTable(pipeline.NumberColumn(name, []float64{2}, nil).Described(unit, ""))
		if err != nil {
			t.Fatal(err)
		}
		return table
	}
	for name, want := range map[string]int{
		"landings_lb": 1, "landings_cv_pct": 1, "landings": 0, "total_landings_t": 1, "landing_foreign": 1, "cv_of_landings": 1,
		"landings_year": 0, "landings_price": 0, "outlandings": 0,
	} {
		if got := stagetest.UnusedColumns(one(name, ""), reflect.TypeFor[[]landed]()); len(got) != want {
			t.Errorf("%s gives %q", name, got)
		}
	}
	if _, err := schema.Rows[landed](one("landings_cv", "%")); err == nil || !strings.Contains(err.Error(), "Divide it by 100") {
		t.Errorf("a CV in percent gives %v", err)
	}
}
