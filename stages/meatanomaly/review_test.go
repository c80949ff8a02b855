package meatanomaly_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/meatanomaly"
)

func TestClosedSeason(t *testing.T) {
	samples, heights := "sample,month,volume\n", "sample,lower,upper,count\n"
	for i, anomaly := range []float64{-0.1, 0.02, 0.06, 0.05, 0.03, 0, -0.02, -0.05, -0.1} {
		samples += fmt.Sprintf("s%d,%[1]d,%v\n", i+3, 20*(1+anomaly)*100/1.05)
		heights += fmt.Sprintf("s%d,95,105,100\n", i+3)
	}
	a := arguments(t, samples, heights)
	a.MissingMonths = "smooth"
	stagetest.Warns[meatanomaly.Result](t, meatanomaly.Kind, a, "meat-anomaly.span-widened", "is too short with so few months")
	a.Span = 0.3
	stagetest.Warns[meatanomaly.Result](t, meatanomaly.Kind, a, "estimate.extrapolated[anomaly]", "outside the observed range of -0.1 to 0.06")
	a.Span, a.MissingMonths = 0.25, "interpolate"
	if january := stagetest.Warns[meatanomaly.Result](t, meatanomaly.Kind, a, "").Months[0].Anomaly; math.Abs(january+0.1) > 0.01 {
		t.Errorf("January is %g, between neighbours of -0.1", january)
	}
	for i := range 5 {
		a.Heights[i].Count = 101
	}
	stagetest.Warns[meatanomaly.Result](t, meatanomaly.Kind, a, "table.unused-rows[most samples]", "Only 4 of 9 samples")
}

func TestUnusedNumberOfMeats(t *testing.T) {
	samples, heights := oneAMonth(0)
	samples = strings.Replace(strings.ReplaceAll(samples, "\n", ",100\n"), ",100\n", ",meats\n", 1)
	a := arguments(t, samples, heights)
	stagetest.Warns[meatanomaly.Result](t, meatanomaly.Kind, a, "")
	a.Meats = 50
	stagetest.Warns[meatanomaly.Result](t, meatanomaly.Kind, a, "argument.unused[meats]")

	a = arguments(t, strings.Replace(samples, "meats", "n_meats", 1), heights)
	stagetest.Warns[meatanomaly.Result](t, meatanomaly.Kind, a, "table.unused-column[n_meats]")
}
