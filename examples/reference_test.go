package examples_test

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

// The reference points are those of NEFSC (2014), table B7.1.
func checkReferencePoints(t *testing.T, example string, args ...string) {
	t.Helper()
	for _, output := range []string{"msy", "b_msy", "f_msy", "p_overfished", "p_overfishing"} {
		args = append(args, "--target", "output."+output)
	}
	r := run(t, example, args...)
	msy := r.number("msy")
	biomass := r.number("b_msy")
	f := r.number("f_msy")
	overfished := r.number("p_overfished")
	overfishing := r.number("p_overfishing")
	t.Logf("MSY %.0f, B_MSY %.0f, F_MSY %.3f, P(overfished) %.3f, P(overfishing) %.3f", msy, biomass, f, overfished, overfishing)
	if math.Abs(msy/23798-1) > 0.2 || math.Abs(biomass/96480-1) > 0.2 {
		t.Error("MSY or B_MSY is over 20% from the published value")
	}
	if f < 0.3 || f > 0.6 || overfished >= 0.05 || overfishing >= 0.5 {
		t.Error("F_MSY is outside 0.30 to 0.60, or the status differs from the published one")
	}
}

func TestReferencePointsFromPublishedTables(t *testing.T) {
	checkReferencePoints(t, "scallop-2014", "--var", "published_only=true")
}

func TestReferencePointsFromTows(t *testing.T) {
	checkReferencePoints(t, "scallop-tows", "--var", nefsc(t), "--var", "sym_draws=10000")
}

// The guesses leave the advice alone. Less incidental mortality must raise F_MSY, and a narrower M narrow MSY.
func TestReferenceSensitivity(t *testing.T) {
	args := []string{"--var", "sym_draws=2000", "--target", "msy"}
	plain := run(t, "scallop-2014", args...)
	r := run(t, "scallop-2014", append(args, "--var", "reference_sensitivity=true", "--target", "module.advice.output.sensitivity")...)
	type point struct {
		Run    string  `col:"run"`
		Region string  `col:"region"`
		F      float64 `col:"f_msy"`
		Low    float64 `col:"msy_low"`
	}
	total := map[string]point{}
	for _, p := range stagetest.Rows[point](t, r.table("module.advice.sensitivity")) {
		if p.Region == "total" {
			total[p.Run] = p
		}
	}
	base, half := total["base"], total["half incidental"]
	if len(total) < 4 {
		t.Fatalf("want the base run and three variants, got %+v", total)
	}
	if r.number("msy") != plain.number("msy") || !(base.F < half.F && half.F < total["no incidental"].F && total["narrow M"].Low > 2*base.Low) {
		t.Errorf("got %+v", total)
	}
}

// The catchability is that of Smith and Lundy (2002), table 15.
func TestCatchSurveyAnalysis(t *testing.T) {
	r := run(t, "fundy-2002", "--target", "output.csa_q", "--target", "stage.csa", "--target", "stage.csa_intervals")
	if q := r.number("csa_q"); math.Abs(q/0.2704-1) > 0.01 {
		t.Errorf("q is %v, over 1%% from 0.2704", q)
	}
}
