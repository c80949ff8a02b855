package tabular_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/files/tabular"
)

func TestUnitsInNumberFormats(t *testing.T) {
	sheet := func(header, first, second string) string {
		return book("A1", nil, []any{"year", header}, []any{2001, formatted{12, first}}, []any{2002, formatted{500, second}})
	}
	const rows = "\n2001,12\n2002,500\n"
	check(t, []reading{
		{name: "two units", data: sheet("catch", `0" t"`, `#,##0.0\ "kg"`), want: "year,catch" + rows, code: "unit.mismatch[catch]", said: "B3 shows kg, but those above it show t"},
		{name: "not the name's", data: sheet("catch_t", `0" kg"`, `0" kg"`), want: "year,catch_t" + rows, code: "unit.mismatch[catch_t]", said: "shows it in kg"},
		{name: "one unit", data: sheet("catch_t", `0" t"`, `0" tonnes"`), want: "year,catch_t" + rows},
		{name: "kg shown as t", data: sheet("catch_kg", `#,##0," t"`, `0" kg"`), want: "year,catch_kg" + rows},
	})
}

func TestUnitsInHeadersThatNamesReplaces(t *testing.T) {
	file := func(name, unit string) tabular.File {
		return tabular.File{Name: name, Data: []byte("Year,Landings (" + unit + ")\n2001," + fmt.Sprint(len(unit)) + "\n")}
	}
	opt := options{Names: []string{"year", "landings"}, HeaderLine: 1}
	if _, said := outcome(opt, file("a.csv", "t"), file("b.csv", "kg")); !strings.HasPrefix(said, "unit.mismatch[landings]") {
		t.Errorf("two units give %q", said)
	}
	if _, said := outcome(opt, file("a.csv", "t"), file("b.csv", "tonnes")); said != "" {
		t.Errorf("one unit gives %q", said)
	}
}
