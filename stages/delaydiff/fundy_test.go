package delaydiff

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

func exampleTable(tb testing.TB, name string) *pipeline.Table {
	tb.Helper()
	return stagetest.File(tb, stagetest.Path("examples/fundy-2002/data/"+name))
}

// fundy is the model of Smith and Lundy (2002), with the data of their tables 14 and 16.
func fundy(tb testing.TB) Args {
	tb.Helper()
	type row struct {
		Year     int     `col:"year"`
		Biomass  float64 `col:"recruited_t"`
		Recruits float64 `col:"recruits_t"`
		Numbers  float64 `col:"recruited_millions"`
		Clappers float64 `col:"clappers_millions"`
		Weight   float64 `col:"mean_meat_g"`
		Catch    float64 `col:"catch_t"`
		Place    pipeline.Place
	}
	a := schema.Defaults[Args]()
	a.Rho, a.Alpha = new(0.9429), new(3.155)
	a.Priors.K = Lognormal{LogMean: 8.006, LogSD: 1 / math.Sqrt(0.6339), Lower: 500, Upper: 25000}
	for _, r := range stagetest.Rows[row](tb, exampleTable(tb, "survey_and_catch.csv")) {
		a.Survey = append(a.Survey, Observation{
			Year: r.Year, Biomass: &r.Biomass, Recruits: &r.Recruits, Numbers: &r.Numbers, Clappers: &r.Clappers, MeanWeight: &r.Weight, Place: r.Place,
		})
		a.Catch = append(a.Catch, Catch{r.Year, r.Catch, r.Place})
	}
	return a
}
