package expand_test

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/expand"
)

func rows[T any](t *testing.T, text string) []T { return stagetest.Rows[T](t, stagetest.CSV(t, text)) }

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.8g, want %.8g within %g", name, got, want, tolerance)
	}
}

func twoRegions(t *testing.T) expand.Args {
	a := schema.Defaults[expand.Args]()
	a.Means = rows[expand.Mean](t, "year,region,kg_per_tow,kg_cv\n2011,N,3,0.2\n2011,S,0,0")
	a.Regions = rows[expand.Region](t, "region,area_nm2\nN,100\nS,300")
	a.TowArea, a.Efficiency = 0.001, new(0.5)
	return a
}

// The Mid-Atlantic in 2013, from NEFSC (2014), table B5.1.
func TestOneRegion(t *testing.T) {
	a := schema.Defaults[expand.Args]()
	a.Means = rows[expand.Mean](t, "year,region,n_per_tow,n_cv\n2013,MA,256.1,0.10")
	a.Area = new(8644.0)
	a.TowArea = 8.0 / 6076
	a.Efficiency, a.EfficiencyCV = new(0.41), 0.1
	a.OutsideAllowance = 0.1
	r := stagetest.Run[expand.Result](t, expand.Kind, a)
	near(t, "abundance", *r.Index[0].Abundance, 4517, 10)
	near(t, "CV", *r.Index[0].AbundanceCV, math.Sqrt(0.02), 1e-12)
	if len(r.Regions) != 1 || r.Index[0].Biomass != nil || r.Index[0].F != nil {
		t.Errorf("got %+v", r.Regions)
	}
}

// Scallops of 80 mm and up in Smith and Lundy (2002), table 7, which prints
// 581.33 (SE 87.42) from unrounded areas.
func TestStratifiedMeanOfFundy(t *testing.T) {
	a := twoRegions(t)
	a.Means, a.Regions = nil, nil
	for i, h := range [][3]float64{
		{0.133, 123.76, 15.77}, {0.068, 84.58, 39.20}, {0.133, 317.72, 73.55}, {0.100, 414.61, 225.65},
		{0.200, 1302.32, 306.70}, {0.100, 1045.86, 504.43}, {0.133, 767.58, 201.10}, {0.133, 59.77, 15.53},
	} {
		name := string(rune('A' + i))
		a.Regions = append(a.Regions, expand.Region{Region: name, Area: h[0]})
		a.Means = append(a.Means, expand.Mean{Year: 2001, Region: name, NPerTow: new(h[1]), NCV: new(h[2] / h[1])})
	}
	x := stagetest.Run[expand.Result](t, expand.Kind, a).Index[0]
	near(t, "mean", *x.NPerTow, 581.33, 0.5)
	near(t, "SE", *x.NPerTow**x.NCV, 87.42, 0.1)
}

func TestSharedErrorIsCountedOnce(t *testing.T) {
	a := twoRegions(t)
	a.Means = rows[expand.Mean](t, "year,region,kg_per_tow,kg_cv\n2011,N,3,0.3\n2011,S,1,0.3")
	a.Regions = rows[expand.Region](t, "region,area_nm2,habitat_fraction,efficiency,outside_allowance\nN,100,1,,\nS,240,0.5,0.25,0.25")
	a.EfficiencyCV, a.AreaCV = 1, 0.4
	x := stagetest.Run[expand.Result](t, expand.Kind, a).Index[0]
	near(t, "biomass", *x.Biomass, 600+600, 1e-9)
	near(t, "CV", *x.BiomassCV, math.Sqrt(1+0.5*0.5/2), 1e-12)
}

func TestCatchWithoutBiomassHasNoF(t *testing.T) {
	a := twoRegions(t)
	a.Landings = rows[expand.Landing](t, "year,region,landings\n2011,N,0\n2011,S,60\n2012,S,70")
	r := stagetest.Warns[expand.Result](t, expand.Kind, a, "estimate.missing[F S 2011]")
	if *r.Regions[0].F != 0 || r.Regions[1].F != nil {
		t.Fatalf("got %+v", r.Regions)
	}
	near(t, "total F", *r.Index[0].F, 0.1, 1e-12)
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		code, text string
		spoil      func(*expand.Args)
	}{
		{"table.missing-row", "S has no row for 2011", func(a *expand.Args) { a.Means = a.Means[:1] }},
		{"table.repeated-row", "line 2 repeats 2011", func(a *expand.Args) { a.Means = append(a.Means, a.Means[0]) }},
		{"table.missing-row", `line 3 has region "s"`, func(a *expand.Args) { a.Means[1].Region = "s" }},
		{"table.missing-row", "but an area is given only for N", func(a *expand.Args) { a.Regions, a.Area = nil, new(1.0) }},
		{"table.bad-value", "has kg_per_tow but no kg_cv", func(a *expand.Args) { a.Means[0].KgCV = nil }},
		{"argument.conflict", "Give either area", func(a *expand.Args) { a.Area = new(1.0) }},
		{"argument.missing", "Give efficiency", func(a *expand.Args) { a.Efficiency = nil }},
		{"argument.no-match", `Group "g" has "W"`, func(a *expand.Args) { a.Groups = map[string][]string{"g": {"N", "W"}} }},
		{"table.missing-row", "line 3 have no landings for 2011", func(a *expand.Args) { a.Landings = []expand.Landing{{Year: 2011, Region: "N"}} }},
		{"table.bad-value", "has neither n_per_tow nor kg_per_tow", func(a *expand.Args) { a.Means[0].KgPerTow = nil }},
		{"table.bad-value", "F needs the biomass, but test.csv line", func(a *expand.Args) {
			a.Means = rows[expand.Mean](t, "year,region,n_per_tow,n_cv\n2011,N,3,0.2\n2011,S,0,0")
			a.Landings = []expand.Landing{{Year: 2011, Region: "N"}, {Year: 2011, Region: "S"}}
		}},
	} {
		a := twoRegions(t)
		c.spoil(&a)
		stagetest.Refuses(t, expand.Kind, a, c.code, c.text)
	}
}
