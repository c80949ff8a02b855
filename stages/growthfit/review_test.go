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
	stagetest.Warns[Result](t, Kind, a, "data.suspect-unit[linf]", "sizes are in mm")
}

// shellsWithRates gives the rings of shells whose K takes the given values in turn, from three stations.
func shellsWithRates(t *testing.T, rates ...float64) Args {
	t.Helper()
	random := pipeline.Stream(1, 0)
	csv := "station,shell,start,end\n"
	for shell := range 60 {
		linf := 140 + 10*random.NormFloat64()
		height := 40.0
		for range 4 {
			end := height + (linf-height)*-math.Expm1(-rates[shell%len(rates)]) + 0.5*random.NormFloat64()
			csv += fmt.Sprintf("%d,%d,%v,%v\n", shell%3, shell, height, end)
			height = end
		}
	}
	return arguments(t, csv)
}

func TestVariationAmongShellsIsReviewed(t *testing.T) {
	alike := "shell,start,end\n"
	for shell := range 20 {
		alike += fmt.Sprintf("%d,40,78\n%[1]d,78,101\n%[1]d,101,117\n%[1]d,117,124\n", shell)
	}
	stagetest.Warns[Result](t, Kind, arguments(t, alike), "growth-fit.zero-variance")
	stagetest.Warns[Result](t, Kind, shellsWithRates(t, 0.15, 0.55), "growth-fit.negative-k")
	stagetest.Warns[Result](t, Kind, shellsWithRates(t, 0.35, 0.45), "data.few-clusters", "only 3 stations")
}
