package status

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestMismatches(t *testing.T) {
	const header = "year,region,biomass,biomass_se,f,f_se\n"
	for want, rows := range map[string]string{
		"": "1,total,60,12,0.3,0.1", "Check that both are in t": "1,total,60000,12000,0.3,0.1", "not percentages": "1,total,60,12,30,10",
		"not a CV": "1,total,600,0.2,0.3,0.1", `region "MA"`: "1,MA,60,12,0.3,0.1",
	} {
		a := args(t)
		a.Years, a.Distribution = stagetest.Rows[Estimate](t, stagetest.CSV(t, header+rows)), a.Points
		stagetest.Warns[Result](t, Kind, a, want)
	}
	a := args(t)
	a.Distribution = []Reference{{FMSY: 0.4, BMSY: 1e5}}
	stagetest.Warns[Result](t, Kind, a, "Every b_msy")
}
