package survey_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/stock"
	"github.com/pecten-engine/pecten/stages/survey"
)

// The right values in this file are worked by hand.

func TestPartsAreKeptApart(t *testing.T) {
	a := bed(t, "year,tow,region,stratum,number\n1,1,MA,m,500\n1,2,MA,m,500\n1,3,GB,g,20\n1,4,GB,g,20\n1,5,GB,,160")
	a.Strata, a.Within = stagetest.CSV(t, "stratum,region,area_nm2\nm,MA,100\ng,GB,100"), map[string]string{"region": "GB"}
	near(t, "GB's share outside", *says(t, a, "survey.catch-outside[1]", "80% of the catch").Coverage[0].OutsideShare, 0.8, 1e-12)
	a.Within["region"] = "MA"
	if c := says(t, a, "").Coverage[0]; *c.OutsideShare != 0 || c.OtherTows != 3 {
		t.Errorf("MA has %+v", c)
	}
	a.Catches = catches(t, "year,tow,number\n1,3,20")
	refused(t, a, "table.missing-row", "no row of catches")
}

func TestCollapseFollowsNumbers(t *testing.T) {
	a := bed(t, "year,tow,stratum,number\n1,1,1,10\n1,2,2,12\n1,3,2,8\n1,4,10,500\n1,5,10,520")
	a.Strata, a.SingleTow = stagetest.CSV(t, "stratum,area_nm2\n1,100\n2,100\n10,100"), "collapse"
	r := run(t, a)
	near(t, "CV", *r.Index[0].NCV, math.Sqrt(108)/530, 1e-12)
	near(t, "stratum 10's CV", *r.Strata[1].AbundanceCV, 10.0/510, 1e-12)
	if *r.Strata[0].CollapsedWith != "2" {
		t.Errorf("collapsed with %s", *r.Strata[0].CollapsedWith)
	}
}

func TestFinitePopulation(t *testing.T) {
	a := bed(t, "year,tow,stratum,number\n1,1,A,10\n1,2,A,20\n1,3,A,30\n1,4,A,60")
	a.Strata = stagetest.CSV(t, "stratum,area_nm2,stations\nA,0.008,8")
	cv := *says(t, a, "table.unused-column[stations]").Index[0].AbundanceCV
	near(t, "uncorrected", cv, 0.36, 1e-3)
	for _, a.FinitePopulation = range []string{"area", "stations"} {
		near(t, a.FinitePopulation, *run(t, a).Index[0].AbundanceCV, cv*math.Sqrt(0.5), 1e-12)
	}
	a.Bootstrap = 2000
	x := run(t, a).Index[0]
	a.FinitePopulation = "none"
	wide := run(t, a).Index[0]
	near(t, "bootstrap interval", x.AbundanceHigh-x.AbundanceLow, math.Sqrt(0.5)*(wide.AbundanceHigh-wide.AbundanceLow), 1e-9)
	a.FinitePopulation, a.Strata = "stations", stagetest.CSV(t, "stratum,area_nm2,stations\nA,1,3")
	refused(t, a, "table.inconsistent", "1.33 times the stations")
}

func TestUnsampledAdviceWorks(t *testing.T) {
	a := bed(t, "year,tow,stratum,number\n1,1,A,10\n1,2,A,30")
	a.Strata = stagetest.CSV(t, "stratum,area_nm2\nA,100\nB,200")
	refused(t, a, "survey.unsampled-stratum", `set leave_out = ["B"], or choose the strata with within.`+"\nOr: "+`Set unsampled = "average" or "omit".`)
	a.Unsampled = "average"
	near(t, "averaged", *says(t, a, "survey.never-sampled[B]", `leave_out = ["B"]`).Index[0].Abundance, 6, 1e-12)
	a.Unsampled = "omit"
	r := says(t, a, "survey.omitted-stratum[1]", "Stratum B (66.7% of the area)")
	near(t, "omitted", *r.Index[0].Abundance, 2, 1e-12)
	near(t, "mean", r.Index[0].NPerTow, 20, 1e-12)
	near(t, "covered", r.Coverage[0].Covered, 1.0/3, 1e-12)
	a.Unsampled, a.LeaveOut = "error", []string{"B"}
	near(t, "left out", *says(t, a, "").Index[0].Abundance, 2, 1e-12)
}

func TestOneTowCarriesTheEstimate(t *testing.T) {
	a := bed(t, "year,tow,stratum,number\n1,1,A,10\n1,2,A,20\n1,3,A,10\n1,4,A,960")
	near(t, "share", *says(t, a, "survey.single-tow[1]", "Tow 4 gives 96% of the abundance in 1").Tows[3].AbundanceShare, 0.96, 1e-12)
	a.TowWarning = 1
	says(t, a, "")
}

func TestLandingsInPounds(t *testing.T) {
	a := bed(t, "year,tow,stratum,kg\n1,1,A,30\n1,2,A,50")
	a.Landings = []survey.Landing{{Year: 1, Landings: 2204622}}
	says(t, a, "data.catch-over-stock", "551 times the stock")
	a.Landings = []survey.Landing{{Year: 1, Landings: 1000}, {Year: 2, Landings: 1000}}
	says(t, a, "")
}

func TestAdjustmentBySize(t *testing.T) {
	a := bed(t, "year,tow,stratum,n40,n60\n1,1,A,10,20\n1,2,A,10,20")
	a.Bins, a.Weight = &stock.Bins{Edges: []float64{40, 60, 80}}, &stock.Weight{Slope: 1}
	a.Adjustments = []survey.Adjustment{{Name: "liner", BySize: []survey.SizeFactor{{Height: 90, Factor: 8, CV: 0.3}, {Height: 50, Factor: 2, CV: 0.1}}}}
	a.Bootstrap, a.ReplicateYears = 4000, []int{1}
	r := says(t, a, "")
	x := r.Index[0]
	near(t, "number", x.NPerTow, 10*2+20*4, 1e-12)
	near(t, "its CV", *x.NCV, (20*0.1+80*0.2)/100, 1e-12)
	near(t, "CV of the weight", *x.KgCV, (20*50*0.1+80*70*0.2)/(20*50+80*70), 1e-12)
	near(t, "CV at size", *r.Sizes[1].CV, 0.2, 1e-12)
	near(t, "bootstrap interval", x.AbundanceHigh-x.AbundanceLow, 2*1.96*1.8, 0.05)

	flat := []survey.SizeFactor{{Height: 0, Factor: 2, CV: 0.1}, {Height: 90, Factor: 2, CV: 0.1}}
	a.Adjustments = slices.Repeat([]survey.Adjustment{{BySize: flat}}, 2)
	bySize := run(t, a).Index[0]
	a.Adjustments = slices.Repeat([]survey.Adjustment{{Factor: 2, CV: 0.1}}, 2)
	near(t, "flat factors' limit", *bySize.BiomassHigh, *run(t, a).Index[0].BiomassHigh, 1e-12)
}

// Two stations with means of 10 and 30 give 20, with a standard error of 10.
func TestReplicateTows(t *testing.T) {
	a := bed(t, "year,tow,stratum,station,number\n1,1,A,x,9\n1,2,A,x,10\n1,3,A,x,11\n1,4,A,y,29\n1,5,A,y,31")
	says(t, a, "data.not-independent[station]", `Set cluster = "station"`)
	a.Cluster = "station"
	x := says(t, a, "").Index[0]
	near(t, "mean", x.NPerTow, 20, 1e-12)
	near(t, "CV", *x.NCV, 0.5, 1e-12)
}
