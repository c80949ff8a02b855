package decision

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestDoubtfulLimits(t *testing.T) {
	a := table(t)
	stagetest.Warns[Result](t, Kind, a, "")
	a.BiomassLimit, a.FLimit = new(5e4), new(3.0)
	stagetest.Warns[Result](t, Kind, a, "data.suspect-unit[base stock limit]", "Check that the limit is in t")
	r := stagetest.Warns[Result](t, Kind, a, "data.high-f[base]", "not a percentage")
	a.FirstYear = &r.Years[len(r.Years)-1].Year.Year
	stagetest.Warns[Result](t, Kind, a, "argument.unused[base f_limit]", "is not used")
}
