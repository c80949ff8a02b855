package assign_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/assign"
)

func TestEveryHiddenPolygonIsNamed(t *testing.T) {
	a := twoSquares(t, "9500,500")
	a.Polygons, a.Overlap = layer(t, "metres", box(0, 0, 1e4, 1e4), box(1e3, 1e3, 2e3, 2e3), box(3e3, 3e3, 4e3, 4e3)), "first"
	for _, label := range []string{"B", "C"} {
		r := stagetest.Warns[assign.Result](t, assign.Kind, a, "assign.empty-polygon["+label+"]", "no area of its own")
		wantAreas(t, r, map[string]float64{"A": 100})
	}
}
