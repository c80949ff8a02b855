package examples_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

// The values are SAM 0.12.0's for North Sea cod in 2015.
func TestAgeExampleOnAFolderOfSAM(t *testing.T) {
	r := run(t, "age-structured", "--var", "data="+stagetest.Shared(t, "field/age/north-sea-cod"))
	if got := r.number("objective"); math.Abs(got-145.516678) > 1e-3 {
		t.Errorf("the objective is %v", got)
	}
	for name, want := range map[string][2]float64{"ssb": {147243, 0.1097}, "fbar": {0.39518, 0.1224}, "recruits": {275718, 0.4113}} {
		got, o := r.number(name), r.Outputs[name]
		if math.Abs(got/want[0]-1) > 1e-3 || math.Abs(*o.SE/got/want[1]-1) > 1e-2 || o.Flags != nil {
			t.Errorf("%s is %v with an SE of %v and the flags %v; want %v", name, got, *o.SE, o.Flags, want)
		}
	}
}

func TestAgeExampleIsMarkedAndRepeats(t *testing.T) {
	recompute(t, "age-structured")
	if !run(t, "age-structured").Outputs["ssb"].Simulated {
		t.Error("the default stock is not marked as simulated")
	}
}

func TestAgeModelFromTidyCSV(t *testing.T) {
	r, dir := run(t, "age-structured"), t.TempDir()
	main, err := os.ReadFile("age-structured/main.hcl")
	tidy := strings.Replace(string(main), "path   = var.data\n  format = \"lowestoft\"", `path = "tidy.csv"`, 1)
	if err := errors.Join(err, os.WriteFile(filepath.Join(dir, "main.hcl"), []byte(tidy), 0o666),
		os.WriteFile(filepath.Join(dir, "tidy.csv"), command(t, "show", "input.data", "--run", r.Run, "--format", "csv"), 0o666)); err != nil || tidy == string(main) {
		t.Fatal("no tidy pipeline: ", err)
	}
	again := run(t, dir, "--var", "data="+stagetest.Path("examples/age-structured/data/simulated"))
	if got, want := again.number("objective"), r.number("objective"); got != want {
		t.Errorf("the objective is %v from CSV, and %v from Lowestoft files", got, want)
	}
}
