package examples_test

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

type crabYear struct {
	Year     int      `col:"year" doc:"Year."`
	Fitted   *float64 `col:"spawning_biomass,optional" doc:"The fit's."`
	Truth    *float64 `col:"mature_biomass,optional" doc:"The simulation's."`
	Assessed *float64 `col:"mmb,optional" doc:"GMACS's."`
}

// medianRatio compares the fitted mature biomass of 1985 to 2023 with that in a file.
func medianRatio(t *testing.T, r result, file string) float64 {
	others := stagetest.Rows[crabYear](t, stagetest.File(t, file))
	var ratios []float64
	for i, y := range stagetest.Rows[crabYear](t, r.table("stage.fit.years")) {
		if y.Year >= 1985 {
			ratios = append(ratios, *y.Fitted / *cmp.Or(others[i].Truth, others[i].Assessed))
		}
	}
	slices.Sort(ratios)
	return ratios[len(ratios)/2]
}

// The fit's SE is 12%, and the reference is the simulation's truth.
func TestKingCrabFindsTheSimulatedStock(t *testing.T) {
	r := run(t, "king-crab")
	if ratio := medianRatio(t, r, "king-crab/data/truth.csv"); math.Abs(ratio-1) > 0.1 {
		t.Errorf("the mature biomass is %.3f times the truth", ratio)
	}
	for _, output := range []string{"mature_biomass", "f_35"} {
		if !r.Outputs[output].Simulated {
			t.Errorf("%s is not flagged as simulated", output)
		}
	}
}

// The reference is GMACS's own fit of model 23.1c.
func TestKingCrabAgreesWithGMACS(t *testing.T) {
	data := stagetest.Shared(t, "field/golden-king-crab")
	r := run(t, "king-crab", "--var", "data="+data)
	for output, want := range map[string]float64{"mature_biomass": 9046, "f_35": 0.548} {
		if got := r.number(output); math.Abs(got/want-1) > 0.1 {
			t.Errorf("%s is %g, want %g within 10%%", output, got, want)
		}
	}
	if ratio := medianRatio(t, r, filepath.Join(data, "gmacs_estimates.csv")); math.Abs(ratio-1) > 0.05 {
		t.Errorf("the median ratio to GMACS is %.3f", ratio)
	}
}
