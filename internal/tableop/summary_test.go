package tableop_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/pipeline"
)

func TestGroups(t *testing.T) {
	byRegion := must(tableop.GroupBy(parse("t", "region; MA; GB; -; MA; -"), names("region")))
	check(t, fmt.Sprint(byRegion.Groups), "[[0 3] [1] [2 4]]")
	check(t, fmt.Sprint(byRegion.GroupOfRows(5)), "[0 1 2 0 2]")
	check(t, show(pipeline.NewTable(byRegion.Keys...)), "region; MA; GB; -")
	check(t, fmt.Sprint(must(tableop.GroupBy(catches, nil)).Groups), "[[0 1 2 3]]")

	check(t, tableop.DescribeRow(tableop.Key(catches), 2), "year = 2012, region = GB")
	if key := tableop.Key(parse("t", "a b; 1 1; 1 2")); key != nil {
		t.Errorf("the key has all %d columns", len(key))
	}
}

func TestSumByAndMeanBy(t *testing.T) {
	sums := must(tableop.SumBy(catches, names("year"), names("kg")))
	check(t, show(sums, nil), "year kg; 2012 -; 2013 25")
	check(t, showOrigins(sums.Column("kg"), 0), "catch.kg:4 catch.kg:2") // the empty cell first
	check(t, show(tableop.MeanBy(catches, names("region"), names("kg year"))), "region kg year; MA 11.5 2012.5; GB - 2012.5")
	check(t, show(tableop.SumBy(areas, nil, names("area"))), "area:km2; 14")
	check(t, show(tableop.SumBy(parse("t", "x"), nil, names("x"))), "x")
	checkError(t, show(tableop.SumBy(catches, nil, names("region"))), "not a number")
	checkError(t, show(tableop.SumBy(parse("t", "k x; MA 1; ma 2"), names("k"), names("x"))), "only in case")
}

// Group a has 9, 1, 2 and 4, whose squared deviations from the mean of 4 add up to 38.
var samples = parse("t", "g x:kg w; a 9 1; b 7 2; a 1 0; a 2 1; c - 1; a 4 2; c 5 1")

func TestSummaries(t *testing.T) {
	rows, column := vectors(samples)
	groups := must(tableop.GroupBy(samples, names("g")))
	for name, want := range map[string]string{
		"sum":    "16 7 - [kg]",
		"mean":   "4 7 - [kg]",
		"min":    "1 7 - [kg]",
		"max":    "9 7 - [kg]",
		"median": "3 7 - [kg]",
		"sd":     pipeline.FormatNumber(math.Sqrt(38.0/3)) + " - - [kg]",
	} {
		check(t, name+" "+showVector(groups.Summarise(rows, name, column("x"))), name+" "+want)
	}
	check(t, showVector(groups.Summarise(rows, "weighted_mean", column("x"), column("w"))), "4.75 7 - [kg]")
	check(t, showVector(groups.Summarise(rows, "weighted_mean", column("x"), constant("0"))), "- - - [kg]")
	checkError(t, showVector(groups.Summarise(rows, "weighted_mean", column("x"), constant("-1"))), "a weight cannot be negative")
	check(t, showVector(groups.Summarise(rows, "sum", constant("2"))), "8 2 4")
	check(t, showVector(column("x"), nil), "9 7 1 2 - 4 5 [kg]") // the summaries have not changed it

	sums := must(groups.Summarise(rows, "sum", column("x")))
	check(t, showOrigins(&sums.Column, 0), "t.x:2 t.x:4 t.x:5 t.x:7")
	check(t, showOrigins(&sums.Column, 2), "t.x:6") // only the empty cell
}

func TestCounts(t *testing.T) {
	rows, column := vectors(samples)
	groups := must(tableop.GroupBy(samples, names("g")))
	large := must(rows.Order(column("x"), constant("3"), isGreater))
	check(t, showVector(groups.Count(rows, constant("true"))), "4 1 2")
	check(t, showVector(groups.Count(rows, large)), "2 1 -")
	check(t, showVector(groups.CountDistinct(rows, column("w"))), "3 1 1")
	checkError(t, showVector(groups.Count(rows, column("w"))), "Not a condition")
}

func TestSummariesOfNoRows(t *testing.T) {
	empty := parse("t", "x")
	rows, column := vectors(empty)
	whole := must(tableop.GroupBy(empty, nil))
	check(t, showVector(whole.Count(rows, constant("true"))), "0")
	check(t, showVector(whole.Summarise(rows, "sum", column("x"))), "-")
}

// The order of the texts is not that of the times, because their zones differ.
func TestEarliestAndLatestTime(t *testing.T) {
	times := parse("t", "at; 2013-06-01T12:00:00Z; 2013-06-01T13:00:00+02:00; 2013-06-01T11:30:00-01:00")
	rows, column := vectors(times)
	whole := must(tableop.GroupBy(times, nil))
	check(t, showVector(whole.Summarise(rows, "min", column("at"))), "2013-06-01T13:00:00+02:00")
	check(t, showVector(whole.Summarise(rows, "max", column("at"))), "2013-06-01T11:30:00-01:00")
}
