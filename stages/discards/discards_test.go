package discards_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/discards"
)

const trips = `trip,year,month,gear,discard,kept
a,2013,1,dredge,12,900
b,2013,2,dredge,0,450
c,2013,3,dredge,40,1300
d,2013,4,dredge,55,1500
e,2013,5,dredge,31,1100
f,2013,6,dredge,8,700
g,2013,6,dredge,70,2100
h,2013,7,dredge,5,600
i,2013,8,dredge,22,1250
j,2013,9,dredge,17,800
k,2013,10,dredge,0,300
l,2013,10,dredge,3,520
m,2013,11,dredge,41,1400
n,2013,12,dredge,9,760
o,2013,12,dredge,26,980
`

const landings = `year,quarter,gear,trips,landings
2013,1,dredge,40,200
2013,2,dredge,90,600
2013,3,dredge,12,50
2013,4,dredge,25,150
`

func try(t *testing.T, trips, landings string) (discards.Result, pipeline.Remarks, error) {
	t.Helper()
	a := schema.Defaults[discards.Args]()
	a.Trips = stagetest.CSV(t, trips)
	a.Landings = stagetest.CSV(t, landings)
	a.By = []string{"gear"}
	return stagetest.Try[discards.Result](t, discards.Kind, a)
}

// The expected values are from survey::svyratio in R, with quarters as strata
// and their trips as the fpc. With the third quarter unobserved, its 12 trips
// are added evenly to the sampling weights. svyratio knows no stratum without a
// sample, so that standard error is the manual's formula worked in R.
func TestAgreesWithSvyratio(t *testing.T) {
	for _, c := range []struct {
		trips, status string
		ratio, se     float64
	}{
		{trips, "estimated", 0.026460744169485, 0.003126581180892},
		{regexp.MustCompile(`(?m)^[hij],.*\n`).ReplaceAllString(trips, ""), "imputed", 0.026893785450497, 0.003205106916431},
	} {
		r, _, err := try(t, c.trips, landings)
		if err != nil {
			t.Fatal(err)
		}
		for column, want := range map[string]float64{"discards": 1000 * c.ratio, "discards_se": 1000 * c.se, "cv": c.se / c.ratio} {
			for _, table := range []*pipeline.Table{r.Fleets, r.Totals} {
				if got := table.Column(column).Number(0); math.Abs(got/want-1) > 1e-11 {
					t.Errorf("%s: %s = %.14g, want %.14g", c.status, column, got, want)
				}
			}
		}
		if status, flag := r.Fleets.Column("status").Text(0), r.Quarters.Column("imputed").Number(2); status != c.status || (flag == 1) != (c.status == "imputed") {
			t.Errorf("status %s with the third quarter marked %v, want %s", status, flag, c.status)
		}
	}
}

// fleetEstimates returns the discards and their standard errors, which all n fleets must have.
func fleetEstimates(t *testing.T, r discards.Result, n int) (estimates, se []float64) {
	t.Helper()
	estimates, err := schema.Numbers(r.Fleets, "discards", "t")
	if err != nil || len(estimates) != n {
		t.Fatalf("got %d estimates and %v, want %d", len(estimates), err, n)
	}
	se, err = schema.Numbers(r.Fleets, "discards_se", "t")
	if err != nil {
		t.Fatal(err)
	}
	return estimates, se
}

// With a thin quarter in a fleet that has no seasons, the estimates of 600
// samples centre on the true ratio and spread as their standard errors say.
func TestImputedVarianceMatchesRepeatedSampling(t *testing.T) {
	random := pipeline.Stream(1, 0)
	observed, fleet := []byte("trip,year,quarter,gear,discard,kept\n"), []byte("year,quarter,gear,trips,landings\n")
	for year := range 600 {
		for h, n := range []int{2, 10, 6, 1} {
			fleet = fmt.Appendf(fleet, "%d,%d,dredge,5000,25\n", year, h+1)
			for i := range n {
				kept := 50 + 100*random.Float64()
				observed = fmt.Appendf(observed, "%d-%d,%d,%d,dredge,%g,%g\n", h, i, year, h+1, 0.2*kept*random.Float64(), kept)
			}
		}
	}
	r, _, err := try(t, string(observed), string(fleet))
	if err != nil {
		t.Fatal(err)
	}
	estimates, se := fleetEstimates(t, r, 600)
	if mean, sd := stat.MeanStdDev(estimates, nil); math.Abs(mean/10-1) > 0.02 || math.Abs(stat.Mean(se, nil)/sd-1) > 0.08 {
		t.Errorf("mean %.3f (true 10), SD %.3f, mean standard error %.3f", mean, sd, stat.Mean(se, nil))
	}
}

// Every trip of one quarter is observed, and none of another. The error is then
// wholly in the imputation, and its root mean square over 600 fleets whose
// discards are known must be what the standard errors say, within 8%.
func TestImputedVarianceWhereCoverageIsHigh(t *testing.T) {
	random := pipeline.Stream(1, 0)
	observed, fleet := []byte("trip,year,quarter,gear,discard,kept\n"), []byte("year,quarter,gear,trips,landings\n")
	truth := make([]float64, 600)
	for year := range truth {
		for h, trips := range []int{20, 30} {
			var landed float64
			for i := range trips {
				kept := 50 + 100*random.Float64()
				discard := 0.2 * kept * random.Float64()
				landed += kept
				truth[year] += discard
				if h == 0 {
					observed = fmt.Appendf(observed, "%d,%d,1,dredge,%g,%g\n", i, year, discard, kept)
				}
			}
			fleet = fmt.Appendf(fleet, "%d,%d,dredge,%d,%g\n", year, h+1, trips, landed)
		}
	}
	r, _, err := try(t, string(observed), string(fleet))
	if err != nil {
		t.Fatal(err)
	}
	estimates, se := fleetEstimates(t, r, len(truth))
	ratio := floats.Norm(se, 2) / floats.Distance(estimates, truth, 2)
	if !(math.Abs(ratio-1) <= 0.08) {
		t.Errorf("standard errors are %.3f of the actual errors, want 1 within 0.08", ratio)
	}
}

func TestUnobservedFleetIsNullAndNotZero(t *testing.T) {
	r, remarks, err := try(t, trips, landings+"2013,2,trawl,30,70\n2012,2,trawl,30,70\n")
	if err != nil {
		t.Fatal(err)
	}
	if r.Fleets.Column("status").Text(2) != "unestimated" || !r.Fleets.Column("discards").IsNull(2) {
		t.Errorf("the trawl fleet has discards %q", r.Fleets.Column("discards").Text(2))
	}
	stagetest.WantWarning(t, remarks, "estimate.missing[trawl 2012]", "trawl in 2012")
	stagetest.WantWarning(t, remarks, "estimate.missing[trawl 2013]", "trawl in 2013")
	partial := r.Totals.Column("estimated_discards")
	if !r.Totals.Column("discards").IsNull(1) || !partial.IsNull(0) || partial.Number(1) != r.Fleets.Column("discards").Number(1) || r.Totals.Column("unestimated_landings").Number(1) != 70 {
		t.Error("the totals hide the unestimated fleet")
	}
}

func TestMessages(t *testing.T) {
	for _, c := range []struct{ trips, landings, code, want string }{
		{trips + "c,2013,8,dredge,40,1300\n", landings, "table.repeated-row", "trip c at test.csv line 4 and test.csv line 17"},
		{trips + "p,2013,13,dredge,1,1\n", landings, "table.bad-value", `line 17, column "month" is 13, but must be at most 12`},
		{trips + "p,2013,,dredge,1,1\n", landings, "table.bad-value", "line 17 has no quarter or month"},
		{trips + "p,2013,1,dredge,-1,1\n", landings, "table.bad-value", `line 17, column "discard" is -1`},
		{trips + "p,2013,1,drege,1,1\n", landings, "table.inconsistent", "line 17 (drege, 2013, quarter 1). The fleets in the landings are dredge."},
		{trips, strings.Replace(landings, ",12,", ",2,", 1), "table.inconsistent", "than the landings list, at test.csv line 11"},
		{trips, landings + "2013,4,dredge,25,150\n", "table.repeated-row", "test.csv line 6 (as test.csv line 5)"},
		{trips, landings + "2012,4,Dredge,25,150\n", "table.near-labels", `line 6, column "gear" is "Dredge", but "dredge"`},
		{trips, landings + "2012,4,dredge,0,150\n", "table.inconsistent", "line 6 has 150 t of landings from no trips"},
		{trips, "year,quarter,month,gear,trips,landings\n2013,1,4,dredge,1,1\n", "table.inconsistent", "month 4, which is not in its quarter 1"},
	} {
		_, _, err := try(t, c.trips, c.landings)
		stagetest.WantError(t, err, c.code, c.want)
	}
}
