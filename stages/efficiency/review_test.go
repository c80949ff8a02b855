package efficiency_test

import (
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
	stagetest.Warns[efficiency.Result](t, efficiency.Kind, a, "to the m². Check that both areas")
}
