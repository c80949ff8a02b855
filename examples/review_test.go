package examples_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/release"
	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
)

func TestPublishedAssessmentsFailNoCheck(t *testing.T) {
	for example, outputs := range map[string][]string{"fundy-2002": {"biomass", "csa_q", "klamz_biomass"}, "surfclam-2013": {"klamz_depletion"}} {
		var targets []string
		for _, output := range outputs {
			targets = append(targets, "--target", output)
		}
		r := run(t, example, targets...)
		if len(r.Outputs) < len(outputs) || len(r.Stages) == 0 {
			t.Errorf("%s gave %v", example, r.Outputs)
		}
		for _, d := range r.Diagnostics {
			if d.Flag && strings.HasPrefix(d.Code, "review.") {
				t.Errorf("%s: %s", example, d.Detail)
			}
		}
	}
}

// releasedTows2017 runs the first release's scallop-tows through 2017, where its Mid-Atlantic fit is not to be believed.
func releasedTows2017(t *testing.T, args ...string) result {
	t.Helper()
	data, dir := stagetest.Shared(t, "field/nefsc-dredge"), t.TempDir()
	files, err := release.Files(stagetest.Path("."), release.First, "examples/scallop-tows")
	if err != nil {
		t.Skip(err)
	}
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	return run(t, filepath.Join(dir, "examples", "scallop-tows"), append([]string{"--var", "data=" + data, "--var", "last_year=2017"}, args...)...)
}

func TestAFailedReviewReachesTheStatus(t *testing.T) {
	r := releasedTows2017(t, "--var", "sym_draws=500", "--target", "biomass_ma", "--target", "biomass", "--target", "p_overfished")
	for _, output := range []string{"biomass_ma", "biomass", "p_overfished"} {
		for _, subject := range []string{"review.outlier[dredge 1983-2017]", "review.q-prior[habcam]", "review.sample-size[dredge]"} {
			if !slices.ContainsFunc(r.Outputs[output].Flags, func(f graph.Flag) bool {
				return f.From == `stage.fit["MA"]` && finding.Key(f.Code, f.Subject) == subject
			}) {
				t.Errorf("%s does not carry %s: %v", output, subject, r.Outputs[output].Flags)
			}
		}
		if why := string(command(t, "why", output, "--run", r.Run)); !strings.Contains(why, "outlier[dredge 1983-2017]") {
			t.Errorf("why does not show the finding:\n%s", why)
		}
	}
	before := releasedTows2017(t, "--var", "last_year=2016", "--target", "biomass_ma")
	if diff := string(command(t, "diff", before.Run, r.Run)); !strings.Contains(diff, `warning from stage.fit["MA"]`) {
		t.Errorf("diff does not show the flag:\n%s", diff)
	}
}
