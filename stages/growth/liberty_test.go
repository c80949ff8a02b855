package growth

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

// A shell on the curve must end a year where the curve does, however long it was at liberty.
func TestTimeAtLibertyIsScaledToAYear(t *testing.T) {
	after := func(years float64) float64 { return 140 - 80*math.Exp(-0.4*years) }
	a := Args{Curve: &Curve{Linf: 140, K: 0.4}}
	for _, years := range []float64{0.5, 1, 3} {
		a.Increments = append(a.Increments, Increment{Start: 60, End: after(years), Years: &years})
	}
	env := stagetest.Env(t, 1)
	yearly, err := a.annualIncrements(env)
	if err != nil || env.Remarks().Warnings != nil || len(yearly) != 3 {
		t.Fatal(err, env.Remarks(), yearly)
	}
	for _, shell := range yearly {
		if math.Abs(shell.End-after(1)) > 1e-9 {
			t.Errorf("after %g years: ends at %v, want %v", *shell.Years, shell.End, after(1))
		}
	}
	a.Curve = nil
	yearly, _ = a.annualIncrements(env)
	if math.Abs(yearly[2].End-60-(after(3)-60)/3) > 1e-9 {
		t.Errorf("without a curve: ends at %v", yearly[2].End)
	}
	stagetest.WantWarning(t, env.Remarks(), "growth.unreliable-scaling", "of 1 increment")
	a.Increments[1].Years = nil
	_, err = a.annualIncrements(env)
	stagetest.WantError(t, err, "table.bad-value", "Write 1 for a yearly ring")
}
