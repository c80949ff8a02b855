package survey_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/stock"
	"github.com/pecten-engine/pecten/stages/survey"
)

const (
	strata = "stratum,unit,area_nm2,bottom\nA,north,100,sand\nB,north,50,gravel\nC,south,250,sand\n"
	tows   = `year,tow,stratum,depth_m,n40,n80,n120
2000,1,A,50,10,4,1
2000,2,A,55,0,0,0
2000,3,A,60,25,12,3
2000,4,B,70,100,30,2
2000,5,B,80,40,55,9
2000,6,C,40,3,1,0
2000,7,C,45,0,2,2
2000,8,C,42,7,0,1
2000,9,C,48,1,9,4
`
)

// sized is a survey with three size bins, a depth term and two bottom types.
func sized(t *testing.T, rows string) survey.Args {
	a := schema.Defaults[survey.Args]()
	a.Tows, a.Strata = stagetest.CSV(t, rows), stagetest.CSV(t, strata)
	a.Bins = &stock.Bins{Edges: []float64{40, 80, 120}, Plus: true}
	a.Weight = &stock.Weight{Intercept: -7.46, Slope: 2.61, Depth: -0.4}
	a.TowArea, a.OutsideAllowance = new(8.0/6076), 0.1
	a.Efficiency = map[string]float64{"sand": 0.41, "gravel": 0.27}
	return a
}

// counted is a survey without sizes, from words such as "2000,A,12".
func counted(t *testing.T, catches string) survey.Args {
	rows := "tow,year,stratum,number\n"
	for i, row := range strings.Fields(catches) {
		rows += fmt.Sprintf("%d,%s\n", i+1, row)
	}
	a := schema.Defaults[survey.Args]()
	a.Tows, a.Strata = stagetest.CSV(t, rows), stagetest.CSV(t, strata)
	a.TowArea, a.Efficiency = new(0.001), map[string]float64{"all": 0.5}
	return a
}

func run(t *testing.T, a survey.Args) survey.Result {
	t.Helper()
	return stagetest.Run[survey.Result](t, survey.Kind, a)
}

func near(t *testing.T, name string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %.10g, want %.10g within %g", name, got, want, relative)
	}
}

// The values are from R's survey package: svymean and svytotal on
// svydesign(~1, strata = ~stratum, weights = ~w).
func TestAgreesWithR(t *testing.T) {
	r := run(t, sized(t, tows))
	x, size := r.Index[0], r.Sizes[1]
	for _, c := range []struct {
		name               string
		got, cv, value, se float64
	}{
		{"number per tow", x.NPerTow, *x.NCV, 24.020833333333, 3.708157767380},
		{"kg per tow", *x.KgPerTow, *x.KgCV, 0.314470497306, 0.063545095085},
		{"abundance", *x.Abundance * 1e6, *x.AbundanceCV, 25812537.149955, 3433939.9451050},
		{"biomass", *x.Biomass * 1e3, *x.BiomassCV, 322668.368266, 56214.2435842},
		{"80-120 mm", size.Number * 1e6, *size.CV, 9190327.348690, 2310415.0033536},
	} {
		near(t, c.name, c.got, c.value, 1e-10)
		near(t, "SE of "+c.name, c.got*c.cv, c.se, 1e-10)
	}
	if x.Tows != 9 || x.PositiveTows != 8 || size.PositiveTows != 7 || r.Sizes[2].Upper != nil {
		t.Errorf("tows %d, positive %d and %d, last bin %+v", x.Tows, x.PositiveTows, size.PositiveTows, r.Sizes[2].Bin)
	}
}

func TestLongCatchesEqualWideAndAbsentTowsAreZero(t *testing.T) {
	long := "year,tow,height,number\n2000,1,12,99\n"
	for _, line := range strings.Fields(tows)[1:] {
		cells := strings.Split(line, ",")
		for i, height := range []int{40, 119, 171} {
			if n := cells[4+i]; n != "0" {
				long += fmt.Sprintf("2000,%s,%d,%s\n", cells[1], height, n)
			}
		}
	}
	a := sized(t, tows)
	a.MinSize = 40
	want := run(t, a)
	a.Catches = stagetest.Rows[survey.Catch](t, stagetest.CSV(t, long))
	if got := run(t, a); !reflect.DeepEqual(got, want) {
		t.Errorf("long: %+v\nwide: %+v", got.Index, want.Index)
	}
}

func TestOtherTowsAndRowOrderChangeNoBit(t *testing.T) {
	north := func(rows string) survey.Result {
		a := sized(t, rows)
		a.Within, a.Bootstrap, a.ReplicateYears = map[string]string{"unit": "north"}, 20, []int{2000}
		r := run(t, a)
		r.Coverage = nil
		return r
	}
	want, lines := north(tows), strings.Fields(tows)
	stagetest.Property(t, func(r *rapid.T) {
		rows := slices.Concat(lines[1:], []string{
			fmt.Sprintf("2000,10,C,,%d,0,0", rapid.IntRange(0, 999).Draw(r, "south")),
			fmt.Sprintf("%d,11,,50,5,5,5", rapid.IntRange(1999, 2001).Draw(r, "outside")),
		})
		if got := north(lines[0] + "\n" + strings.Join(rapid.Permutation(rows).Draw(r, "order"), "\n")); !reflect.DeepEqual(got, want) {
			r.Fatalf("got %+v, want %+v", got.Index, want.Index)
		}
	})
}

func TestCoverage(t *testing.T) {
	a := counted(t, "2000,A,10 2000,A,20 2000,C,30 2000,,40 2001,C,5")
	a.Within, a.Unsampled = map[string]string{"unit": "north"}, "average"
	r, remarks, err := stagetest.Try[survey.Result](t, survey.Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	want := []survey.Coverage{
		{Year: 2000, Area: 150, Covered: 100.0 / 150, Unsampled: 1, Tows: 2, OtherTows: 1, OutsideTows: 1, OutsideShare: new(0.4), Estimated: true},
		{Year: 2001, Area: 150, Unsampled: 2, OtherTows: 1, OutsideShare: new(0.0)},
	}
	if !reflect.DeepEqual(r.Coverage, want) {
		t.Errorf("coverage %+v", r.Coverage)
	}
	stagetest.WantWarning(t, remarks, "estimate.missing[2001]")
	stagetest.WantWarning(t, remarks, "survey.catch-outside[2000]", "40% of the whole survey's catch")
}

const (
	twoYears = "1,A,15 1,A,0 1,A,40 1,B,132 1,B,104 1,C,4 1,C,4 1,C,8 1,C,14 2,A,30 2,A,50 2,B,200 2,B,260 2,B,100 2,C,9 2,C,20 "
	gapInB   = twoYears + "3,A,8 3,A,12 3,C,1 3,C,6"
)

func TestUnsampledPolicies(t *testing.T) {
	sampled := 100*10 + 250*3.5
	for policy, meanInB := range map[string]float64{
		"borrow":  (200 + 260 + 100) / 3.0,
		"average": sampled / 350,
		"impute":  52.1407356581, // R: glm(n ~ factor(year) + stratum, quasipoisson)
	} {
		a := counted(t, gapInB)
		a.Unsampled = policy
		r := run(t, a)
		near(t, policy, r.Index[2].NPerTow, (sampled+50*meanInB)/400, 1e-9)
		near(t, policy+" by stratum", r.Strata[6].Abundance+r.Strata[7].Abundance+r.Strata[8].Abundance, *r.Index[2].Abundance, 1e-12)
		if b := r.Strata[7]; b.Source != policy || b.Tows != 0 || r.Index[2].Tows != 4 {
			t.Errorf("%s: stratum B is %+v", policy, b)
		}
		sampledCV := math.Sqrt(100*100*8/2.0+250*250*12.5/2) / sampled
		if cv := *r.Index[2].NCV; policy == "impute" && cv <= sampledCV || policy == "average" && math.Abs(cv-sampledCV) > 1e-12 {
			t.Errorf("%s: CV %g, of the sampled strata %g", policy, cv, sampledCV)
		}
	}

	for _, drop := range []func(*survey.Args){
		func(a *survey.Args) { a.Unsampled = "drop_year" },
		func(a *survey.Args) { a.MinCoverage = 0.9 },
	} {
		a := counted(t, gapInB)
		drop(&a)
		r := says(t, a, "survey.dropped-year[3]", "12.5% of the area")
		if len(r.Index) != 2 || r.Coverage[2].Estimated {
			t.Errorf("year 3 is not dropped: %+v", r.Coverage)
		}
	}
}

func TestSingleTowPolicies(t *testing.T) {
	// A has mean 20 and variance 200; C has mean 4 and variance 4.
	const catches = "1,A,10 1,A,30 1,B,50 1,C,2 1,C,4 1,C,6"
	for _, c := range []struct {
		policy, strata string
		variance       float64
	}{
		{"borrow", strata, 50 * 50 * (1*200/400.0 + 2*4/16.0) / 3},
		{"collapse", strata, 1595.0 / 3}, // of 50, 2, 4 and 6
		{"collapse", "stratum,area_nm2,neighbour\nA,100,\nB,50,A\nC,250,", 400},
	} {
		a := counted(t, catches)
		a.SingleTow, a.Strata = c.policy, stagetest.CSV(t, c.strata)
		x := run(t, a).Index[0]
		near(t, c.policy+" mean", x.NPerTow, (100*20+50*50+250*4)/400.0, 1e-12)
		near(t, c.policy+" variance", x.NVariance, (100*100*200/2+50*50*c.variance+250*250*4/3.0)/400/400, 1e-12)
	}
}

func oneStratum(t *testing.T, rows string) survey.Args {
	a := counted(t, "")
	a.Tows, a.Strata = stagetest.CSV(t, rows), stagetest.CSV(t, "stratum,area_km2\nA,100")
	return a
}

// The regressions are those of NEFSC (2014), section B5.
func TestTowLength(t *testing.T) {
	a := oneStratum(t, `year,tow,stratum,number,vessel,depth_m,nominal_length,sensor
1,1,A,100,Sharp,60,0.95,
1,2,A,100,Albatross,80,0.9,
1,3,A,100,Oregon,,,1.25`)
	a.TowLength = &survey.TowLength{Standard: 1, Measured: "sensor", Nominal: "nominal_length", Vessels: []survey.Vessel{
		{Name: "Albatross", Intercept: 0.0864, Depth: -0.000444, Nominal: 0.972},
		{Name: "Sharp", Intercept: -0.0388, Depth: 0.001484, Nominal: 1.061},
	}}
	near(t, "mean", run(t, a).Index[0].NPerTow, (100/1.05819+100/0.92568+80)/3, 1e-12)
}

// One factor on A and B is one error: (CV × their sum)², not the sum of two squares.
func TestAdjustmentAndEfficiencyErrors(t *testing.T) {
	a := counted(t, twoYears)
	plain := run(t, a)
	a.EfficiencyCV = 0.1
	a.Adjustments = []survey.Adjustment{{Name: "rock_chains", Factor: 1.31, CV: 0.2, Strata: []string{"A", "B"}, LastYear: new(1)}}
	r := run(t, a)
	var total, adjusted, variance float64
	for i, h := range plain.Strata[:3] {
		w := h.Area / 400
		if i < 2 {
			w *= 1.31
			adjusted += w * h.Mean
		}
		total, variance = total+w*h.Mean, variance+w*w**h.SD**h.SD/float64(h.Tows)
	}
	near(t, "mean", r.Index[0].NPerTow, total, 1e-12)
	near(t, "variance", r.Index[0].NVariance, variance+0.04*adjusted*adjusted, 1e-12)
	near(t, "next year's mean", r.Index[1].NPerTow, plain.Index[1].NPerTow, 0)
	near(t, "next year's CV", *r.Index[1].AbundanceCV, math.Hypot(*plain.Index[1].NCV, 0.1), 1e-12)
}

// The bins' midpoints are at L50 and L75, so the counts are divided by 0.5 and 0.75.
func TestDropCamera(t *testing.T) {
	a := oneStratum(t, "year,tow,stratum,quadrats,n40,n60\n1,1,A,4,2,3\n1,2,A,2,0,3\n1,3,A,4,1,0")
	a.TowArea = nil
	a.QuadratArea = new(2.8)
	a.StationArea = new(30.87)
	a.Efficiency = map[string]float64{"all": 1}
	a.Bins, a.Selectivity = &stock.Bins{Edges: []float64{40, 60, 80}}, &survey.Selectivity{L50: 50, Range: 40}
	x := run(t, a).Index[0]
	density := (8/4.0 + 4/2.0 + 2/4.0) / 3 / 2.8
	near(t, "density", x.Density, density, 1e-12)
	near(t, "abundance", *x.Abundance, density*3*30.87, 1e-12)
	near(t, "CV", *x.AbundanceCV, 0.5/1.5, 1e-12)
}

func TestGridWarnsOfAStratumWithoutStations(t *testing.T) {
	a := counted(t, gapInB)
	a.StationArea = new(30.0)
	_, remarks, err := stagetest.Try[survey.Result](t, survey.Kind, a)
	if err != nil || len(remarks.Warnings) != 1 {
		t.Errorf("got %q, %v", remarks.Warnings, err)
	}
	stagetest.WantWarning(t, remarks, "survey.omitted-stratum[3]", "no station in 3.")
}

func TestHarvestableBiomassAndExploitation(t *testing.T) {
	a := oneStratum(t, "year,tow,stratum,n95,n100,n105\n1,1,A,50,10,4\n1,2,A,70,20,2")
	a.Bins, a.MinSize = &stock.Bins{Edges: []float64{95, 100, 105, 110}}, 102
	a.StratumWeights = map[string]stock.Weight{"A": {Intercept: math.Log(2e-5), Slope: 3}}
	a.Bootstrap, a.Confidence, a.Landings = 200, 0.9, []survey.Landing{{Year: 1, Landings: 3}}
	r := run(t, a)
	tonnes := func(n102, n105 float64) float64 {
		return (0.6*n102*103.5*103.5*103.5 + n105*107.5*107.5*107.5) * 2e-5 * 100 / (1.852 * 1.852) / 0.001 / 0.5 / 1e6
	}
	e := r.Exploitation[0]
	near(t, "biomass", e.Biomass, tonnes(15, 3), 1e-12)
	near(t, "rate", *e.Rate, 3/tonnes(15, 3), 1e-12)
	// A replicate draws one of the two tows, so the limits are the tows themselves.
	near(t, "lower rate", *e.RateLow, 3/tonnes(20, 2), 1e-12)
	near(t, "upper rate", *e.RateHigh, 3/tonnes(10, 4), 1e-12)
	near(t, "first edge", r.Sizes[0].Lower, 102, 0)

	a.MinSize, a.MaxSize = 0, new(102.0)
	near(t, "number below 102 mm", run(t, a).Index[0].NPerTow, 60+0.4*15, 1e-12)
}

func TestNoCatchGivesZeroWithoutCV(t *testing.T) {
	a := counted(t, "1,A,0 1,A,0 1,B,0")
	a.Unsampled, a.SingleTow, a.Bootstrap = "average", "borrow", 20
	if x := run(t, a).Index[0]; *x.Abundance != 0 || x.AbundanceCV != nil || x.Biomass != nil {
		t.Errorf("got %+v", x)
	}
}
