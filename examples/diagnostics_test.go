package examples_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/diagnostics"
	"github.com/pecten-engine/pecten/stages/stock"
)

// A warm-started peel of the combined units is a plain run with that last year.
func TestPeelEqualsAPlainRun(t *testing.T) {
	peeled := run(t, "scallop-2014", "--var", "published_only=true", "--target", "output.mohn_rho")
	plain := run(t, "scallop-2014", "--var", "published_only=true", "--var", "last_year=2009", "--target", "stage.whole")
	want := map[string]float64{}
	for _, y := range stagetest.Rows[stock.Year](t, plain.table("stage.whole.years")) {
		want[fmt.Sprint("biomass", y.Year)] = y.Biomass
		want[fmt.Sprint("f", y.Year)] = y.F
		if y.Recruits != nil {
			want[fmt.Sprint("recruits", y.Year)] = *y.Recruits
		}
	}
	compared, rho := 0, 0.0
	for _, y := range stagetest.Rows[diagnostics.PeelYear](t, peeled.table("stage.retro_whole.years")) {
		if y.Name == "biomass" && y.Year == y.LastYear {
			rho += (y.Estimate.Estimate/y.Full - 1) / 7
		}
		if y.LastYear != 2009 {
			continue
		}
		compared++
		if plain := want[fmt.Sprint(y.Name, y.Year)]; !(math.Abs(y.Estimate.Estimate/plain-1) < 1e-5) {
			t.Errorf("%s in %d is %.8g in the peel, but %.8g in a plain run", y.Name, y.Year, y.Estimate.Estimate, plain)
		}
	}
	if compared == 0 || compared != len(want) || math.Abs(peeled.number("mohn_rho")-rho) > 1e-12 {
		t.Errorf("compared %d values of %d; mohn_rho is %v, want %v", compared, len(want), peeled.number("mohn_rho"), rho)
	}
}

// A variant is a plain run with that setting.
func TestVariantEqualsAPlainRun(t *testing.T) {
	const variant = `stage.variant["MA: high M"]`
	varied := run(t, "scallop-2014", "--var", "published_only=true", "--target", variant)
	plain := run(t, "scallop-2014", "--var", "published_only=true", "--var", "m_ma=0.25", "--target", `stage.fit["MA"]`)
	got := stagetest.Rows[stock.Year](t, varied.table(variant+".years"))
	plainYears := stagetest.Rows[stock.Year](t, plain.table(`stage.fit["MA"].years`))
	if len(got) == 0 || len(got) != len(plainYears) {
		t.Fatalf("the variant has %d years, and the plain run %d", len(got), len(plainYears))
	}
	for i, want := range plainYears {
		sameBiomass := math.Abs(got[i].Biomass/want.Biomass-1) <= 1e-6
		sameSE := math.Abs(*got[i].BiomassSE / *want.BiomassSE - 1) <= 1e-4
		if !sameBiomass || !sameSE || (got[i].Recruits == nil) != (want.Recruits == nil) {
			t.Errorf("%d is %+v, want %+v", want.Year, got[i], want)
		}
	}
}

// towsDiagnostics is the table "Results on the real tows" of docs/methods/diagnostics.md, by unit.
var towsDiagnostics = map[string]struct {
	rho, m, mLow, mHigh, q, mase float64
	// These are with density-dependent mortality.
	objectiveChange, indexChange, crowdedRho float64
}{
	"MA":        {0.06, 0.24, 0.20, 0.29, 1.7, 1.05, 0.6, 1.4, 0.12},
	"GB-open":   {-0.20, 0.24, 0.16, 0.32, 1.4, 1.17, 0.6, 0.6, -0.37},
	"GB-closed": {0.18, 0.22, 0.19, 0.25, 2.0, 1.22, -10.6, -3.5, 0.06},
}

// The study checks that the manual's figures are those of the real tows, whether or not they agree with NEFSC (2014).
// Its small form takes one unit, and leaves out the comparison with density dependence.
func TestStudyOfDiagnostics(t *testing.T) {
	units := stagetest.StudySize([]string{"MA", "GB-open", "GB-closed"}, []string{"GB-closed"})
	args := []string{"--var", nefsc(t)}
	if !stagetest.FullStudy() {
		for _, stage := range []string{"retro", "m_profile", "q_profile", "hindcast", "jitter"} {
			args = append(args, "--target", fmt.Sprintf("stage.%s[%q]", stage, units[0]))
		}
	}
	base := run(t, "scallop-tows", args...)
	for _, unit := range units {
		checkUnitDiagnostics(t, base, unit)
	}
	if !stagetest.FullStudy() {
		return
	}
	crowded := run(t, withSampleSizesOf(t, base, units), "--var", nefsc(t), "--var", "density_dependence=true", "--target", "stage.retro", "--target", "output.mohn_rho")
	for _, unit := range units {
		checkDensityDependence(t, base, crowded, unit)
	}
	roundsTo(t, "the whole stock's rho", base.number("mohn_rho"), 0.07, 0.01)
}

func checkUnitDiagnostics(t *testing.T, r result, unit string) {
	want := towsDiagnostics[unit]
	m := unitRows[diagnostics.ProfileBest](r, unit, "m_profile", "best")[0]
	q := unitRows[diagnostics.ProfileBest](r, unit, "q_profile", "best")[0]
	jitter := unitRows[diagnostics.JitterSummary](r, unit, "jitter", "summary")[0]
	if jitter.Same != jitter.Runs || m.AtEdge || q.AtEdge {
		t.Fatalf("got %+v, %+v and %+v", jitter, m, q)
	}
	roundsTo(t, unit+": rho", biomassRho(r, unit), want.rho, 0.01)
	roundsTo(t, unit+": the best M", m.Value, want.m, 0.01)
	roundsTo(t, unit+": its low limit", *m.Low, want.mLow, 0.01)
	roundsTo(t, unit+": its high limit", *m.High, want.mHigh, 0.01)
	roundsTo(t, unit+": the best q", q.Value, want.q, 0.1)
	skill := unitRows[diagnostics.Skill](r, unit, "hindcast", "skill")[0]
	roundsTo(t, unit+": the MASE of "+skill.Index, *skill.MASE, want.mase, 0.01)
}

func checkDensityDependence(t *testing.T, base, crowded result, unit string) {
	change := map[string]float64{}
	for _, c := range unitRows[diagnostics.Component](crowded, unit, "fit", "likelihood") {
		change[c.Name] += c.Value
	}
	for _, c := range unitRows[diagnostics.Component](base, unit, "fit", "likelihood") {
		change[c.Name] -= c.Value
	}
	want := towsDiagnostics[unit]
	roundsTo(t, unit+": the change in the objective", change["total"], want.objectiveChange, 0.1)
	roundsTo(t, unit+": the change in the dredge index", change["index[dredge]"], want.indexChange, 0.1)
	roundsTo(t, unit+": rho with density dependence", biomassRho(crowded, unit), want.crowdedRho, 0.01)
}

// unitRows reads a table of one unit's instance of a stage.
func unitRows[T any](r result, unit, stage, table string) []T {
	return stagetest.Rows[T](r.t, r.table(fmt.Sprintf("stage.%s[%q].%s", stage, unit, table)))
}

func biomassRho(r result, unit string) float64 {
	return *unitRows[diagnostics.Rho](r, unit, "retro", "rho")[0].Rho
}

// roundsTo logs a number, and fails unless it is within half a step of the manual's.
func roundsTo(t *testing.T, what string, got, want, step float64) {
	t.Helper()
	t.Logf("%s is %.3f", what, got)
	if !(math.Abs(got-want) <= step/2) {
		t.Errorf("%s is %g in the manual", what, want)
	}
}

// withSampleSizesOf copies the tows example, with its effective sample sizes fixed
// where a run tuned them. Objectives with other weights could not be compared.
func withSampleSizesOf(t *testing.T, base result, units []string) string {
	dir := t.TempDir()
	command(t, "init", "scallop-tows", dir)
	sizes := ""
	for _, unit := range units {
		sizes += fmt.Sprintf("%q = %v, ", unit, base.table(fmt.Sprintf("stage.fit[%q].samples", unit)).Column("sample_size").Number(0))
	}
	path := filepath.Join(dir, "casa.hcl")
	text, err := os.ReadFile(path)
	tuning := regexp.MustCompile(`sample_size *=.*\n *reweight *=.*`)
	if err != nil || !tuning.Match(text) {
		t.Fatalf("casa.hcl has no sample_size and reweight to replace (%v)", err)
	}
	if err := os.WriteFile(path, tuning.ReplaceAllLiteral(text, []byte("sample_size = {"+sizes+"}[each.key]")), 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}
