package sym

import (
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium/cohorttest"
)

func TestUnlikeRegions(t *testing.T) {
	a, biologies, _ := certain(t)
	biologies[1].BiomassDate = 0
	biologies[1].Year = biologies[0].Year - 1
	a.Regions[1].Biology = cohorttest.Model(t, biologies[1])
	_, remarks, err := stagetest.Try[Result](t, Kind, a)
	for _, want := range []string{"the same min_size and biomass_timing", "mixes the fisheries of two years"} {
		if said := strings.Join(remarks.Warnings, "\n"); err != nil || !strings.Contains(said, want) {
			t.Errorf("want %q, got %v and\n%s", want, err, said)
		}
	}
}
