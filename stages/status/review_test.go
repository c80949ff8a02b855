package status

import (
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestMismatches(t *testing.T) {
	const header = "year,region,biomass,biomass_se,f,f_se\n"
	for want, rows := range map[string]string{
		"": "1,total,60,12,0.3,0.1",
		"data.suspect-unit[biomass]: both are in t":             "1,total,60000,12000,0.3,0.1",
		"data.high-f[f]: not percentages":                       "1,total,60,12,3,1",
		"data.suspect-unit[biomass_se]: not a CV":               "1,total,600,0.2,0.3,0.1",
		`estimate.not-comparable[region of years]: region "MA"`: "1,total,60,12,0.3,0.1\n2,MA,60,12,0.3,0.1",
	} {
		a := args(t)
		a.Years, a.Distribution = stagetest.Rows[Estimate](t, stagetest.CSV(t, header+rows)), a.Points
		stagetest.Warns[Result](t, Kind, a, strings.SplitN(want, ": ", 2)...)
	}
	a := args(t)
	a.Distribution = []Reference{{FMSY: 0.4, BMSY: 1e5}}
	stagetest.Warns[Result](t, Kind, a, "data.suspect-unit[b_msy]", "Every b_msy")
}

func TestARegionThatSelectsNothingWarns(t *testing.T) {
	a := args(t)
	a.Points = []Reference{{FMSY: 0.4, BMSY: 100}}
	stagetest.Warns[Result](t, Kind, a, "argument.unused[region]", `region = "total" has no effect`)
}
