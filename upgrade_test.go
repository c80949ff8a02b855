package pecten_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/release"
	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// upgradePipeline has an ordinary stage and a command, whose program is the go command.
const upgradePipeline = `
stage "expand" "survey" {
  means      = [{ year = 2013, n_per_tow = 100, n_cv = 0.1 }]
  area       = 1000
  tow_area   = 0.001
  efficiency = 0.4
}

stage "command" "slow" {
  program = "go"
  args    = ["version"]
}
`

// buildWithEdit builds the command as if some text were added to the end of one file.
func buildWithEdit(t *testing.T, name, addition string) (program string) {
	t.Helper()
	original, dir := stagetest.Path(name), t.TempDir()
	text, err := os.ReadFile(original)
	if err != nil {
		t.Fatal(err)
	}
	edited := filepath.Join(dir, filepath.Base(name))
	write(t, edited, string(text)+addition)
	overlay := filepath.Join(dir, "overlay.json")
	write(t, overlay, fmt.Sprintf(`{"Replace": {%q: %q}}`, original, edited))
	program = filepath.Join(dir, "pecten.exe")
	if _, err := release.Output(stagetest.Path("."), "go", "build", "-ldflags=-s", "-overlay", overlay, "-o", program, "./cmd/pecten"); err != nil {
		t.Fatal(err)
	}
	return program
}

// kindsThatRun runs the pipeline in dir, and lists the kinds of the stages that were not cached.
func kindsThatRun(t *testing.T, program, dir string) string {
	t.Helper()
	out, err := release.Output(dir, program, "run", "--json")
	if err != nil {
		t.Fatal(err)
	}
	var run store.Summary
	if err := json.Unmarshal(out, &run); err != nil {
		t.Fatal(err)
	}
	var kinds []string
	for _, s := range run.Stages {
		if s.Status == store.Ran {
			kinds = append(kinds, s.Kind)
		}
	}
	slices.Sort(kinds)
	return strings.Join(kinds, " ")
}

// Three builds run one pipeline in turn, on the same catalog.
func TestWhatAnUpgradeReruns(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write(t, filepath.Join(dir, "main.hcl"), upgradePipeline)
	for _, step := range []struct{ file, addition, want string }{
		{"examples/habcam/main.hcl", "", "command expand"},
		{"examples/habcam/main.hcl", "\n# An example is embedded, but is not code.\n", ""},
		{"stages/registry.go", "\nconst edited = 1\n", "expand"},
	} {
		program := buildWithEdit(t, step.file, step.addition)
		if got := kindsThatRun(t, program, dir); got != step.want {
			t.Errorf("adding %q to %s ran %q, want %q", step.addition, step.file, got, step.want)
		}
	}
}
