package clapper

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func args(t *testing.T, rows string) Args {
	t.Helper()
	return Args{Survey: stagetest.Rows[Count](t, stagetest.CSV(t, "year,live,clappers\n"+rows)), SeparationDays: 231}
}

// Each M, applied to the live numbers over a clapper's lifetime (equation 28), must give the clappers back.
func TestAgainstTheIntegral(t *testing.T) {
	result := stagetest.Run[Result](t, Kind, args(t, "1990,40.5,81.2\n1989,102.7,51.67\n"))
	const s = 231.0 / 365
	y := result.Years[1]
	popcorn := quad.Fixed(func(ago float64) float64 { return *y.Popcorn * (40.5 + ago*(102.7-40.5)) }, 0, s, 3, nil, 0)
	if math.Abs(popcorn-81.2) > 1e-12 || math.Abs(y.Equilibrium*40.5*s-81.2) > 1e-12 || math.Abs(1-*y.PopcornAnnual-math.Exp(-*y.Popcorn)) > 1e-15 {
		t.Errorf("%+v gives %v clappers", y, popcorn)
	}
}

func TestGaps(t *testing.T) {
	result := stagetest.Warns[Result](t, Kind, args(t, "2000,10,1\n2002,10,1\n2003,10,\n2004,10,1\n"), "estimate.missing[2003]")
	if y := result.Years; len(y) != 3 || y[0].Popcorn != nil || y[1].Popcorn != nil || y[2].Popcorn == nil {
		t.Errorf("got %+v", y)
	}
}

func TestMessages(t *testing.T) {
	stagetest.Refuses(t, Kind, args(t, "2000,1,1\n2000,2,1\n"), "table.repeated-row", "2000 is at test.csv line 2 and at test.csv line 3")
	stagetest.Refuses(t, Kind, args(t, "2000,1,\n2001,,1\n"), "table.no-rows", "No year has both")
}
