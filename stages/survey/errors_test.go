package survey_test

import (
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/survey"
)

func TestErrors(t *testing.T) {
	type change = func(*survey.Args)
	edit := func(old, replacement string) change {
		return func(a *survey.Args) { a.Tows = stagetest.CSV(t, strings.Replace(tows, old, replacement, 1)) }
	}
	long := func(rows string) change {
		return func(a *survey.Args) {
			a.Catches = stagetest.Rows[survey.Catch](t, stagetest.CSV(t, "year,tow,height,number\n"+rows))
		}
	}
	gaps := func(policy, catches string) change {
		return func(a *survey.Args) { *a = counted(t, catches); a.Unsampled = policy }
	}
	for _, c := range []struct {
		code, text string
		spoil      change
	}{
		{"survey.unsampled-stratum", "Stratum B (12.5% of the area) has no tows in 3.\nSet unsampled = \"borrow\", \"impute\"", gaps("error", gapInB)},
		{"survey.cannot-fill", "has no tows to borrow in 9", gaps("borrow", twoYears+"9,A,1 9,A,2 9,C,1 9,C,2")},
		{"survey.cannot-fill", "needs tows in two other years", gaps("impute", "1,A,1 1,B,2 1,C,3 2,A,1 2,C,4")},
		{"survey.cannot-fill", "link them to 1", gaps("impute", "1,A,1 2,B,2 2,C,3 3,B,1 3,C,4")},
		{"survey.cannot-fill", "Every year is dropped", gaps("drop_year", "1,A,1 1,A,2")},
		{"survey.no-variance", "has only one tow in 2000.\nOne tow gives no", edit("2000,5,B", "2000,5,C")},
		{"table.missing-row", `test.csv line 3: stratum "A2" is not in strata`, edit("2,A", "2,A2")},
		{"table.near-labels", "Labels differ only in case", edit("2,A", "2,a")},
		{"table.repeated-row", "line 2 and test.csv line 3 both have tow 1 of 2000", edit("2000,2,", "2000,1,")},
		{"table.bad-value", `test.csv line 4, column "n80" is -12`, edit(",12,", ",-12,")},
		{"table.bad-value", `line 4, column "n80" is empty`, edit(",12,", ",,")},
		{"table.bad-value", `line 2, column "depth_m" is "-50"`, edit("A,50", "A,-50")},
		{"data.wrong-bins", `column "n85", but no bin starts at 85 mm`, edit("n80", "n85")},
		{"table.missing-column", `has no column "n120"`, edit("n120", "large")},
		{"table.missing-row", "line 2: tow 77 of 2000 is not in tows", long("2000,77,50,1")},
		{"table.repeated-row", "line 3 repeats the tow and size", long("2000,1,50,1\n2000,1,50,2")},
		{"table.missing-row", "tows in 2000, but no row of catches", func(a *survey.Args) { a.Catches = []survey.Catch{} }},
		{"table.missing-row", "tows in 2001, but no row of catches", func(a *survey.Args) { edit("2000,9,", "2001,9,")(a); long("2000,1,50,1")(a) }},
		{"table.inconsistent", "342.99 km2, but also 200 km2", func(a *survey.Args) { a.Strata = stagetest.CSV(t, "stratum,area_nm2,area_km2\nA,100,200") }},
		{"argument.conflict", "min_coverage do not apply", func(a *survey.Args) { a.StationArea, a.Unsampled = new(30.0), "impute" }},
		{"data.wrong-bins", "no bin contains 12 mm", long("2000,1,12,1")},
		{"argument.missing", `has bottom "gravel", but efficiency is given for`, func(a *survey.Args) { delete(a.Efficiency, "gravel") }},
		{"argument.no-match", `no unit "North". Did you mean "north"?`, func(a *survey.Args) { a.Within = map[string]string{"unit": "North"} }},
		{"table.repeated-row", "both have stratum A", func(a *survey.Args) { a.Strata = stagetest.CSV(t, strata+"A,north,1,sand") }},
		{"table.bad-value", "in a column area_nm2 or area_km2", func(a *survey.Args) { a.Strata = stagetest.CSV(t, "stratum,area\nA,1") }},
		{"argument.missing", "Give tow_area or swept_area", func(a *survey.Args) { a.TowArea = nil }},
		{"data.wrong-bins", "the bins start at 40 mm", func(a *survey.Args) { a.MinSize = 30 }},
		{"data.wrong-bins", "a plus group, which cannot be cut", func(a *survey.Args) { a.MinSize = 130 }},
		{"argument.missing", "need size bins", func(a *survey.Args) { a.Bins = nil }},
		{"survey.low-selectivity", "each animal would count", func(a *survey.Args) { a.Selectivity = &survey.Selectivity{L50: 100, Range: 10} }},
		{"argument.no-match", "no estimate for 2013", func(a *survey.Args) { a.Bootstrap, a.ReplicateYears = 20, []int{2013} }},
		{"argument.no-match", `There is no stratum "D"`, func(a *survey.Args) { a.Adjustments = []survey.Adjustment{{Factor: 2, Strata: []string{"D"}}} }},
		{"data.impossible", "nm long, but the standard", func(a *survey.Args) { a.TowLength = &survey.TowLength{Standard: 1, Measured: "year"} }},
		{"unit.wrong", "is in m, but nm is needed", func(a *survey.Args) { a.TowLength = &survey.TowLength{Standard: 1, Measured: "depth_m"} }},
	} {
		a := sized(t, tows)
		c.spoil(&a)
		_, _, err := stagetest.Try[survey.Result](t, survey.Kind, a)
		stagetest.WantError(t, err, c.code, c.text)
		if err != nil && !pipeline.Problems(err)[0].Invalid {
			t.Errorf("%v has the wrong exit code", err)
		}
	}
}
