package meatweight_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/meatweight"
)

func TestIgnoredStationsAndSettings(t *testing.T) {
	stagetest.Warns[meatweight.Result](t, meatweight.Kind, arguments(t, survey, gamma("log(height)", "none")), "data.not-independent[station]", "shells of a station as independent")
	a := arguments(t, survey, gamma("log(height)", "intercept"), gamma("log(height) + log(depth)", "intercept"))
	a.At, a.Use = map[string]string{"depth": "900"}, "log(height)"
	stagetest.Warns[meatweight.Result](t, meatweight.Kind, a, "argument.unused[at.depth]", "has no term in depth")
	a.Use = a.Candidates[1].Name
	stagetest.Warns[meatweight.Result](t, meatweight.Kind, a, "estimate.extrapolated[depth]", "is an extrapolation")
}

func TestUnusedYearAndStation(t *testing.T) {
	a := arguments(t, survey+"2020,GB,1,41,70,10.5,20\n", gamma("log(height)", "none"))
	a.MinHeight, a.Station = 65, []string{"tow"}
	stagetest.Warns[meatweight.Result](t, meatweight.Kind, a, "table.unused-rows[2020]", "at least 65 mm")
	stagetest.Warns[meatweight.Result](t, meatweight.Kind, a, "argument.unused[station]", `no column "tow"`)
}
