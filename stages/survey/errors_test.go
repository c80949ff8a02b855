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
	for want, spoil := range map[string]change{
		"Stratum B (12.5% of the area) has no tows in 3.\nSet unsampled = \"borrow\", \"impute\"": gaps("error", gapInB),
		"has no tows to borrow in 9":                       gaps("borrow", twoYears+"9,A,1 9,A,2 9,C,1 9,C,2"),
		"needs tows in two other years":                    gaps("impute", "1,A,1 1,B,2 1,C,3 2,A,1 2,C,4"),
		"link them to 1":                                   gaps("impute", "1,A,1 2,B,2 2,C,3 3,B,1 3,C,4"),
		"Every year is dropped":                            gaps("drop_year", "1,A,1 1,A,2"),
		"has only one tow in 2000.\nOne tow gives no":      edit("2000,5,B", "2000,5,C"),
		`test.csv line 3: stratum "A2" is not in strata`:   edit("2,A", "2,A2"),
		"Labels differ only in case":                       edit("2,A", "2,a"),
		"Tow 1 of 2000 is at test.csv line 2 and at":       edit("2000,2,", "2000,1,"),
		`test.csv line 4, column "n80" is -12`:             edit(",12,", ",-12,"),
		`line 4, column "n80" is empty`:                    edit(",12,", ",,"),
		`line 2, column "depth_m" is "-50"`:                edit("A,50", "A,-50"),
		`column "n125", but no bin starts at 125 mm`:       edit("n120", "n125"),
		`has no column "n120"`:                             edit("n120", "large"),
		"line 2: tow 77 of 2000 is not in tows":            long("2000,77,50,1"),
		"line 3 repeats the tow and size":                  long("2000,1,50,1\n2000,1,50,2"),
		"tows in 2000, but no row of catches":              func(a *survey.Args) { a.Catches = []survey.Catch{} },
		"tows in 2001, but no row of catches":              func(a *survey.Args) { edit("2000,9,", "2001,9,")(a); long("2000,1,50,1")(a) },
		"342.99 km2, but also 200 km2":                     func(a *survey.Args) { a.Strata = stagetest.CSV(t, "stratum,area_nm2,area_km2\nA,100,200") },
		"min_coverage cannot act":                          func(a *survey.Args) { a.StationArea, a.Unsampled = new(30.0), "impute" },
		"no bin holds 12 mm":                               long("2000,1,12,1"),
		`has bottom "gravel", but efficiency is given for`: func(a *survey.Args) { delete(a.Efficiency, "gravel") },
		`no unit "North". Did you mean "north"?`:           func(a *survey.Args) { a.Within = map[string]string{"unit": "North"} },
		"Stratum A is at test.csv line 2 and at":           func(a *survey.Args) { a.Strata = stagetest.CSV(t, strata+"A,north,1,sand") },
		"needs a value in a column area_nm2 or area_km2":   func(a *survey.Args) { a.Strata = stagetest.CSV(t, "stratum,area\nA,1") },
		"Give either tow_area":                             func(a *survey.Args) { a.TowArea = nil },
		"the bins start at 40 mm":                          func(a *survey.Args) { a.MinSize = 30 },
		"A plus group cannot be cut":                       func(a *survey.Args) { a.MinSize = 130 },
		"Size bins are needed":                             func(a *survey.Args) { a.Bins = nil },
		"each animal would count":                          func(a *survey.Args) { a.Selectivity = &survey.Selectivity{L50: 100, Range: 10} },
		"no estimate for 2013":                             func(a *survey.Args) { a.Bootstrap, a.ReplicateYears = 20, []int{2013} },
		`There is no stratum "D"`:                          func(a *survey.Args) { a.Adjustments = []survey.Adjustment{{Factor: 2, Strata: []string{"D"}}} },
		"nm long, against a standard":                      func(a *survey.Args) { a.TowLength = &survey.TowLength{Standard: 1, Measured: "year"} },
		"is in m, but nm is needed":                        func(a *survey.Args) { a.TowLength = &survey.TowLength{Standard: 1, Measured: "depth_m"} },
	} {
		a := sized(t, tows)
		spoil(&a)
		_, _, err := stagetest.Try[survey.Result](t, survey.Kind, a)
		if err == nil || !strings.Contains(err.Error(), want) || !pipeline.Problems(err)[0].Invalid {
			t.Errorf("want invalid input with %q, got %v", want, err)
		}
	}
}
