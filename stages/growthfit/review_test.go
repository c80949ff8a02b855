package growthfit

import (
	"fmt"
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
)

// Eight copies of a shell at one station tell no more than the one does.
func TestStationsRaiseTheErrors(t *testing.T) {
	random := pipeline.Stream(1, 0)
	once := "shell,start,end\n"
	copies := "station,shell,start,end\n"
	for station := range 60 {
		linf := 140 + 10*random.NormFloat64()
		k := 0.4 + 0.06*random.NormFloat64()
		height := 40.0
		for range 4 {
			end := height + (linf-height)*-math.Expm1(-k) + random.NormFloat64()
			once += fmt.Sprintf("%d,%v,%v\n", station, height, end)
			for shell := range 8 {
				copies += fmt.Sprintf("%d,%d,%v,%v\n", station, shell, height, end)
			}
			height = end
		}
	}
	want := stagetest.Run[Result](t, Kind, arguments(t, once)).Curve[0]
	got := stagetest.Run[Result](t, Kind, arguments(t, copies)).Curve[0]
	for name, ratio := range map[string]float64{"linf": *got.LinfSE / *want.LinfSE, "k": *got.KSE / *want.KSE, "linf_sd": *got.LinfSDSE / *want.LinfSDSE} {
		if ratio < 0.75 || ratio > 1.3 || got.Shells != 480 {
			t.Errorf("with %d shells the SE of %s is %.2f times that of the distinct ones", got.Shells, name, ratio)
		}
	}
	a := arguments(t, once)
	for i, inc := range a.Increments {
		a.Increments[i].Start, a.Increments[i].End = inc.Start/10, inc.End/10
	}
	stagetest.Warns[Result](t, Kind, a, "Check that the heights are in mm")
}
