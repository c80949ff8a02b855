package combine

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
)

func TestCorrelatedUnits(t *testing.T) {
	a := twoUnits(t)
	a.Correlation = 0.5
	near(t, "SE", *stagetest.Run[Result](t, Kind, a).Years[0].FishableSE, math.Sqrt(30*30+40*40+2*0.5*30*40), 1e-12)
}

func TestReview(t *testing.T) {
	const header = "year,biomass,f,abundance,catch\n"
	for want, south := range map[string]string{
		"":                                     "1,20,0.1,2,2\n2,20,0.1,2,2\n3,20,0.1,2,2",
		"data.suspect-unit[mean weight]":       "1,2e4,0.1,2,2\n2,20,0.1,2,2\n3,20,0.1,2,2",
		"data.catch-over-stock[south]":         "1,20,0.1,2,4409\n2,20,0.1,2,2\n3,20,0.1,2,2",
		"estimate.missing[catch]":              "1,20,0.1,2,\n2,20,0.1,2,2\n3,20,0.1,2,2",
		"combine.identical-units[north south]": "1,10,0.1,1,1\n2,10,0.1,1,1\n3,10,0.1,1,1",
	} {
		a := schema.Defaults[Args]()
		a.FWeights, a.Years = "biomass", map[string][]Year{
			"north": stagetest.Rows[Year](t, stagetest.CSV(t, header+"1,10,0.1,1,1\n2,10,0.1,1,1\n3,10,0.1,1,1")),
			"south": stagetest.Rows[Year](t, stagetest.CSV(t, header+south)),
		}
		stagetest.Warns[Result](t, Kind, a, want)
	}
}
