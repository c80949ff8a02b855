package decision

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestDoubtfulLimits(t *testing.T) {
	a := table(t)
	stagetest.Warns[Result](t, Kind, a, "")
	a.BiomassLimit, a.FLimit = new(5e4), new(20.0)
	stagetest.Warns[Result](t, Kind, a, "Check that the limit is in t")
	r := stagetest.Warns[Result](t, Kind, a, "not a percentage")
	a.FirstYear = &r.Years[len(r.Years)-1].Year.Year
	stagetest.Warns[Result](t, Kind, a, "is not used")
}
