//go:build unix

package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/store"
)

// needSlurm skips unless the test is told that the cluster is one to test on.
func needSlurm(t *testing.T) {
	t.Helper()
	if os.Getenv("PECTEN_SLURM") == "" {
		t.Skip("needs a Slurm to test on: .ci/slurm starts one, and PECTEN_SLURM=1 says so")
	}
}

func slurm(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out)
	}
	return strings.TrimSpace(string(out))
}

// job waits for the process's n-th job to run, and returns its ID.
func (p *process) job(n int) (id string) {
	p.t.Helper()
	eventually(p.t, "a running job", func() bool {
		if ids := regexp.MustCompile(`submitted .* job=(\d+)`).FindAllStringSubmatch(p.log(), -1); len(ids) >= n {
			id = ids[n-1][1]
		}
		return id != "" && strings.Contains(slurm(p.t, "squeue", "-h", "-o%T", "--states=all", "-j", id), "RUNNING")
	})
	return id
}

func TestSlurmEqualsLocal(t *testing.T) {
	needSlurm(t)
	const source = `
stage "toy_draw" "draws" {
  draws = 101
  resources { tasks = 3 }
}
stage "toy_scale" "fit" {
  table = stage.draws.years
  resources {
    cpus = 2
    time = "90s"
  }
}
stage "toy_scale" "here" {
  table  = stage.fit.years
  factor = 2
  resources { local = true }
}
stage "growth" "small" {
  bins  = { edges = [20, 60, 100] }
  curve = { linf = 140, k = 0.5, linf_sd = 10, k_sd = 0.1 }
}`
	dir := filepath.Join(folderWith(t, source), "it's 100%")
	if err := errors.Join(os.Mkdir(dir, 0o777), os.Rename(filepath.Join(dir, "..", "main.hcl"), filepath.Join(dir, "main.hcl"))); err != nil {
		t.Fatal(err)
	}
	p := start(t, dir, "run", "--executor", "slurm", "--slurm-jobs", "2").exit(0)
	p.equals(start(t, folderWith(t, source), "run").exit(0))

	// Two calls of three tasks, at most two in flight, and one plain job.
	var sizes []string
	for _, m := range regexp.MustCompile(`submitted (\S+) job=(\d+) tasks=(\d)`).FindAllStringSubmatch(p.log(), -1) {
		sizes = append(sizes, m[1]+" "+m[3])
		if m[1] == "stage.fit" {
			if asked := slurm(t, "squeue", "-h", "--states=all", "-o%c %l", "-j", m[2]); asked != "2 2:00" {
				t.Errorf("the job had CPUs and time %q", asked)
			}
		}
	}
	if got := strings.Join(sizes, ", "); got != "stage.draws 2, stage.draws 1, stage.draws 2, stage.draws 1, stage.fit 1" {
		t.Errorf("submitted %s", got)
	}
	if left, _ := os.ReadDir(filepath.Join(dir, ".pecten", "work")); len(left) > 0 {
		t.Errorf("%s is left behind", left[0].Name())
	}
}

const slowStage = `
variable "seconds" { default = 600 }
variable "fault" { default = "none" }
stage "toy_scale" "first" { table = [{ year = 1, catch = 1 }] }
stage "toy_scale" "slow" {
  table   = stage.first.years
  factor  = 2
  seconds = var.seconds
  fault   = var.fault
  resources { time = "1m" }
}`

func TestSlurmCancelAndInterrupt(t *testing.T) {
	needSlurm(t)
	dir := folderWith(t, slowStage)
	p := start(t, dir, "run", "--executor", "slurm", "--slurm-retries", "1")
	p.await("ran stage.first")
	slurm(t, "scancel", p.job(2))
	p.await("was cancelled; trying again")
	slurm(t, "scancel", p.job(3))
	p.exit(1).says("was cancelled. That was attempt 2 of 2")
	p.says("[slurm.job-unfinished]")

	// Ctrl-C ends our job, and not another.
	other := slurm(t, "sbatch", "--parsable", "--hold", "--output=/dev/null", "--wrap=true")
	defer slurm(t, "scancel", other)
	p = start(t, dir, "run", "--executor", "slurm")
	ours := p.job(1)
	_ = p.Process.Signal(os.Interrupt)
	if p.exit(130).count(store.Cached) != 1 {
		t.Error("the stage that had finished was not picked up")
	}
	eventually(t, "our job to end", func() bool { return slurm(t, "squeue", "-h", "-o%T", "--states=all", "-j", ours) == "CANCELLED" })
	if state := slurm(t, "squeue", "-h", "-o%T", "-j", other); state != "PENDING" {
		t.Errorf("another's job is %q", state)
	}

	// A stage's own error comes back with its place, and is not retried.
	p = start(t, dir, "run", "--executor", "slurm", "--var", "fault=invalid").exit(2)
	p.says("factor  = 2")
	if strings.Count(p.log(), "submitted") != 1 {
		t.Error("it was retried")
	}
	start(t, dir, "run", "--executor", "slurm", "--slurm-option=--partition=none").exit(1).says("[slurm.job-refused]")
}

// The jobs of a run that is killed go on, and the next run finds their replicates.
func TestSlurmRestart(t *testing.T) {
	needSlurm(t)
	dir := folderWith(t, "stage \"toy_draw\" \"a\" {\ndraws = 4\nseconds = 0.5\nresources { tasks = 2 }\n}")
	p := start(t, dir, "run", "--executor", "slurm")
	p.await("submitted")
	_ = p.Process.Kill()
	eventually(t, "both tasks", func() bool {
		parts, _ := filepath.Glob(filepath.Join(dir, ".pecten", "work", "*", "1-*"))
		return len(parts) == 2
	})
	p = start(t, dir, "run", "--executor", "slurm").exit(0)
	if strings.Count(p.log(), "submitted") != 1 {
		t.Errorf("the first call's replicates were computed again:\n%s", p.log())
	}
}

// Slurm's shortest time limit is a minute, so this test waits for at least that long.
func TestSlurmTimeLimit(t *testing.T) {
	needSlurm(t)
	start(t, folderWith(t, slowStage), "run", "--executor", "slurm", "--slurm-retries", "0").exit(1).says("reached its time limit")
}

func TestSlurmNodeComputesAnotherKey(t *testing.T) {
	needSlurm(t)
	source := `stage "command" "a" {
	  program = "true"
	  probe   = ["sh", "-c", "cd $STATE; echo again >>probed; cat probed"]
	  env     = { STATE = "` + t.TempDir() + `" }
	}`
	start(t, folderWith(t, source), "run", "--executor", "slurm").exit(1).says("[slurm.other-key]")
}

func TestSlurmIsNotInstalled(t *testing.T) {
	cmd := exec.Command("pecten", "run", "--executor", "slurm")
	cmd.Env = append(os.Environ(), "PATH="+t.TempDir())
	launch(t, folderWith(t, slowStage), cmd).exit(2).says("[slurm.not-installed]")
}

// These endings are hard to bring about, so scripts stand in for Slurm's commands.
func TestSlurmEndings(t *testing.T) {
	t.Parallel()
	var runs []*process
	cases := [][2]string{
		{"", "was lost"},
		{"7|PENDING|QOSMaxWallDurationPerJobLimit", "can never start (QOSMaxWallDurationPerJobLimit)"},
		{"7|COMPLETED|None", "raise --slurm-wait"},
		{"7|TIMEOUT|TimeLimit", "raise time"},
		{"7|OUT_OF_MEMORY|OutOfMemory", "raise memory"},
		{"7|PENDING|PartitionTimeLimit", "can never start (PartitionTimeLimit)"},
	}
	for _, c := range cases {
		p, _ := mocked(t, slowStage, "echo '7;cluster'", "echo '"+c[0]+"'", "--slurm-wait", "1s")
		runs = append(runs, p)
	}
	for i, p := range runs {
		p.exit(1).says(cases[i][1])
	}
}
