package stages_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages"
)

// unlimited lists the whole numbers in a struct, at any depth, that take a count with extra zeros.
func unlimited(t reflect.Type, path string) (names []string) {
	for _, f := range schema.Fields(t) {
		switch e := schema.Element(f.Type); {
		case schema.IsObject(e):
			names = append(names, unlimited(e, path+"."+f.Name)...)
		case e.Kind() == reflect.Int && f.Name != "seed" && f.Violation(reflect.ValueOf(2_000_000_000)) == "":
			names = append(names, path+"."+f.Name)
		}
	}
	return names
}

func TestEveryCountHasALimit(t *testing.T) {
	names := unlimited(reflect.TypeFor[graph.Resources](), "resources")
	for _, k := range stages.All() {
		args, _ := k.Types()
		names = append(names, unlimited(args, k.Name)...)
	}
	for _, name := range names {
		t.Errorf("%s needs a max tag, well above real use", name)
	}
}

func TestANewCountIsFound(t *testing.T) {
	type row struct {
		Year int  `col:"year"`
		Tows *int `col:"tows" min:"1"`
	}
	type args struct {
		Rows  []row `arg:"rows"`
		Runs  int   `arg:"runs" max:"100"`
		Draws []int `arg:"draws"`
	}
	if got := unlimited(reflect.TypeFor[args](), "new"); !slices.Equal(got, []string{"new.rows.tows", "new.draws"}) {
		t.Error(got)
	}
}
