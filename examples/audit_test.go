package examples_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

// The bridge's middle is checked against a plain run with only the year changed.
func TestBridgeOnTheTows(t *testing.T) {
	tows := func(args ...string) result {
		return run(t, "scallop-tows", append(args, "--var", "data="+stagetest.Shared(t, "field/nefsc-dredge"), "--target", "biomass")...)
	}
	before := tows("--var", "last_year=2012")
	middle := tows()
	after := tows("--var", "m_ma=0.25")
	diff := string(command(t, "diff", before.Run, after.Run))
	if !strings.Contains(diff, "var.last_year 2012 -> 2013") || !strings.Contains(diff, "var.m_ma 0.2 -> 0.25") {
		t.Errorf("the diff is\n%s", diff)
	}
	var bridge audit.Bridge
	if err := json.Unmarshal(command(t, "bridge", before.Run, after.Run, "--json"), &bridge); err != nil || len(bridge.Steps) != 2 {
		t.Fatalf("%v, %+v", err, bridge)
	}
	year, m := bridge.Steps[0].Outputs["biomass"], bridge.Steps[1].Outputs["biomass"]
	if year.Value != middle.number("biomass") || year.Delta+m.Delta != after.number("biomass")-before.number("biomass") || math.Abs(m.Delta) < 1 {
		t.Errorf("the steps are %+v", bridge.Steps)
	}
}

// recompute runs an example on three cores, and again from its record on one.
func recompute(t *testing.T, example string, args ...string) {
	t.Helper()
	r := run(t, example, append(args, "--jobs", "3")...)
	if out := command(t, "verify", "--recompute", "--jobs", "1", "--run", r.Run); !strings.Contains(string(out), "bit for bit") {
		t.Errorf("%s: %s", example, out)
	}
}

// Each example must give the same bits on any number of cores. The small form takes fewer draws.
func TestRepeatabilityStudy(t *testing.T) {
	fewerFutures := stagetest.StudySize(nil, []string{"--var", "sams_runs=100"})
	fewerDraws := append(stagetest.StudySize(nil, []string{"--var", "sym_draws=2000"}), fewerFutures...)
	for _, example := range []string{"age-structured", "fundy-2002", "habcam", "king-crab", "meat-weight", "surfclam-2013"} {
		recompute(t, example)
	}
	recompute(t, "rotation", fewerFutures...)
	recompute(t, "scallop-2014", fewerDraws...)
	t.Run("field data", func(t *testing.T) {
		recompute(t, "scallop-tows", append(fewerDraws, "--var", "data="+stagetest.Shared(t, "field/nefsc-dredge"))...)
	})
}
