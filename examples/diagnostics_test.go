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
		want[fmt.Sprint("biomass", y.Year)], want[fmt.Sprint("f", y.Year)] = y.Biomass, y.F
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
	if compared != len(want) || math.Abs(peeled.number("mohn_rho")-rho) > 1e-12 {
		t.Errorf("compared %d values of %d; mohn_rho is %v, want %v", compared, len(want), peeled.number("mohn_rho"), rho)
	}
}

// A variant is a plain run with that setting.
func TestVariantEqualsAPlainRun(t *testing.T) {
	const variant = `stage.variant["MA: high M"]`
	varied := run(t, "scallop-2014", "--var", "published_only=true", "--target", variant)
	plain := run(t, "scallop-2014", "--var", "published_only=true", "--var", "m_ma=0.25", "--target", `stage.fit["MA"]`)
	got := stagetest.Rows[stock.Year](t, varied.table(variant+".years"))
	for i, want := range stagetest.Rows[stock.Year](t, plain.table(`stage.fit["MA"].years`)) {
		if math.Abs(got[i].Biomass/want.Biomass-1) > 1e-6 || math.Abs(*got[i].BiomassSE / *want.BiomassSE - 1) > 1e-4 || (got[i].Recruits == nil) != (want.Recruits == nil) {
			t.Errorf("%d is %+v, want %+v", want.Year, got[i], want)
		}
	}
}

// The study prints the figures of docs/methods/diagnostics.md. It reports them
// whether or not they agree with NEFSC (2014), and asserts only that the fits are sound.
func TestStudyOfDiagnostics(t *testing.T) {
	if os.Getenv("PECTEN_STUDY") != "1" {
		t.Skip("set PECTEN_STUDY=1 to run this study")
	}
	units, data := []string{"MA", "GB-open", "GB-closed"}, nefsc(t)
	base := run(t, "scallop-tows", "--var", data)
	crowded := run(t, withSampleSizesOf(t, base, units), "--var", data, "--var", "density_dependence=true", "--target", "stage.retro", "--target", "output.mohn_rho")
	for _, unit := range units {
		address := func(stage, table string) string { return fmt.Sprintf("stage.%s[%q].%s", stage, unit, table) }
		rho := func(r result) float64 {
			return *stagetest.Rows[diagnostics.Rho](t, r.table(address("retro", "rho")))[0].Rho
		}
		m := stagetest.Rows[diagnostics.ProfileBest](t, base.table(address("m_profile", "best")))[0]
		q := stagetest.Rows[diagnostics.ProfileBest](t, base.table(address("q_profile", "best")))[0]
		skill := stagetest.Rows[diagnostics.Skill](t, base.table(address("hindcast", "skill")))[0]
		jitter := stagetest.Rows[diagnostics.JitterSummary](t, base.table(address("jitter", "summary")))[0]
		if jitter.Same != jitter.Runs || m.AtEdge || q.AtEdge {
			t.Fatalf("got %+v, %+v and %+v", jitter, m, q)
		}
		t.Logf("%s: rho %.3f, best M %.3f (%.3f to %.3f), best q %.2f, %s MASE %.2f", unit, rho(base), m.Value, *m.Low, *m.High, q.Value, skill.Index, *skill.MASE)
		changes := fmt.Sprintf("  with density dependence: rho %.3f; change in", rho(crowded))
		before := stagetest.Rows[diagnostics.Component](t, base.table(address("fit", "likelihood")))
		for i, after := range stagetest.Rows[diagnostics.Component](t, crowded.table(address("fit", "likelihood"))) {
			changes += fmt.Sprintf(" %s %+.1f", after.Name, after.Value-before[i].Value)
		}
		t.Log(changes)
	}
	t.Logf("whole stock: rho %.3f, and %.3f with density dependence", base.number("mohn_rho"), crowded.number("mohn_rho"))
}

// withSampleSizesOf copies the tows example, holding its effective sample sizes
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
