package survey_test

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/stock"
	"github.com/pecten-engine/pecten/stages/survey"
)

// The right values in this file are worked by hand.

// weighed is a survey in which an animal of the first bin weighs 1 kg, and one of the second 2 kg.
func weighed(t *testing.T, rows string) survey.Args {
	a := bed(t, rows)
	a.Bins = &stock.Bins{Edges: []float64{50, 150, 250}}
	a.Weight = &stock.Weight{Intercept: math.Log(10), Slope: 1}
	a.Raise = "totals"
	return a
}

// The measured tows have 6 small and 3 large animals in 12 kg, so 24 kg are 12 small and 6 large.
func TestWeighedAndNotMeasured(t *testing.T) {
	long := weighed(t, "year,tow,stratum,kg\n1,1,A,8\n1,2,A,4\n1,3,A,24")
	long.Catches = catches(t, "year,tow,height,number\n1,1,100,2\n1,1,200,1\n1,2,100,2\n1,2,200,1")
	wide := weighed(t, "year,tow,stratum,kg,n50,n150\n1,1,A,8,2,1\n1,2,A,4,2,1\n1,3,A,24,,")
	noRelation := weighed(t, "year,tow,stratum,number,kg,n50,n150\n1,1,A,6,8,2,1\n1,2,A,3,4,2,1\n1,3,A,,24,,")
	noRelation.Weight = nil
	for name, a := range map[string]survey.Args{"long": long, "wide": wide, "no relation": noRelation} {
		r := says(t, a, "survey.borrowed-sizes[1]", "for tow 3")
		near(t, name+": kg", *r.Index[0].KgPerTow, 12, 1e-12)
		near(t, name+": number", r.Index[0].NPerTow, 9, 1e-12)
		near(t, name+": large animals", r.Sizes[1].Number, 0.3, 1e-12)
	}

	long.MinSize = 150
	near(t, "kg of the large animals", *run(t, long).Index[0].KgPerTow, 6, 1e-12)
	wide.Raise = ""
	refused(t, wide, "survey.unmeasured-catch", `Set raise = "totals"`)
}

// Tow 3 takes the small animals of its stratum. Stratum C has no sizes, so its tows take the year's.
func TestSizesComeFromTheStratumOrTheYear(t *testing.T) {
	const rows = "year,tow,stratum,kg,n50,n150\n1,1,A,4,4,0\n1,3,A,6,,\n1,4,B,4,0,2\n1,5,B,4,0,2\n1,6,C,3,,\n1,7,C,0,,"
	a := weighed(t, rows)
	a.Strata = stagetest.CSV(t, "stratum,area_nm2\nA,100\nB,100\nC,100")
	r := says(t, a, "survey.borrowed-sizes[1]", "2 tows, such as tow 3")
	near(t, "mean of A", r.Strata[0].Mean, 5, 1e-12)
	near(t, "mean of C", r.Strata[2].Mean, 1, 1e-12)

	a.Tows = stagetest.CSV(t, rows+"\n2,1,A,4,,")
	refused(t, a, "survey.unmeasured-catch", "no other tow of 2")
}

func TestTowWeightsBesideRowWeights(t *testing.T) {
	a := bed(t, "year,tow,stratum,kg\n1,1,A,2\n1,2,A,3")
	a.Bins = &stock.Bins{Edges: []float64{50, 150}}
	a.Catches = catches(t, "year,tow,height,number,kg\n1,1,100,2,2\n1,2,100,3,3")
	says(t, a, "")
	a.Catches[1].Kg = new(1.0)
	says(t, a, "survey.total-differs[kg]", "adds up to 5 kg")
	a.Catches = a.Catches[:1]
	says(t, a, "survey.weight-without-animals", "tow 2 of 1")
}
