package sams

import (
	"math"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/stock"
)

var (
	testCurve  = growth.Curve{Linf: 144, K: 0.44, LinfSD: 13.9, KSD: 0.11}
	testWeight = stock.Weight{Intercept: -8.79, Slope: 2.55}
	testGrowth = growth.Model{Bins: binsFrom(40, 5, 21), Curve: &testCurve}
)

func binsFrom(first, width float64, n int) stock.Bins {
	bins := stock.Bins{Plus: true}
	for i := range n {
		bins.Edges = append(bins.Edges, first+width*float64(i))
	}
	return bins
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// testBiology is like Georges Bank, and starts with 100 million in each bin.
func testBiology(name string) Biology {
	b := schema.Defaults[Biology]()
	b.Name = name
	b.Growth = new(must(testGrowth.Encode()))
	b.Weight = &testWeight
	b.NaturalMortality, b.PlusGroupMortality = new(0.16), new(1.5)
	b.Selectivity = &Selectivity{9.692, 0.1016}
	b.CullSize = 90
	b.DiscardMortality = new(0.2)
	b.Incidental, b.Efficiency = new(0.2), new(0.5)
	for i := range testGrowth.Bins.Len() {
		b.Start = append(b.Start, StartSize{Replicate: 1, Bin: testGrowth.Bins.Bin(i), Number: 100})
	}
	return b
}

func testArea(name, region string, size, share float64) Area {
	a := schema.Defaults[Area]()
	a.Name, a.Region, a.Size, a.Share = name, region, size, &share
	return a
}

func testFleet() *Fleet {
	f := schema.Defaults[Fleet]()
	f.Alpha = 43183
	return &f
}

func rule(area, name string, value ...float64) Rule {
	r := Rule{Area: area, Rule: name}
	if value != nil {
		r.Value = &value[0]
	}
	return r
}

// oneArea has no uncertainty: 1,000 million recruits a year, fished at F.
func oneArea(years int, f float64) Args {
	a := schema.Defaults[Args]()
	a.FirstYear, a.LastYear, a.Runs = 2001, 2000+years, 1
	a.Areas = []Area{testArea("bank", "GB", 3000, 1)}
	a.Biologies = []Biology{testBiology("GB")}
	a.Recruitment.Covariance = []RecruitCovariance{{Area: "bank", OtherArea: "bank", LogMean: math.Log(1000)}}
	a.Plan = []Rule{rule("bank", setF, f)}
	return a
}

// fourAreas has every uncertainty, two regions and a fleet. A and D are open,
// B is fished to a catch and C at a set F.
func fourAreas(limit Rule) Args {
	a := schema.Defaults[Args]()
	a.FirstYear, a.LastYear = 2001, 2005
	a.Runs = 60
	a.Fleet = testFleet()
	a.Areas = []Area{testArea("A", "GB", 2000, 0.7), testArea("B", "GB", 500, 0.3), testArea("C", "MA", 900, 0.5), testArea("D", "MA", 4000, 0.5)}
	a.Biologies = []Biology{testBiology("GB"), testBiology("MA")}
	for i := range a.Biologies {
		a.Biologies[i].SeparationSD, a.Biologies[i].StartCV = 4, new(0.1)
	}
	for i, area := range a.Areas {
		for j, other := range a.Areas[:i+1] {
			a.Recruitment.Covariance = append(a.Recruitment.Covariance, RecruitCovariance{Area: area.Name, OtherArea: other.Name, LogMean: 5 + 0.2*float64(i), Covariance: testCovariance(i, j)})
		}
	}
	a.Plan = []Rule{rule("A", open), rule("B", setCatch, 1500), rule("C", setF, 0.1), rule("D", open), limit}
	return a
}

func testCovariance(i, j int) float64 { return 0.6 * math.Pow(0.5, math.Abs(float64(i-j))) }

func project(t testing.TB, a Args) Result {
	t.Helper()
	return stagetest.Run[Result](t, Kind, a)
}

func testSimulator(t testing.TB, a Args) *simulator {
	t.Helper()
	m, err := newModel(pipeline.NewEnv(t.Context(), pipeline.Host{}), &a)
	if err != nil {
		t.Fatal(err)
	}
	return newSimulator(m)
}

// areaYear is the row of an area in a year.
func areaYear(r Result, area string, year int) Year {
	i := slices.IndexFunc(r.Areas, func(row AreaYear) bool { return row.Area == area && yearOf(row.Year) == year })
	return r.Areas[i].Year
}

// yearOf is a row's calendar year, which is in the embedded stock.Year.
func yearOf(row Year) int { return row.Year.Year }

type failer interface {
	Helper()
	Errorf(format string, args ...any)
}

// near checks a relative error.
func near(t failer, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}
