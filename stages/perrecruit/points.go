package perrecruit

import (
	"fmt"
	"math"

	"github.com/pecten-engine/pecten/stages/internal/refpoint"
)

// tolerance is how closely each reference F is bracketed, per year.
const tolerance = 1e-10

// points solves for F_max, F_0.1 and each F_%SPR between the values of F in the curve.
func (m *model) points(a *Args, curve []Row) ([]Point, error) {
	solver := refpoint.Solver{SlopeStep: 6e-6, Halvings: int(math.Ceil(math.Log2(a.FStep / tolerance)))}
	grid := make([]float64, len(curve))
	best := 0
	for i, row := range curve {
		grid[i] = row.F
		if row.Yield > curve[best].Yield {
			best = i
		}
	}

	// The search for F_max starts beside the best yield, in case the curve has a lower peak before it.
	f, found := solver.FMax(m.yield, grid[max(0, best-1):])
	points := []Point{{Point: "f_max", AtEdge: !found, Row: m.at(f)}}

	f, found = solver.F01(m.yield, grid)
	points = append(points, Point{Point: "f_0.1", AtEdge: !found, Row: m.at(f)})

	for _, percent := range a.SPR {
		if curve[0].SPR <= percent/100 {
			return nil, bycatchTooHigh.Failf("The fit's bycatch fleets leave %.3g%% of the spawning potential, so no F leaves %g%%.\n"+
				"Lower spr, or remove bycatch = true from the fleets that F should scale.", 100*curve[0].SPR, percent)
		}
		f, found = solver.FSPR(m.spr, percent/100, grid)
		points = append(points, Point{Point: fmt.Sprintf("f_%g%%", percent), AtEdge: !found, Row: m.at(f)})
	}
	return points, nil
}
