package survey_test

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/stock"
	"github.com/pecten-engine/pecten/stages/survey"
)

// The right values in this file are worked by hand.

// bed is a survey of stratum A, 100 nm2, in which one animal a tow is 0.1 million.
func bed(t *testing.T, rows string) survey.Args {
	a := schema.Defaults[survey.Args]()
	a.Tows, a.Strata = stagetest.CSV(t, rows), stagetest.CSV(t, "stratum,area_nm2\nA,100")
	a.TowArea, a.Efficiency = new(0.001), map[string]float64{"all": 1}
	return a
}

const twoTows = "year,tow,stratum\n1,1,A\n1,2,A"

func catches(t *testing.T, rows string) []survey.Catch {
	return stagetest.Rows[survey.Catch](t, stagetest.CSV(t, rows))
}

// says runs a survey that must warn or flag with the code and text or, if they are empty, not at all.
func says(t *testing.T, a survey.Args, want ...string) survey.Result {
	t.Helper()
	return stagetest.Warns[survey.Result](t, survey.Kind, a, want...)
}

func refused(t *testing.T, a survey.Args, want ...string) {
	t.Helper()
	stagetest.Refuses(t, survey.Kind, a, want...)
}

func TestSweptAreas(t *testing.T) {
	a := bed(t, "year,tow,stratum,swept_km2,hectares,number\n1,1,A,0.04,4,4\n1,2,A,0.05,5,10")
	a.Strata = stagetest.CSV(t, "stratum,area_km2\nA,1000")
	says(t, a, "table.unused-column[swept_km2]", "taken to sweep tow_area")
	a.TowArea, a.SweptArea = nil, "swept_km2"
	x := says(t, a, "").Index[0]
	near(t, "millions", *x.Abundance, 0.15, 1e-12)
	near(t, "number per mean tow", x.NPerTow, 150*0.045, 1e-12)
	a.SweptUnit = "ha"
	refused(t, a, "unit.wrong", "must agree with any unit")
	a.SweptArea = "hectares"
	near(t, "millions from hectares", *run(t, a).Index[0].Abundance, 0.15, 1e-12)
	a.SweptUnit = "km2"
	refused(t, a, "data.impossible", "over 1 nm2")
	a.SweptArea, a.SweptUnit = "", ""
	a.TowArea = new(1 / (1.852 * 1.852))
	a.TowLength = &survey.TowLength{Standard: 1, Measured: "swept_km2"}
	near(t, "millions from areas as lengths", *says(t, a, "").Index[0].Abundance, 0.15, 1e-12)
}

func TestWeightWithoutCounts(t *testing.T) {
	a := bed(t, "year,tow,stratum,number,kg\n1,1,A,4,2\n1,2,A,,6\n1,3,A,1,1\n2,1,A,4,2\n2,2,A,,0")
	a.Bootstrap = 50
	r := says(t, a, "estimate.missing[abundance 1]", "no count for tow 2")
	near(t, "biomass", *r.Index[0].Biomass, 300, 1e-12)
	near(t, "abundance of the counted year", *r.Index[1].Abundance, 0.2, 1e-12)
	index, err := schema.Table(r.Index)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"abundance", "abundance_cv", "abundance_low", "n_per_tow", "n_variance", "density", "mean_weight"} {
		if c := index.Column(name); !c.IsNull(0) || c.IsNull(1) {
			t.Errorf("%s is %q and %q", name, c.Text(0), c.Text(1))
		}
	}

	a = bed(t, twoTows)
	a.Catches, a.Unsampled = catches(t, "year,tow,kg\n1,1,6"), "average"
	a.Strata = stagetest.CSV(t, "stratum,area_nm2\nA,100\nB,50")
	r = run(t, a)
	near(t, "biomass with an averaged stratum", *r.Index[0].Biomass, 450, 1e-12)
	near(t, "that stratum's", *r.Strata[1].Biomass, 150, 1e-12)
	if x := r.Index[0]; x.Abundance != nil || x.PositiveTows != 1 || !math.IsNaN(r.Strata[1].Mean) {
		t.Errorf("got %+v", r)
	}
}

func TestSubsamples(t *testing.T) {
	const header = "year,tow,stratum,number,kg,n100,n110,n120\n1,1,A,30,0.8,10,10,10\n"
	measured := func(rows string) survey.Args {
		a := bed(t, rows)
		a.Bins, a.Weight = &stock.Bins{Edges: []float64{100, 110, 120}, Plus: true}, &stock.Weight{Intercept: -8.79, Slope: 2.55}
		return a
	}
	a := measured(header + "1,2,A,600,16,20,20,20")
	x := says(t, a, "survey.raised-by-default", `Set raise = "totals"`).Index[0]
	near(t, "number", x.NPerTow, 315, 1e-12)
	near(t, "kg", *x.KgPerTow, 8.4, 1e-12)
	a.Raise, a.MinSize = "totals", 110
	near(t, "number from 110 mm", says(t, a, "").Index[0].NPerTow, 210, 1e-12)
	w := a.Weight.At
	near(t, "kg from 110 mm", *run(t, a).Index[0].KgPerTow, 8.4*(w(115)+w(125))/(w(105)+w(115)+w(125)), 1e-12)
	a.Raise, a.MinSize = "none", 0
	near(t, "number as measured", says(t, a, "").Index[0].NPerTow, 45, 1e-12)
	a.Raise, a.Weight = "totals", nil
	near(t, "kg with no relation", *says(t, a, "").Index[0].KgPerTow, 8.4, 1e-12)

	a = measured(header + "1,2,A,600,16,,,")
	near(t, "with an unmeasured tow", says(t, a, "survey.borrowed-sizes[1]", "no sizes, for tow 2").Sizes[0].Number, 10.5, 1e-12)
	a = measured(header + "1,2,A,,16,20,20,20")
	says(t, a, "survey.total-differs[kg]", "is not used")
	a.Raise = "totals"
	near(t, "raised by weight", run(t, a).Index[0].NPerTow, (30+16000/((w(105)+w(115)+w(125))/3))/2, 1e-12)
	a = measured(header + "1,2,A,6,1.6,20,20,20")
	near(t, "a total below its parts", says(t, a, "survey.total-differs[number]", "below the sum").Index[0].NPerTow, 45, 1e-12)
	a.Raise = "totals"
	refused(t, a, "table.inconsistent", "add up to 60")

	a = measured("year,tow,stratum,raising_factor,n100,n110,n120\n1,1,A,1,10,10,10\n1,2,A,10,20,20,20")
	says(t, a, "table.unused-column[raising_factor]")
	a.Raise = "factor"
	near(t, "by the tows' factors", says(t, a, "").Index[0].NPerTow, 315, 1e-12)
	a.Tows, a.Catches = stagetest.CSV(t, twoTows), catches(t, "year,tow,height,number,raising_factor\n1,1,105,30,1\n1,2,115,50,10\n1,2,115,50,2")
	near(t, "by the rows' factors", says(t, a, "").Index[0].NPerTow, 315, 1e-12)
	a.Catches[1].RaisingFactor = new(0.1)
	refused(t, a, "table.bad-value", "of 1 or more")
}

func TestHeights(t *testing.T) {
	a := bed(t, twoTows)
	a.Bins, a.MinSize = &stock.Bins{Edges: []float64{90, 100, 110, 120}, Plus: true}, 102
	a.Catches = catches(t, "year,tow,height,number,kg\n1,1,100,50,1.2\n1,1,101,40,1\n1,1,105,10,0.3\n1,2,100,60,1.5\n1,2,101,30,0.8\n1,2,107,10,0.5")
	x := says(t, a, "").Index[0]
	near(t, "measured", x.NPerTow, 10, 1e-12)
	near(t, "their own weights", *x.KgPerTow, 0.4, 1e-12)
	a.Heights = "binned"
	near(t, "binned", run(t, a).Index[0].NPerTow, 80, 1e-12)
	a.Heights, a.Catches = "", catches(t, "year,tow,height,number\n1,1,100,50\n1,2,110,40")
	near(t, "lower edges", run(t, a).Index[0].NPerTow, 40, 1e-12)
	a.Catches = catches(t, "year,tow,height,number,kg\n1,1,105,5,2\n1,1,115,7,2")
	says(t, a, "estimate.missing[biomass]", "like a total")
	a.Catches = catches(t, "year,tow,height,number\n1,1,9.2,100\n1,2,10.7,140")
	says(t, a, "data.suspect-unit[sizes]", "far too small")
}
