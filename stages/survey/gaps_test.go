package survey_test

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/stock"
	"github.com/pecten-engine/pecten/stages/survey"
)

func TestCountsWithoutWeight(t *testing.T) {
	const years = "year,tow,stratum\n1,1,A\n1,2,A\n2,1,A\n2,2,A"
	wide, long := bed(t, "year,tow,stratum,number,kg\n1,1,A,4,2\n1,2,A,8,\n2,1,A,4,2\n2,2,A,0,"), bed(t, years)
	long.Catches = catches(t, "year,tow,number,kg\n1,1,4,2\n1,2,8,\n2,1,4,2\n2,2,0,")
	sized := bed(t, "year,tow,stratum,n40,kg\n1,1,A,4,2\n1,2,A,8,\n2,1,A,4,2\n2,2,A,0,")
	sized.Bins = &stock.Bins{Edges: []float64{40, 80}}
	for _, a := range []survey.Args{wide, long, sized} {
		a.Bootstrap, a.Landings = 50, []survey.Landing{{Year: 1, Landings: 10}, {Year: 2, Landings: 10}}
		r := says(t, a, "estimate.missing[biomass 1]", "no weight for tow 2")
		near(t, "abundance", *r.Index[0].Abundance, 0.6, 1e-12)
		near(t, "biomass of the weighed year", *r.Index[1].Biomass, 100, 1e-12)
		x := r.Index[0]
		for i, value := range []*float64{x.Biomass, x.BiomassCV, x.BiomassLow, x.BiomassHigh, x.KgPerTow, x.KgPerKm2, x.MeanWeight, r.Strata[0].Biomass, r.Tows[1].Kg} {
			if value != nil {
				t.Errorf("weight %d is %v", i, *value)
			}
		}
		if len(r.Exploitation) != 1 || *r.Exploitation[0].Rate != 0.1 {
			t.Errorf("got %+v", r.Exploitation)
		}
	}
	wide.Tows = stagetest.CSV(t, "year,tow,stratum,number,kg\n1,1,A,4,2\n1,2,A,8,4")
	near(t, "biomass once filled in", *says(t, wide, "").Index[0].Biomass, 300, 1e-12)
	refused(t, bed(t, "year,tow,stratum,number,kg\n1,1,A,4,2\n1,2,A,,"), "table.bad-value", "both number and kg are empty")
}

func TestGapsInBothCountsAndWeights(t *testing.T) {
	a := bed(t, "year,tow,stratum,number,kg\n1,1,A,4,2\n1,2,A,4,\n1,3,B,10,\n2,1,A,4,2\n2,2,A,,6")
	a.Strata = stagetest.CSV(t, "stratum,area_nm2\nA,100\nB,100")
	a.Unsampled, a.SingleTow, a.Bootstrap = "average", "collapse", 50
	refused(t, a, "survey.cannot-fill", `Set unsampled = "borrow", "omit" or "drop_year".`)
	a.Unsampled = "omit"
	r := says(t, a, "estimate.missing[biomass 1]", "2 tows, such as tow 2")
	near(t, "abundance", *r.Index[0].Abundance, 1.4, 1e-12)
	near(t, "its CV", *r.Index[0].AbundanceCV, math.Sqrt(12)/14, 1e-12)
	near(t, "biomass", *r.Index[1].Biomass, 400, 1e-12)
	if x := r.Index[0]; x.AbundanceHigh < 1.5 {
		t.Errorf("the single tow has no error in the bootstrap: %+v", x)
	}
}

func TestMistakesAreWarnedOf(t *testing.T) {
	const plain = "year,tow,stratum,number\n1,1,A,4\n1,2,A,6"
	tows := func(rows string) func(*survey.Args) {
		return func(a *survey.Args) { a.Tows = stagetest.CSV(t, rows) }
	}
	strata := func(rows string) func(*survey.Args) {
		return func(a *survey.Args) { a.Strata = stagetest.CSV(t, rows) }
	}
	// An animal weighs 1 kg.
	sized := func(raise, rows string) func(*survey.Args) {
		return func(a *survey.Args) {
			a.Tows, a.Raise = stagetest.CSV(t, rows), raise
			a.Bins, a.Weight = &stock.Bins{Edges: []float64{50, 150}}, &stock.Weight{Intercept: math.Log(10), Slope: 1}
		}
	}
	for _, c := range []struct {
		code, text string
		edit       func(*survey.Args)
	}{
		{"survey.total-differs[number]", "differs from the sum of the catches, as in tow 2 of 1", func(a *survey.Args) { a.Catches = catches(t, "year,tow,number\n1,1,4\n1,2,3") }},
		{"", "", func(a *survey.Args) { a.Catches = catches(t, "year,tow,number\n1,1,4\n1,2,6") }},
		{"survey.mixed-samples[catches species]", "more than one species", func(a *survey.Args) { a.Catches = catches(t, "year,tow,species,number\n1,1,401,4\n1,2,402,6") }},
		{"", "", func(a *survey.Args) { a.Catches = catches(t, "year,tow,species,number\n1,1,cod,4\n1,2,,6") }},
		{"survey.weight-without-animals", "a number of 0 for tow 2 of 1", tows("year,tow,stratum,number,kg\n1,1,A,4,2\n1,2,A,0,3")},
		{"survey.zero-weights", "60% of the animals have a kg of 0", tows("year,tow,stratum,number,kg\n1,1,A,4,2\n1,2,A,6,0")},
		{"", "", tows("year,tow,stratum,number,kg\n1,1,A,40,2\n1,2,A,1,0")},
		{"argument.unused[adjustment chains]", "applies to no tow", func(a *survey.Args) {
			a.Adjustments = []survey.Adjustment{{Name: "chains", Factor: 2, FirstYear: new(5)}}
		}},
		{"data.suspect-unit[strata]", "more than any shelf sea", strata("stratum,area_km2\nA,3e8")},
		{"data.suspect-unit[tow_area]", "more than the whole of stratum A", strata("stratum,area_nm2\nA,0.0005")},
		{"survey.much-filled[2]", "75% of the area has no tows in 2", func(a *survey.Args) {
			a.Tows, a.Unsampled = stagetest.CSV(t, plain+"\n1,3,B,5\n1,4,B,6\n2,1,A,4\n2,2,A,5"), "borrow"
			a.Strata = stagetest.CSV(t, "stratum,area_nm2\nA,100\nB,300")
		}},
		{"table.unused-column[catch_kg]", `The stage reads "kg"`, tows("year,tow,stratum,number,catch_kg\n1,1,A,4,4\n1,2,A,6,8")},
		{"table.unused-column[count]", `The stage reads "number"`, tows("year,tow,stratum,kg,count\n1,1,A,4,4\n1,2,A,6,8")},
		{"table.unused-column[numbers]", `The stage reads "number"`, sized("", "year,tow,stratum,n50,numbers\n1,1,A,4,40\n1,2,A,5,50")},
		{"", "", sized("", "year,tow,stratum,n50,reason,transect_km,depth_fm,quadrat\n1,1,A,4,x,1,30,1\n1,2,A,5,y,2,31,2")},
		{"table.unused-column[catch_kg]", `The stage reads "kg"`, sized("totals", "year,tow,stratum,n50,number,catch_kg\n1,1,A,4,4,4\n1,2,A,5,,50")},
		{"table.unused-column[quadrats]", "quadrats is not used", tows("year,tow,stratum,number,quadrats\n1,1,A,4,4\n1,2,A,6,8")},
		{"survey.mixed-samples[tows season]", "more than one season", tows("year,tow,stratum,number,season\n1,1,A,4,spring\n1,2,A,6,fall")},
		{"", "", tows("year,tow,stratum,number,quarter\n1,1,A,4,3\n1,2,A,6,4\n2,1,A,4,3\n2,2,A,6,3")},
		{"data.suspect-unit[kg]", "raised at least 10 times", sized("totals", "year,tow,stratum,n50,kg\n1,1,A,4,40\n1,2,A,5,51\n1,3,A,6,63\n1,4,A,5,55")},
		{"", "", sized("totals", "year,tow,stratum,n50,kg\n1,1,A,4,4\n1,2,A,5,51\n1,3,A,6,63\n1,4,A,5,55")},
		{"survey.weight-without-animals", "no animal for tow 3 of 1", sized("", "year,tow,stratum,n50,kg\n1,1,A,40,40\n1,2,A,50,50\n1,3,A,0,5")},
		{"survey.weight-without-animals", "no animal for tow 2 of 1", sized("factor", "year,tow,stratum,n50,kg,raising_factor\n1,1,A,4,8,2\n1,2,A,0,5,1")},
		{"survey.weight-without-animals", "no animal for tow 2 of 1", sized("totals", "year,tow,stratum,n50,kg,number\n1,1,A,4,4,4\n1,2,A,0,5,0")},
		{"survey.weight-without-animals", "no animal for tow 2 of 1", sized("", "year,tow,stratum,n50,kg\n1,1,A,4,\n1,2,A,0,5")},
		{"survey.not-raised", "in 1 tow", sized("", "year,tow,stratum,n50,number\n1,1,A,4,40\n1,2,A,50,5")},
		{"survey.total-differs[number]", "above the raised sizes for tow 2 of 1", sized("factor", "year,tow,stratum,n50,number,raising_factor\n1,1,A,4,8,2\n1,2,A,5,50,1")},
		{"", "", sized("factor", "year,tow,stratum,n50,number,raising_factor\n1,1,A,4,4,2\n1,2,A,5,50,10")},
		{"table.unused-column[kg]", "kg is not used with", func(a *survey.Args) {
			sized("factor", "year,tow,stratum,n50,kg,raising_factor\n1,1,A,4,4,2\n1,2,A,5,5,1")(a)
			a.Weight = nil
		}},
	} {
		a := bed(t, plain)
		c.edit(&a)
		says(t, a, c.code, c.text)
	}
	a := bed(t, twoTows)
	a.Catches = catches(t, "year,tow,species,number\n1,1,cod,4\n1,1,haddock,6")
	refused(t, a, "table.repeated-row", "are of different species")
}
