package tableop_test

import (
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

var catches = parse("catch", "year region kg; 2012 MA 3; 2013 MA 20; 2012 GB -; 2013 GB 5")

func texts(values ...string) tableop.Values { return tableop.Values{Texts: values} }

func numbers(values ...float64) tableop.Values { return tableop.Values{Numbers: values} }

func TestMatch(t *testing.T) {
	both := tableop.Filter{"year": numbers(2013), "region": texts("GB", "SNE")}
	check(t, showRows(tableop.Match(catches, both)), "[3]")
	check(t, showRows(tableop.Exclude(catches, both)), "[0 1 2]")
	check(t, showRows(tableop.Match(catches, tableop.Filter{})), "[0 1 2 3]")
	check(t, showRows(tableop.Match(catches, tableop.Filter{"year": texts("2012")})), "[0 2]")
	check(t, showRows(tableop.Match(catches, tableop.Filter{"kg": {Numbers: []float64{5}, Null: true}})), "[2 3]")
	checkError(t, showRows(tableop.Match(catches, tableop.Filter{"yeer": numbers(2012)})), `Did you mean "year"`)
}

func TestMatchDropsNoRowSilently(t *testing.T) {
	five := tableop.Filter{"kg": numbers(5)}
	checkError(t, showRows(tableop.Match(catches, five)), `catch.csv line 4, column "kg" is empty`)
	check(t, showRows(tableop.Exclude(catches, five)), "[0 1 2]")
	// The year rules out the row with the empty cell.
	check(t, showRows(tableop.Match(catches, tableop.Filter{"kg": numbers(5), "year": numbers(2013)})), "[3]")

	checkError(t, showRows(tableop.Match(catches, tableop.Filter{"region": texts("gb")})), "only in case")
	strata := parse("strata", "stratum; 6060; 6460c")
	checkError(t, showRows(tableop.Match(strata, tableop.Filter{"stratum": numbers(6060)})), `"6460c", which is not a number`)
}

func TestOne(t *testing.T) {
	one := func(filter tableop.Filter) string {
		row, err := tableop.One(catches, "The table", filter)
		return showRows([]int{row}, err)
	}
	check(t, one(tableop.Filter{"year": numbers(2013), "region": texts("MA")}), "[1]")
	checkError(t, one(tableop.Filter{"year": numbers(2013)}), "catch.csv line 3 and catch.csv line 5")
	checkError(t, one(tableop.Filter{"region": texts("SNE")}), "Its region is one of MA and GB")

	unsorted := parse("t", "year; 5; 9; 1; 2; 3; 4; 6; 8; 7")
	_, err := tableop.One(unsorted, "The table", tableop.Filter{"year": numbers(10)})
	checkError(t, showError(err), "Its year goes from 1 to 9")
}

func TestBetweenIncludesBothLimits(t *testing.T) {
	sizes := parse("sizes", "mm; 39; 40; 60; 80; 81")
	check(t, show(tableop.Between(sizes, "mm", 40, 80)), "mm; 40; 60; 80")
	checkError(t, show(tableop.Between(catches, "kg", 0, 100)), "line 4")
}

func TestNearMisses(t *testing.T) {
	sampled := parse("tows", "start code; 2013-06-01T23:30:00 '01'; 2013-06-02 '10'")
	for _, c := range []struct{ column, label, want string }{
		{"start", "2013-06-01", "has a time"},
		{"start", "02/06/2013", "dates are stored in the form"},
		{"start", "2013-06-02T00:00:00", "dates are stored in the form"},
		{"code", "1", `is "01"`},
		{"start", "2013-06-02", ""},
		{"start", "unknown", ""},
		{"code", "10", ""},
		{"code", "7", ""},
	} {
		got := tableop.Filter{c.column: texts(c.label)}.NearMiss(sampled)
		if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s = %q gives %q, want %q", c.column, c.label, got, c.want)
		}
		cells := sampled.Column(c.column)
		single := tableop.NearMiss(cells.Text(0), c.label) + tableop.NearMiss(cells.Text(1), c.label)
		if (single == "") != (c.want == "") {
			t.Errorf("the single cells of %s against %q give %q", c.column, c.label, single)
		}
	}
}

// The label f_0.1 also has the name f_01.
func TestLabelAliases(t *testing.T) {
	plain := parse("points", "point f; f_max 0.4; f_0.1 0.2")
	aliased := must(tableop.With(plain, plain.Column("point").WithAliases(map[string]string{"f_01": "f_0.1"})))
	byAlias := tableop.Filter{"point": texts("f_01")}
	check(t, showRows(tableop.Match(plain, byAlias)), "[]")
	check(t, showRows(tableop.Match(aliased, byAlias)), "[1]")
	check(t, showRows(tableop.Exclude(aliased, byAlias)), "[0]")
	check(t, showRows(tableop.Match(aliased, tableop.Filter{"point": texts("f_0.1")})), "[1]")

	rows, column := vectors(aliased)
	check(t, showVector(rows.In(column("point"), texts("f_01", "f_msy"))), "false true")
	check(t, showVector(rows.Equal(column("point"), constant("f_01"))), "false true")
	check(t, showVector(rows.Equal(constant("f_01"), column("point"))), "false true")
	check(t, showVector(rows.NotEqual(column("point"), constant("f_01"))), "true false")

	// A join matches them from either side, and keeps the left table's own label.
	limits := parse("limits", "point limit; f_01 1")
	check(t, show(tableop.LeftJoin(aliased, limits, names("point"))), "point f limit; f_max 0.4 -; f_0.1 0.2 1")
	check(t, show(tableop.Join(limits, aliased, names("point"))), "point limit f; f_01 1 0.2")
	check(t, show(tableop.AntiJoin(aliased, limits, names("point"))), "point f; f_max 0.4")

	// The aliases survive other operations, and the cells keep their own labels.
	stacked := must(tableop.Concat([]*pipeline.Table{parse("more", "point f; f_msy 0.3"), aliased}))
	check(t, show(stacked, nil), "point f; f_msy 0.3; f_max 0.4; f_0.1 0.2")
	check(t, showRows(tableop.Match(stacked, byAlias)), "[2]")
	check(t, showRows(tableop.Match(must(tableop.Sort(stacked, names("f"))), byAlias)), "[0]")
}
