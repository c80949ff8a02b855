package catchsurvey

import (
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestMistakesAndUnusedRowsAreReported(t *testing.T) {
	for want, change := range map[string]func(*Args){
		"Check that it is in millions": func(a *Args) {
			for i := range a.Catch {
				a.Catch[i].Catch *= 1e6
			}
		},
		"the natural mortality of 1900 is not used": func(a *Args) { a.Mortality = append(a.Mortality, Mortality{Year: 1900}) },
		"is 20, so": func(a *Args) { a.Mortality[2].M = 20 },
	} {
		a, _ := simulated(0, 0.1)
		change(&a)
		m, err := newModel(a)
		if err != nil {
			t.Fatal(err)
		}
		env := stagetest.Env(t, 1)
		m.remark(env, &a)
		if said := strings.Join(slices.Concat(env.Remarks().Notes, env.Remarks().Warnings), "\n"); !strings.Contains(said, want) {
			t.Errorf("no remark has %q in:\n%s", want, said)
		}
	}
}
