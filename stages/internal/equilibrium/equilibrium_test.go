package equilibrium

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/equilibrium/cohorttest"
)

// The reference follows a cohort year by year.
func TestAgainstCohort(t *testing.T) {
	for _, date := range []float64{0, 0.3, 0.5} {
		b := cohorttest.GeorgesBank(t)
		b.BiomassDate = date
		s, err := Open(cohorttest.Model(t, b), 90, 0.2)
		if err != nil {
			t.Fatal(err)
		}
		grid := Grid{Max: 2, Step: 0.25}
		yield, biomass := make([]float64, grid.Len()), make([]float64, grid.Len())
		s.NewSweep(grid).Run(yield, biomass, &s.Fitted)
		for i := range yield {
			life := cohorttest.Follow(t, b, 90, 0.2, grid.F(i))
			r := s.At(grid.F(i))
			got := []float64{yield[i], biomass[i], r.Killed.Landed, r.Biomass, r.Killed.Discarded, r.Killed.Incidental}
			want := []float64{life.Yield, life.Biomass, life.Yield, life.Biomass, life.Discards, life.Incidental}
			if !floats.EqualApprox(got, want, 1e-12) {
				t.Errorf("date %g, F %g: got %v, want %v", date, grid.F(i), got, want)
			}
		}
	}
}
