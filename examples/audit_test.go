package examples_test

import (
	"encoding/json"
	"math"
	"os"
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
	before, middle, after := tows("--var", "last_year=2012"), tows(), tows("--var", "m_ma=0.25")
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

func TestScallopsRepeatAtAnyJobs(t *testing.T) {
	recompute(t, "scallop-2014", "--var", "sym_draws=2000", "--var", "sams_runs=100")
}

func TestStudyOfEveryExampleRepeating(t *testing.T) {
	if os.Getenv("PECTEN_STUDY") == "" {
		t.Skip("set PECTEN_STUDY=1 to run this study")
	}
	for _, example := range []string{"fundy-2002", "habcam", "meat-weight", "rotation", "scallop-2014", "surfclam-2013"} {
		recompute(t, example)
	}
	recompute(t, "scallop-tows", "--var", "data="+stagetest.Shared(t, "field/nefsc-dredge"))
}
