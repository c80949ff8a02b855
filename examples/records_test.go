package examples_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
)

var fromRecords = []string{"biomass", "f", "f_msy", "b_msy", "msy", "efficiency_sand", "efficiency_gravel", "discards"}

func scallopRecords(t *testing.T, args ...string) result {
	t.Helper()
	for _, name := range fromRecords {
		args = append(args, "--target", "output."+name)
	}
	return run(t, "scallop-2014", args...)
}

// The truths are the published values that the records were simulated from.
// Biomass must be within 25%, and the others within three standard errors.
func TestScallopsFromSimulatedRecords(t *testing.T) {
	r := scallopRecords(t, "--var", "published_only=false")
	for _, name := range fromRecords {
		if !r.Outputs[name].Simulated {
			t.Errorf("%s is not flagged as simulated", name)
		}
	}
	for name, want := range map[string][2]float64{
		"biomass": {132561, 0.25 * 132561}, "efficiency_sand": {0.400, 3 * 0.022}, "efficiency_gravel": {0.243, 3 * 0.034}, "discards": {456, 3 * 50},
	} {
		if got := r.number(name); math.Abs(got-want[0]) > want[1] {
			t.Errorf("%s is %g, want %g within %g", name, got, want[0], want[1])
		}
	}
	if models, err := schema.Labels(r.table("stage.efficiency.candidates"), "candidate"); err != nil || models[0] != "M5" {
		t.Errorf("the models by AIC are %v (error: %v), want M5 first", models, err)
	}
}

func TestScallopsFromPublishedValuesAreNotFlagged(t *testing.T) {
	r := scallopRecords(t)
	for _, name := range fromRecords {
		if o := r.Outputs[name]; o.Simulated || len(o.Flags) > 0 {
			t.Errorf("%s is flagged: %+v", name, o)
		}
	}
	for name, want := range map[string]float64{"efficiency_sand": 0.41, "efficiency_gravel": 0.27, "discards": 306 + 150} {
		if got := r.number(name); got != want {
			t.Errorf("%s is %g, want the published %g", name, got, want)
		}
	}
}

// The published standard error is from the CVs of the fleets in appendix B2, table 1.
func TestDiscardsHaveAStandardError(t *testing.T) {
	published := run(t, "scallop-2014", "--target", "output.discards", "--var", "published_only=true").Outputs["discards"]
	want := floats.Norm([]float64{299 * .14, 128 * .22, 10 * .35, 5 * .35, 6 * .20, 7 * .53}, 2)
	if published.SE == nil || math.Abs(*published.SE-want) > 1e-9 {
		t.Errorf("the published discards are %+v, want a standard error of %g", published, want)
	}
	r := run(t, "scallop-2014", "--target", "output.discards", "--var", "published_only=false")
	se, err := schema.Numbers(r.table("stage.discards.totals"), "discards_se", "t")
	if got := r.Outputs["discards"].SE; err != nil || got == nil || math.Abs(*got-floats.Norm(se[len(se)-2:], 2)) > 1e-9 {
		t.Errorf("the estimated discards are %+v, from the standard errors %v (error: %v)", r.Outputs["discards"], se, err)
	}
}

func TestRealRecordsLoseTheirFlag(t *testing.T) {
	r := run(t, "scallop-2014", "--target", "output.discards", "--target", "output.efficiency_sand", "--var", "published_only=false",
		"--var", `real_records={ observer_trips = "Ours", fleet_landings = "Ours", paired_tows = "Ours" }`)
	if r.Outputs["discards"].Simulated || !r.Outputs["efficiency_sand"].Simulated {
		t.Errorf("want only the efficiency flagged, whose images are still simulated; got %+v", r.Outputs)
	}
}

func TestSimulatedShellsAreKnownByContent(t *testing.T) {
	shipped, err := os.ReadFile("meat-weight/data/simulated_shells.csv")
	if err != nil {
		t.Fatal(err)
	}
	for name, simulated := range map[string]bool{"copy.csv": true, "simulated_shells.csv": false} {
		file, data := filepath.Join(t.TempDir(), name), shipped
		if !simulated {
			data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte(",true"), nil), []byte(",simulated"), nil)
		}
		if err := os.WriteFile(file, data, 0o600); err != nil {
			t.Fatal(err)
		}
		if got := run(t, "meat-weight", "--var", "file="+file).Outputs["slope"].Simulated; got != simulated {
			t.Errorf("%s: simulated is %t", name, got)
		}
	}
}

// The limits are three standard errors about the simulated truth.
func TestMeatWeightFromSimulatedShells(t *testing.T) {
	r := run(t, "meat-weight")
	if a, b := r.number("intercept"), r.number("slope"); math.Abs(a-2.953) > 0.06 || math.Abs(b-2.55) > 0.17 || !r.Outputs["slope"].Simulated {
		t.Errorf("intercept %g and slope %g, want 2.953 and 2.55, flagged as simulated", a, b)
	}
}

// The expected values are glmmTMB's.
func TestMeatWeightFromFieldShells(t *testing.T) {
	file := stagetest.Shared(t, "field/fundy-meat-weights/WeightHeightAge_Strata22_23_24_clean.csv")
	r := run(t, "meat-weight", "--var", "file="+file)
	for name, want := range map[string][2]float64{"intercept": {2.31662, 0.002}, "slope": {2.41632, 0.002}, "log_likelihood": {-96443.47, 0.1}} {
		if got := r.number(name); math.Abs(got-want[0]) > want[1] || r.Outputs[name].Simulated {
			t.Errorf("%s is %g, want %g within %g and not flagged", name, got, want[0], want[1])
		}
	}
}
