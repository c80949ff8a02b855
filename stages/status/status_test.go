package status

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
)

func args(t *testing.T) Args {
	t.Helper()
	a := schema.Defaults[Args]()
	a.Region = "total"
	a.Years = stagetest.Rows[Estimate](t, stagetest.CSV(t, "year,biomass,biomass_se,f,f_se\n2013,60,12,0.32,0.08\n2011,40,,0.6,\n2012,50,5,0,\n"))
	a.Points = stagetest.Rows[Reference](t, stagetest.CSV(t, "region,f_msy,b_msy,at_edge\nMA,0.7,40,true\ntotal,0.48,100,false\n"))
	return a
}

// With lognormal reference points the log of each ratio is normal, with the sum of the variances.
func TestProbabilitiesAgainstClosedForm(t *testing.T) {
	a := args(t)
	for i := range 1000 {
		z := distuv.UnitNormal.Quantile((float64(i) + 0.5) / 1000)
		a.Distribution = append(a.Distribution,
			Reference{Region: new("total"), FMSY: 0.48 * math.Exp(0.3*z), BMSY: 100 * math.Exp(0.4*z)},
			Reference{Region: new("MA"), FMSY: 9, BMSY: 9})
	}
	got := stagetest.Run[Result](t, Kind, a).Current[0]
	overfished := distuv.UnitNormal.CDF(math.Log(50.0/60) / math.Sqrt(0.16+math.Log(1.04)))
	overfishing := distuv.UnitNormal.CDF(math.Log(0.32/0.48) / math.Sqrt(0.09+math.Log(1.0625)))
	if math.Abs(got.POverfished-overfished) > 1e-4 || math.Abs(got.POverfishing-overfishing) > 1e-4 {
		t.Errorf("got %v and %v, want %v and %v", got.POverfished, got.POverfishing, overfished, overfishing)
	}
	if got.Year != 2013 || got.BRatio != 0.6 || math.Abs(got.FRatio-2.0/3) > 1e-15 || got.Overfished || got.Overfishing {
		t.Errorf("got %+v", got)
	}
}

func TestExactValuesAreSaidToBe(t *testing.T) {
	a := args(t)
	stagetest.Warns[Result](t, Kind, a, "status.no-distribution", "set exact_points = true")
	a.ExactPoints = true
	result, remarks, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	if y := result.Years[0]; !y.Overfished || !y.Overfishing || y.POverfished != 1 || y.POverfishing != 1 {
		t.Errorf("2011: %+v", y)
	}
	if y := result.Years[1]; y.Overfished || y.POverfished != 0.5 || y.POverfishing != 0 {
		t.Errorf("2012: %+v", y)
	}
	if len(result.Caveats) != 1 || !strings.Contains(result.Caveats[0].Text, "reference points as exact") || len(remarks.Notes) == 0 {
		t.Errorf("caveats %v, notes %q", result.Caveats, remarks.Notes)
	}
	stagetest.WantWarning(t, remarks, "status.no-standard-error", "no standard error in 2011,")
	if len(remarks.Warnings) != 1 {
		t.Errorf("warnings: %q", remarks.Warnings)
	}
}

func TestALowerLimitOfFMSYIsFlagged(t *testing.T) {
	for region, want := range map[string]int{"MA": 1, "total": 0} {
		a := args(t)
		a.Region = region
		if _, remarks, err := stagetest.Try[Result](t, Kind, a); err != nil || len(remarks.Flags) != want {
			t.Errorf("%s: got %v and flags %q", region, err, remarks.Flags)
		}
	}
}

func TestOneRegionNeedsNoName(t *testing.T) {
	a := args(t)
	a.Region, a.Points = "", a.Points[:1]
	if got := stagetest.Run[Result](t, Kind, a).Current[0].BRatio; got != 1.5 {
		t.Errorf("B/B_MSY is %v", got)
	}
}

func TestMessages(t *testing.T) {
	for want, change := range map[string]func(*Args){
		`argument.no-match: Did you mean "MA"?`:                                 func(a *Args) { a.Region = "ma" },
		"argument.missing: rows for MA and total":                               func(a *Args) { a.Region = "" },
		"table.repeated-row: 2 rows where one is needed":                        func(a *Args) { a.Points[0].Region = nil },
		"table.bad-value: Both must be above zero":                              func(a *Args) { a.Points[1].FMSY = 0 },
		"data.wrong-years: The years run from 2011 to 2013":                     func(a *Args) { a.Year = new(2014) },
		"table.repeated-row: 2011 is at test.csv line 3 and at test.csv line 4": func(a *Args) { a.Years[2].Year = 2011 },
		"table.no-rows: years has no rows":                                      func(a *Args) { a.Years = nil },
		"table.no-rows: distribution has no rows":                               func(a *Args) { a.Distribution = []Reference{} },
	} {
		a := args(t)
		change(&a)
		stagetest.Refuses(t, Kind, a, strings.SplitN(want, ": ", 2)...)
	}
}
