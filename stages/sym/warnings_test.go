package sym

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium/cohorttest"
	"github.com/pecten-engine/pecten/stages/stockrecruit"
)

func TestUnlikeRegions(t *testing.T) {
	a, biologies, _ := certain(t)
	biologies[1].BiomassDate = 0
	biologies[1].Year = biologies[0].Year - 1
	a.Regions[1].Biology = cohorttest.Model(t, biologies[1])
	_, remarks, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	stagetest.WantWarning(t, remarks, "estimate.not-comparable[", "the same min_size and biomass_timing")
	stagetest.WantWarning(t, remarks, "estimate.not-comparable[", "mixes the fisheries of two years")
}

func TestDoubtfulRegions(t *testing.T) {
	a, biologies, _ := certain(t)
	a.FStep = 0.2
	stagetest.Warns[Result](t, Kind, a, "sym.coarse-grid[total]", "Lower f_step")

	barren := stockrecruit.Curve{Form: stockrecruit.BevertonHolt, S: 1, Gamma: 1e6}
	a.Regions[0] = newRegion(t, "barren", biologies[0], barren)
	stagetest.Warns[Result](t, Kind, a, "sym.collapsed-region[barren]", "in 100% of the draws")

	biologies[1].Logistic = nil
	a.Regions[1].Biology = cohorttest.Model(t, biologies[1])
	a.Regions[1].SelectivityError = nil
	stagetest.Warns[Result](t, Kind, a, "sym.exact-selectivity[", "not logistic")
}
