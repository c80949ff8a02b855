package runner_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/runner"
	"github.com/pecten-engine/pecten/stages"
)

func TestLabelsAndFailuresAreAsOnTheCommandLine(t *testing.T) {
	const source = `
variable "q" { type = number }
stage "expand" "a" {
  means      = [{ year = 2012, n_per_tow = 120, n_cv = 0.1 }]
  area       = 1000
  tow_area   = 0.001
  efficiency = var.q
}
output "n" { value = cell(stage.a.index, "abundance") }
check "plausible" {
  condition = output.n < 1000
  message   = "Too many."
}`
	dir := t.TempDir()
	c, err := catalog.Open(filepath.Join(dir, ".pecten"))
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "main.hcl"), []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	run := func(q string) *catalog.Run {
		p, err := hcl.Load(dir, stages.All(), hcl.Var("q", q))
		if err != nil {
			t.Fatal(err)
		}
		r, _ := runner.Run(t.Context(), p, c, runner.Label("2013"))
		return r
	}
	good, failed := run("0.4"), run("0.01")
	if labelled, err := c.Run("2013"); err != nil || labelled.ID() != good.ID() || failed.Err() == nil {
		t.Fatalf("the failed run took the label (%v)", err)
	}
	read, _ := c.Run("latest")
	for _, r := range []*catalog.Run{failed, read} {
		n, _ := r.Output("n")
		_, flags, _ := r.Table("stage.a.index")
		if len(n.Flags) != 1 || len(flags) != 1 || !strings.Contains(flags[0].Text, "plausible") {
			t.Errorf("the output's flags are %v, and the table's %v", n.Flags, flags)
		}
	}
	if warnings := strings.Join(run("0.5").Warnings(), ""); !strings.Contains(warnings, "moved from run "+good.ID()) {
		t.Errorf("moving the label warned %q", warnings)
	}
}
