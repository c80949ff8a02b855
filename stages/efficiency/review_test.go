package efficiency_test

import (
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/efficiency"
)

func TestAreasInAnotherUnit(t *testing.T) {
	a := paperSized(t, 0)
	a.Candidates = []string{"M1"}
	for i := range a.Stations {
		a.Stations[i].Area *= 1e4
	}
	for i := range a.Images {
		a.Images[i].Area *= 1e4
	}
	stagetest.Warns[efficiency.Result](t, efficiency.Kind, a, "data.suspect-unit[density sand]", "Check that both areas")
}

// With one bottom type under two names, there is no difference for M5 to find.
func TestPoolingByAICIsWarnedOf(t *testing.T) {
	a := paperSized(t, 0)
	a.Stations = slices.DeleteFunc(a.Stations, func(s efficiency.Station) bool { return s.Bottom != "sand" })[:24]
	kept := map[string]bool{}
	for i, s := range a.Stations {
		a.Stations[i].Bottom, kept[s.Station] = a.Bottoms[i%2], true
	}
	a.Images = slices.DeleteFunc(a.Images, func(image efficiency.Image) bool { return !kept[image.Station] })
	a.Candidates = []string{"M3", "M5"}
	stagetest.Warns[efficiency.Result](t, efficiency.Kind, a, "efficiency.pooled-bottoms", `For one each, set use = "M5"`)
	a.Use = "M5"
	if r := stagetest.Warns[efficiency.Result](t, efficiency.Kind, a, ""); r.Estimates[0].Q == r.Estimates[1].Q {
		t.Errorf("got %+v", r.Estimates)
	}
}

func TestFailedSimulationsAreWarnedOf(t *testing.T) {
	a := paperSized(t, 0)
	a.Candidates, a.Simulations = []string{"M1"}, 2
	a.MaxIterations, a.AcceptUnconverged = 1, true
	stagetest.Warns[efficiency.Result](t, efficiency.Kind, a, "efficiency.failed-simulations", "2 of 2")
}
