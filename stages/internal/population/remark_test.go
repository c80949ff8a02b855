package population

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/stock"
)

func TestRemarksNameTheRegionAndTheFleet(t *testing.T) {
	b := stock.Biology{
		Bins:    stock.Bins{Edges: []float64{40, 80, 120}, Plus: true},
		Fleets:  []stock.Fleet{{Name: "dredge", F: 0.5, DiscardShare: 0.2}, {Name: "pots", F: 0.5, Retention: []float64{0, 1, 1}}, {Name: "trawl", Bycatch: true}},
		Caveats: []string{"M varies."},
	}
	for want, cullSize := range map[string]float64{
		"biology.last-year-mortality[MA]: MA: M varies.":                    0,
		"biology.discards-as-landed[MA dredge]: MA: Dead discards were 20%": 0,
		"biology.no-bycatch[MA trawl]":                                      0,
		"biology.discarded-twice[MA pots]":                                  90,
		"data.suspect-unit[MA cull_size]: MA: cull_size is 9 mm":            9,
	} {
		env := stagetest.Env(t, 1)
		Remark(env, "MA: ", &b, cullSize)
		stagetest.WantWarning(t, env.Remarks(), want)
	}
}
