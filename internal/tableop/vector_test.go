package tableop_test

import (
	"fmt"
	"testing"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/unit"
)

var tows = parse("tows", "kg:kg km:km width:m species; 6 2 15 101; 0 4 - X7; 3 1 20 101")

func divide(x []float64) float64 { return x[0] / x[1] }

func isGreater(order int) bool { return order > 0 }

func TestCompute(t *testing.T) {
	rows, column := vectors(tows)
	ratio := must(rows.Compute("a division", unit.Measure{Unit: "kg/m"}, divide, column("kg"), column("width")))
	check(t, showVector(ratio, nil), "0.4 - 0.15 [kg/m]")
	check(t, showOrigins(&ratio.Column, 0), "tows.kg:2 tows.width:2")
	check(t, showOrigins(&ratio.Column, 1), "tows.width:3") // only the empty cell
	check(t, showVector(rows.Compute("a division", unit.Measure{}, divide, constant("'8'"), column("km"))), "4 2 8")

	checkError(t, showVector(rows.Compute("a division", unit.Measure{}, divide, column("km"), column("kg"))), `tows.csv line 3, column "kg" is 0`)
	checkError(t, showVector(rows.Compute("a division", unit.Measure{}, divide, column("species"), column("km"))), `"X7", which is not a number`)
}

func TestSkippedRowsGiveNullAndNoError(t *testing.T) {
	rows, column := vectors(tows)
	positive := must(rows.Order(column("kg"), constant("0"), isGreater))
	caught := rows.Where(positive, true)
	check(t, showVector(caught.Compute("a division", unit.Measure{}, divide, constant("12"), column("kg"))), "2 - 4")
	check(t, showVector(caught.Compute("a division", unit.Measure{}, divide, column("species"), constant("1"))), "101 - 101")

	wide := must(rows.Order(column("width"), constant("16"), isGreater)) // false, null, true
	check(t, fmt.Sprint(rows.Where(wide, false).Skip), "[false true true]")
	check(t, fmt.Sprint(rows.Unless(wide, true).Skip), "[false false true]")
	check(t, fmt.Sprint(rows.WhereNull(column("width")).Skip), "[true false true]")
	check(t, fmt.Sprint(rows.SkipsAll(), caught.SkipsAll(), caught.Where(positive, false).SkipsAll()), "false false true")
}

func TestUnitsOfOperands(t *testing.T) {
	rows, column := vectors(tows)
	check(t, must(rows.ResultUnit("*", column("km"), column("width"))).Unit, "km m")
	check(t, must(rows.ResultUnit("/", column("kg"), column("km"))).Unit, "kg/km")
	check(t, must(rows.ResultUnit("/", column("kg"), constant("0.4"))).Unit, "kg")
	check(t, must(rows.ResultUnit("/", constant("1"), column("km"))).Unit, "1/km")
	check(t, must(rows.ResultUnit("/", column("kg"), constant("1000"))).Unit, "t")
	check(t, must(rows.ResultUnit("/", column("kg"), constant("2.2"))).Unit, "") // it may be a conversion

	check(t, must(rows.ResultUnit("+", constant("1"), column("km"))).Unit, "km")
	checkError(t, showVector(rows.Order(column("km"), column("width"), isGreater)), "in km and the other in m")
	checkError(t, showVector(rows.Coalesce(column("width"), column("km"))), "in m and the other in km")
}

func TestComparisons(t *testing.T) {
	rows, column := vectors(tows)
	check(t, showVector(rows.Equal(column("width"), constant("15"))), "true - false")
	check(t, showVector(rows.NotEqual(column("width"), constant("15"))), "false - true")
	check(t, showVector(rows.Equal(column("width"), constant("-"))), "false true false")
	check(t, showVector(rows.NotEqual(constant("-"), column("width"))), "true false true")
	check(t, showVector(rows.Equal(column("species"), constant("X7"))), "false true false")
	check(t, showVector(rows.In(column("width"), numbers(15, 16))), "true - false")
	check(t, showVector(rows.In(column("width"), tableop.Values{Numbers: []float64{15}, Null: true})), "true true false")

	checkError(t, showVector(rows.Equal(column("species"), constant("x7"))), "only in case")
	checkError(t, showVector(rows.Equal(column("species"), constant("101"))), `"X7", which is not a number`)
	checkError(t, showVector(rows.Equal(column("species"), constant("true"))), "comparison.cannot-match")
}

func TestRoundingErrorIsNoDifference(t *testing.T) {
	rows, column := vectors(parse("t", "x; 0.30000000000000004; 0.3000000001"))
	check(t, showVector(rows.Equal(column("x"), constant("0.3"))), "true false")
	check(t, fmt.Sprint(tableop.Snap(22.999999999999996), tableop.Snap(22.9999)), "23 22.9999")
}

// The reference is Kleene's logic of three values, which SQL and R also use.
func TestLogicWithNulls(t *testing.T) {
	rows, column := vectors(parse("t", "a b; true true; true false; true -; false true; false false; false -; - true; - false; - -"))
	a, b := column("a"), column("b")
	check(t, showVector(rows.And(a, b), nil), "true false - false false false - false -")
	check(t, showVector(rows.Or(a, b), nil), "true true true true false - true - -")
	check(t, showVector(rows.Not(a)), "false false false true true true - - -")
	check(t, showVector(rows.Choose(a, constant("1"), constant("2"))), "1 1 1 2 2 2 - - -")
	check(t, showVector(rows.Coalesce(a, b)), "true true true false false false true false -")
}

func TestChooseKeepsUnitAndOrigins(t *testing.T) {
	rows, column := vectors(tows)
	long := must(rows.Order(column("km"), constant("1"), isGreater))
	chosen := must(rows.Choose(long, constant("0"), column("width")))
	check(t, showVector(chosen, nil), "0 0 20 [m]")
	check(t, showOrigins(&chosen.Column, 0), "tows.km:2")
	check(t, showOrigins(&chosen.Column, 2), "tows.width:4 tows.km:4")
}

func TestKeep(t *testing.T) {
	rows, column := vectors(tows)
	check(t, showRows(rows.Keep(must(rows.Order(column("kg"), constant("0"), isGreater)))), "[0 2]")
	checkError(t, showRows(rows.Keep(must(rows.Order(column("width"), constant("0"), isGreater)))), `line 3, column "width" is empty`)
	checkError(t, showRows(rows.Keep(column("kg"))), "Not a condition")
}

func TestCut(t *testing.T) {
	cut := func(cells string) string {
		rows, column := vectors(parse("t", "x; "+cells))
		return showVector(rows.Cut(column("x"), []float64{0, 0.3, 1}, &tableop.Vector{Column: parseColumn("", names("low high"))}))
	}
	check(t, cut("0; 0.29; 0.3; 1; -"), "low low high high -")
	check(t, cut("0.29999999999999993"), "high") // 0.3 apart from rounding error
	checkError(t, cut("1.01"), "the edges go from 0 to 1")
	checkError(t, cut("-0.01"), "the edges go from 0 to 1")
}

func TestTimes(t *testing.T) {
	rows, column := vectors(parse("t", "start end; 2012-12-31T23:30:15 2013-01-01T00:00:15; 2012-02-28 2012-03-01; - 2013-01-01"))
	for name, want := range map[string]string{
		"year":        "2012 2012 -",
		"month":       "12 2 -",
		"day":         "31 28 -",
		"day_of_year": "366 59 -",
		"hour":        "23 0 -",
		"minute":      "30 0 -",
		"second":      "15 0 -",
	} {
		check(t, name+" "+showVector(rows.Part(tableop.TimeParts[name], column("start"))), name+" "+want)
	}
	check(t, showVector(rows.Elapsed(column("start"), column("end"))), "1800 172800 - [s]") // 2012 has 29 February
	check(t, showVector(rows.Order(column("start"), constant("2012-12-31"), isGreater)), "true false -")

	checkError(t, showVector(rows.Part(tableop.TimeParts["year"], constant("10:30:00"))), "which is not a date")
	checkError(t, showVector(rows.Elapsed(column("start"), constant("10:30:00"))), "comparison.mixed-times")
	checkError(t, showVector(rows.Elapsed(column("start"), constant("2013-01-01T00:00:00+01:00"))), "comparison.mixed-times")
}
