package examples_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// This checks the example's units and wiring. Its data were chosen with the
// estimate in view, so it says nothing of the method's accuracy.
func TestHabCamOnItsSimulatedFiles(t *testing.T) {
	r := run(t, "habcam")
	got, cv := r.number("abundance"), r.number("abundance_cv")
	if math.Abs(got-simulatedMillions) > 2*cv*got || cv > 0.25 {
		t.Errorf("got %.0f million with a CV of %.2f; the truth is %d", got, cv, simulatedMillions)
	}
	if !r.Outputs["abundance"].Simulated {
		t.Error("the abundance is not marked as simulated")
	}
}

// A file's contents decide the mark, and not its name.
func TestHabCamMarksOnlySimulatedFiles(t *testing.T) {
	saveAs := func(name, from string, marked bool) string {
		data, err := os.ReadFile("habcam/data/" + from)
		if err != nil {
			t.Fatal(err)
		}
		if !marked {
			data = []byte(strings.NewReplacer(",simulated", "", ",true", "").Replace(string(data)))
		}
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	for prefix, marked := range map[string]bool{"": true, "not_simulated_": false} {
		r := run(t, "habcam",
			"--var", "segments="+saveAs(prefix+"segments.csv", "simulated_segments.csv", marked),
			"--var", "grid="+saveAs(prefix+"grid.csv", "simulated_grid.csv", marked))
		if got := r.Outputs["abundance"].Simulated; got != marked {
			t.Errorf("%ssegments.csv: simulated is %t", prefix, got)
		}
	}
}

// The report's Georges Bank is another area than this grid's, so its totals are no check. Kriging
// without a trend is one, and the plain mean must be too high, since the track favours good ground.
func TestHabCamGeorgesBank(t *testing.T) {
	for _, year := range []string{"2012", "2013"} {
		r := runOnField(t, year, "GB")
		got, cv := r.number("abundance"), r.number("abundance_cv")
		if cv > 0.15 || math.Abs(r.number("kriging_abundance")/got-1) > cv || r.number("plain_mean_abundance") < got*(1+2*cv) {
			t.Errorf("%s: want a CV under 0.15, kriging within one SE, and the plain mean over two SEs higher", year)
		}
		if !slices.ContainsFunc(r.Diagnostics, func(d graph.Diagnostic) bool { return d.Code == "gam-krige.rival-formulas" }) {
			t.Errorf("%s: no warning of the rival formula", year)
		}
	}
}

// runOnField runs the example on NEFSC's files as they are.
func runOnField(t *testing.T, year, region string) result {
	t.Helper()
	r := run(t, "habcam",
		"--var", "segments="+stagetest.Shared(t, "field/habcam/HabCamData"+year+region+".csv"),
		"--var", "grid="+stagetest.Shared(t, "field/habcam/"+region+"RegionGrid.csv"))
	t.Logf("%s: %.0f million (CV %.3f); kriging %.0f, transects %.0f, plain mean %.0f", year, r.number("abundance"), r.number("abundance_cv"),
		r.number("kriging_abundance"), r.number("transect_abundance"), r.number("plain_mean_abundance"))
	if flags := r.Outputs["abundance"].Flags; len(flags) > 0 {
		t.Errorf("%s %s is marked: %v", region, year, flags)
	}
	for _, d := range r.Diagnostics {
		if strings.Contains(d.Detail, "simulated") {
			t.Errorf("%s %s: %s: %s", region, year, d.Summary, d.Detail)
		}
	}
	return r
}

// The published values are from NEFSC (2014), appendix B6, table 6.
func TestHabCamMidAtlantic(t *testing.T) {
	for year, want := range map[string]struct{ millions, tolerance float64 }{"2013": {4611, 0.10}, "2012": {4902, 0.15}} {
		if got := runOnField(t, year, "MA").number("abundance"); math.Abs(got/want.millions-1) > want.tolerance {
			t.Errorf("%s: want %.0f within %.0f%%", year, want.millions, 100*want.tolerance)
		}
	}
}

// simulatedMillions is the number of scallops that the simulated files were drawn from.
const simulatedMillions = 1000
