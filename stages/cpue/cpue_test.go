package cpue

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
)

const logBook = `year,month,power,catch,effort
2000,3,200,120,10
2000,10,250,310,14
2000,10,300,260,9
2000,6,220,95,8
2001,3,320,150,16
2001,6,180,60,11
2001,6,260,88,7
2001,10,240,170,12
2002,3,210,330,13
2002,3,280,410,12
2002,10,310,520,10
2002,6,190,140,9
`

func args(t *testing.T, more string) Args {
	t.Helper()
	a := schema.Defaults[Args]()
	a.Records, a.Terms = stagetest.CSV(t, logBook+more), "factor(month) + factor(year) + log(power)"
	a.Standard = map[string]string{"month": "10", "power": "250"}
	return a
}

// The values are from R's lm: the sums of squares, the p-values, the limits, and
// the rates, with Finney's series in its closed form as a Bessel function.
func TestAgainstR(t *testing.T) {
	for weights, want := range map[string][]float64{
		"": {
			1.64385556, 2.00738616, 0.375420835, 0.25104, 0.0023252676, 0.00137344443, 0.0241493494,
			17.2907441, 31.5717127, 9.89400985, 21.009384, 29.7891538, 61.1943404, 23.1877929, 14.2477675, 42.2357384,
		},
		"effort": {
			1.49665075, 2.32284632, 0.276843448, 0.225226113, 0.00223794781, 0.000690591007, 0.0348407296,
			17.8287242, 31.2406533, 9.97236351, 20.0209244, 31.7131889, 62.8496984, 23.445501, 13.9872653, 44.2104575,
		},
	} {
		a := args(t, "")
		a.Weights = weights
		r := stagetest.Run[Result](t, Kind, a)
		v, x := r.Anova, r.Index
		got := []float64{
			v[0].Squares, v[1].Squares, v[2].Squares, v[3].Squares, *v[0].PValue, *v[1].PValue, *v[2].PValue,
			x[0].Low, x[0].High, x[1].Low, x[1].High, x[2].Low, x[2].High, x[0].Rate, x[1].Rate, x[2].Rate,
		}
		if !floats.EqualApprox(got, want, 1e-8) || *x[2].Year != 2002 || x[2].Nominal != 1400.0/44 {
			t.Errorf("weights %q: got %v, want %v; last row %+v", weights, got, want, x[2])
		}
	}
}

func TestDroppedRecordsAreCounted(t *testing.T) {
	a := args(t, "2001,6,200,0,5\n2003,6,200,10,\n")
	a.Unusable = "drop"
	r, remarks, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Index) != 3 || r.Index[1].Dropped != 1 {
		t.Errorf("got %+v", r.Index)
	}
	stagetest.WantWarning(t, remarks, "table.unused-rows[unusable records]", "Dropped 2 of 14")
	stagetest.WantWarning(t, remarks, "estimate.missing[2003]", "no usable record for year 2003")
}

func TestExtrapolationIsPointedOut(t *testing.T) {
	a := args(t, "")
	a.Standard["power"] = "400"
	stagetest.Warns[Result](t, Kind, a, "estimate.extrapolated[power]", "outside the records (180 to 320)")
}

func TestMessages(t *testing.T) {
	for want, change := range map[[2]string]func(*Args){
		{"table.bad-value", "zero or missing at test.csv line 14"}:                              func(a *Args) { *a = args(t, "2001,6,200,0,5\n") },
		{"argument.wrong-type", "Write factor(year)"}:                                           func(a *Args) { a.Terms = "factor(month) + year + power" },
		{"argument.no-match", "Add factor(season) to the terms, or set period to one of month"}: func(a *Args) { a.Period = "season" },
		{"argument.wrong-type", `its standard value is "big"`}:                                  func(a *Args) { a.Standard["power"] = "big" },
		{"argument.missing", "standard = { power = "}:                                           func(a *Args) { delete(a.Standard, "power") },
		{"argument.no-match", `Did you mean "month"?`}:                                          func(a *Args) { a.Standard["months"] = "3" },
		{"argument.no-match", "Its levels are 3, 6 and 10"}:                                     func(a *Args) { a.Standard["month"] = "4" },
		{"data.too-few", "needs more than 5 records"}:                                           func(a *Args) { a.Records = a.Records.Take([]int{0, 1, 2, 3, 4}) },
		{"table.bad-value", "month is 0 at test.csv line 14"}:                                   func(a *Args) { *a = args(t, "2001,0,200,5,5\n"); a.Weights = "month" },
	} {
		a := args(t, "")
		change(&a)
		stagetest.Refuses(t, Kind, a, want[:]...)
	}
}
