//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// In chains, every table and the output hold the variable's value.
const chains = `
variable "x" { default = 1 }
stage "toy_scale" "a" {
  for_each = range(8)
  table    = [{ year = each.value, catch = var.x }]
  seconds  = 0.004
}
stage "toy_scale" "b" {
  for_each = range(8)
  table    = stage.a[each.key].years
  seconds  = 0.002
}
output "x" { value = cell(stage.b[0].years, "catch") }
`

// checkResults fails unless the results folder is absent, or wholly of one run.
func checkResults(t *testing.T, dir string) {
	t.Helper()
	outputs, err := os.ReadFile(filepath.Join(dir, "results", "outputs.json"))
	if _, absent := os.Stat(filepath.Join(dir, "results")); absent != nil {
		return
	} else if err != nil {
		t.Fatal(err)
	}
	tables, _ := filepath.Glob(filepath.Join(dir, "results", "tables", "*.years.csv"))
	for _, path := range tables {
		data, _ := os.ReadFile(path)
		value := strings.TrimSpace(string(data[strings.LastIndexByte(string(data), ',')+1:]))
		if !strings.Contains(string(outputs), `"value": `+value+",") {
			t.Fatalf("%s holds %q, beside %s", path, data, outputs)
		}
	}
	if page, _ := os.ReadFile(filepath.Join(dir, "results", "report.html")); len(tables) != 16 || !strings.HasSuffix(string(page), "</html>\n") {
		t.Fatalf("the results have %d tables, and a page of %d bytes", len(tables), len(page))
	}
}

// A run is killed at a random moment. The next run must redo exactly the stages that had not finished.
func TestKillStudy(t *testing.T) {
	t.Parallel()
	kills := stagetest.StudySize(200, 5)
	dir := folderWith(t, chains)
	reference := folderWith(t, chains)
	rng := pipeline.Stream(1, 0)
	actions := func() int {
		paths, _ := filepath.Glob(filepath.Join(dir, ".pecten", "actions", "*", "*.json"))
		return len(paths)
	}
	byFinished := map[int]int{}
	for i := range kills {
		args := []string{"run", "--var", fmt.Sprint("x=", i+1)}
		whole := start(t, reference, args...)
		whole.await("started")
		began := time.Now()
		whole.exit(0)
		span, before := time.Since(began), actions()

		victim := start(t, dir, args...)
		victim.await("started")
		time.Sleep(time.Duration(rng.Float64() * float64(span)))
		_ = victim.Process.Kill()
		_ = victim.Wait()
		checkResults(t, dir)
		finished := actions() - before
		byFinished[finished]++

		next := start(t, dir, args...).exit(0)
		next.equals(whole)
		checkResults(t, dir)
		if next.count(store.Ran) != 16-finished {
			t.Fatalf("%d stages had finished, but %d of 16 ran again", finished, next.count(store.Ran))
		}
	}
	start(t, dir, "gc").exit(0) // it would wait for ever on a lock left behind
	start(t, dir, "verify").exit(0)
	t.Logf("kills by the number of stages that had finished: %v", byFinished)
}

func TestInterrupt(t *testing.T) {
	t.Parallel()
	// The second stage never looks at its context.
	dir := folderWith(t, `
variable "seconds" { default = 600 }
stage "toy_draw" "quick" { draws = 2 }
stage "toy_scale" "slow" {
  table   = stage.quick.years
  seconds = var.seconds
  fault   = "deaf"
}`)
	p := start(t, dir, "run")
	p.await("started stage=stage.slow")
	_ = p.Process.Signal(os.Interrupt)
	if p.exit(130).summary().Outcome != store.Interrupted {
		t.Errorf("the outcome is %s", p.summary().Outcome)
	}
	if n := start(t, dir, "run", "--var", "seconds=0").exit(0).count(store.Cached); n != 1 {
		t.Errorf("%d stages were cached, want the quick one", n)
	}
}

func TestRunsAndGCAtOnce(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, chains)
	runs := []*process{start(t, dir, "run", "--label", "0"), start(t, dir, "run", "--label", "1"), start(t, dir, "run", "--label", "2", "--var", "x=2")}
	runs[0].await("stage.") // started, or cached if another run was quicker
	gc := start(t, dir, "gc", "--keep", "0")
	for i, p := range runs {
		p.exit(0)
		start(t, dir, "verify", "--run", fmt.Sprint(i)).exit(0)
	}
	gc.exit(0)
	runs[1].equals(runs[0])
	checkResults(t, dir)
	if n := start(t, dir, "run").exit(0).count(store.Ran); n != 0 {
		t.Errorf("%d stages were lost", n)
	}
}

func TestTruncatedRecords(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, chains)
	first := start(t, dir, "run").exit(0)
	for _, pattern := range []string{"runs/*.json", "actions/*/*.json", "objects/*/*"} {
		paths, _ := filepath.Glob(filepath.Join(dir, ".pecten", pattern))
		for _, path := range paths {
			if err := os.Truncate(path, 20); err != nil {
				t.Fatal(err)
			}
		}
		start(t, dir, "verify").exit(1)
		start(t, dir, "run").exit(0).equals(first)
		start(t, dir, "verify").exit(0)
	}
}

// A limit on the size of files fails a write half way, as a full disk does.
func TestFullDisk(t *testing.T) {
	t.Parallel()
	const source = `
variable "draws" { default = 3 }
stage "toy_draw" "a" { draws = var.draws }`
	dir := folderWith(t, source)
	limited := func(blocks int) *process {
		return launch(t, dir, exec.Command("sh", "-c", fmt.Sprintf("trap '' XFSZ; ulimit -f %d; exec pecten run --var draws=20000", blocks)))
	}
	start(t, dir, "run").exit(0)
	old, _ := os.ReadFile(filepath.Join(dir, "results", "tables", "a.years.csv"))
	limited(0).exit(1).says("[catalog.cannot-write]")
	// 512-byte blocks: room for the Arrow file, of 320 kB, and not for the CSV.
	limited(800).exit(1).says("[report.cannot-write]")
	if now, _ := os.ReadFile(filepath.Join(dir, "results", "tables", "a.years.csv")); len(old) == 0 || string(now) != string(old) {
		t.Error("the earlier results are gone")
	}
	after := start(t, dir, "run", "--var", "draws=20000").exit(0)
	after.equals(start(t, folderWith(t, source), "run", "--var", "draws=20000").exit(0))
	if left, _ := os.ReadDir(filepath.Join(dir, ".pecten", "tmp")); len(left) > 0 || after.count(store.Cached) != 1 {
		t.Errorf("%d temporary files are left, and %d stages were cached", len(left), after.count(store.Cached))
	}
}
