package discards_test

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/discards"
)

func fleet(t *testing.T, trips, landings string) discards.Args {
	a := schema.Defaults[discards.Args]()
	a.Trips, a.Landings = stagetest.CSV(t, "trip,year,quarter,discard,kept\n"+trips), stagetest.CSV(t, "year,quarter,trips,landings\n"+landings)
	return a
}

// With every trip observed, the discards are their sum.
func TestCensusIsExact(t *testing.T) {
	const first = "1,1,1,4,10\n2,1,1,6,10\n"
	for want, a := range map[float64]discards.Args{
		12: fleet(t, first+"3,1,2,0.5,10\n4,1,2,0.4,10\n5,1,2,0.6,10\n6,1,2,0.5,10", "1,1,2,20\n1,2,4,40\n1,3,0,0"),
		10: fleet(t, first, "1,1,2,20"),
		4:  fleet(t, "1,1,1,4,10", "1,1,1,10"),
	} {
		f := stagetest.Warns[discards.Result](t, discards.Kind, a, "").Fleets
		if got := f.Column("discards").Number(0); math.Abs(got-want) > 1e-12 || f.Column("discards_se").Text(0) != "0" || f.Column("status").Text(0) != "estimated" {
			t.Errorf("got %g (SE %s), want exactly %g", got, f.Column("discards_se").Text(0), want)
		}
	}
}

func TestMistakesAndAbsences(t *testing.T) {
	gap := fleet(t, "1,1,1,4,10", "1,1,1,10")
	gap.Trips = stagetest.CSV(t, "trip,year,quarter,gear,discard,kept\n1,2,1,b,1,1")
	gap.Landings, gap.By = stagetest.CSV(t, "year,quarter,gear,trips,landings\n1,1,a,0,0\n2,1,b,1,1\n3,1,a,0,0"), []string{"gear"}
	for want, a := range map[[2]string]discards.Args{
		{"data.suspect-unit[discard]", "over 100 times"}:         fleet(t, "1,1,1,4000,10", "1,1,1,10"),
		{"discards.missing-landings[1]", "whose landings are 0"}: fleet(t, "1,1,1,4,10", "1,1,1,0"),
		{"discards.missing-landings[a 2]", "no row for a in 2"}:  gap,
	} {
		stagetest.Warns[discards.Result](t, discards.Kind, a, want[:]...)
	}
}
