package schema_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
)

type aliasedRow struct {
	Timing *float64 `col:"date,optional" alias:"timing"`
}

func TestAColumnIsReadUnderEitherName(t *testing.T) {
	for _, c := range []struct {
		csv     string
		want    float64
		warning string
	}{
		{"date\n0.25\n", 0.25, ""},
		{"timing\n0.5\n", 0.5, ""},
		// A table with both could be given before there was an alias, so the released name wins.
		{"timing,date\n0.5,0.25\n", 0.25, `"date", which is another name for it`},
	} {
		table := stagetest.CSV(t, c.csv)
		if got := stagetest.Rows[aliasedRow](t, table)[0].Timing; got == nil || *got != c.want {
			t.Errorf("%q: read %v, want %g", c.csv, got, c.want)
		}
		warning := strings.Join(stagetest.UnusedColumns(table, reflect.TypeFor[[]aliasedRow]()), " ")
		if (warning == "") != (c.warning == "") || !strings.Contains(warning, c.warning) {
			t.Errorf("%q: the warning is %q, want %q", c.csv, warning, c.warning)
		}
	}
}

type eitherForm struct {
	Count int   `arg:"years" default:"10" min:"1"`
	List  []int `arg:"years,optional" max:"9999"`
}

func TestBothFormsOfAnArgumentAreKeyedAndChecked(t *testing.T) {
	type embedding struct {
		Seed int `arg:"seed"`
		eitherForm
	}
	for want, args := range map[string]eitherForm{
		"10":           {Count: 10},
		"[2010]":       {Count: 10, List: []int{2010}},
		"[]":           {Count: 10, List: []int{}},
		"3 and [2010]": {Count: 3, List: []int{2010}},
	} {
		lines, err := schema.Lines(reflect.ValueOf(embedding{eitherForm: args}))
		if err != nil || len(lines) != 2 || lines[1] != (schema.Line{Name: "years", Value: want}) {
			t.Errorf("%+v gives %v (error: %v), want years = %s", args, lines, err, want)
		}
	}
	if err := schema.CheckLimits(reflect.ValueOf(eitherForm{Count: 10, List: []int{20100}}), ""); err == nil {
		t.Error("the list's limit was not checked")
	}
}
