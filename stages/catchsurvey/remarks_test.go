package catchsurvey

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestMistakesInUnitsAreReported(t *testing.T) {
	for want, change := range map[[2]string]func(*Args){
		{"data.suspect-unit[catch]", "Check that it is in millions"}: func(a *Args) {
			for i := range a.Catch {
				a.Catch[i].Catch *= 1e6
			}
		},
		{"data.high-mortality[M in 2002]", "is 20, so"}: func(a *Args) { a.Mortality[2].M = 20 },
	} {
		a, _ := simulated(0, 0.1)
		change(&a)
		m, err := newModel(a)
		if err != nil {
			t.Fatal(err)
		}
		env := stagetest.Env(t, 1)
		m.warnOfUnits(env, &a)
		stagetest.WantWarning(t, env.Remarks(), want[:]...)
	}
}

func TestLateMortalityIsReported(t *testing.T) {
	a, _ := simulated(0, 0.1)
	a.Mortality = append(a.Mortality, Mortality{Year: 2020, M: 0.2})
	stagetest.Warns[Result](t, Kind, a, "table.newest-rows-unused[2020]", "rows of mortality")
}
