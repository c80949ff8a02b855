package schema_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
)

type rule struct {
	Area      string   `col:"area"`
	F         *float64 `col:"f" min:"0"`
	FirstYear int      `col:"first_year" default:"1979"`
}

func TestRows(t *testing.T) {
	got, err := schema.Rows[rule](stagetest.CSV(t, "Area,F,note\n6010,0.4,x\n6020,,y\n"))
	if want := []rule{{"6010", new(0.4), 1979}, {"6020", nil, 1979}}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestRowsRefuses(t *testing.T) {
	for data, want := range map[string]string{
		"area,f\nA,-1\n":                  `test.csv line 2, column "f" is -1, but must be at least 0`,
		"area,f\nA,1\nB,2kg\n":            `line 3, column "f" is "2kg", which is not a number`,
		"area,f\n,1\n":                    `column "area" is empty`,
		"area,f\nHC,1\nhc,2\n":            `"hc", but "HC" appears at test.csv line 2`,
		"area,f\n7.10,1\n":                `types = { area = "text" }`,
		"area,f,frist_year\nA,1,2000\n":   `Did you mean "first_year"`,
		"area,f,first_year\nA,1,2000.5\n": "whole number",
	} {
		if _, err := schema.Rows[rule](stagetest.CSV(t, data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", data, err, want)
		}
	}
}
