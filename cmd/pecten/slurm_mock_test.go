//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// mocked runs a pipeline with shell scripts in place of Slurm's commands.
func mocked(t *testing.T, source, sbatch, squeue string, args ...string) (*process, string) {
	t.Helper()
	dir := folderWith(t, source)
	syscall.ForkLock.Lock() // no child may inherit a script while it is open for writing
	for name, script := range map[string]string{"sbatch": sbatch, "squeue": squeue, "scancel": `echo "$*" >>cancelled`} {
		_ = os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+script+"\n"), 0o777)
	}
	syscall.ForkLock.Unlock()
	cmd := exec.Command("pecten", append([]string{"run", "--executor", "slurm", "--slurm-retries", "0"}, args...)...)
	cmd.Env = append(os.Environ(), "PATH="+dir+":"+os.Getenv("PATH"))
	return launch(t, dir, cmd), dir
}

func TestSlurmWaitsOnAnotherCluster(t *testing.T) {
	t.Parallel()
	p, dir := mocked(t, slowStage, `echo "7;c2"`, `case "$*" in *--clusters=c2*) echo "CLUSTER: c2"; echo "7|PENDING|PartitionNodeLimit";; esac`)
	p.await("is pending: PartitionNodeLimit")
	_ = p.Process.Signal(os.Interrupt)
	p.exit(130)
	if cancelled, _ := os.ReadFile(filepath.Join(dir, "cancelled")); !strings.Contains(string(cancelled), "--clusters=c2") {
		t.Errorf("scancel was given %q", cancelled)
	}
}

// The job runs at once, and what it wrote shows late, as on NFS: first its outcome, and then its record.
func TestSlurmWaitsForLateResults(t *testing.T) {
	t.Parallel()
	const sbatch = `sh >/dev/null 2>&1; cd .pecten; outcome=$(echo work/*/1/0.json); mv actions hidden; mv $outcome late
(sleep 6; mv late $outcome; sleep 1; mv hidden actions) >/dev/null 2>&1 &
echo 7`
	p, _ := mocked(t, `stage "toy_scale" "a" { table = [{ year = 1, catch = 1 }] }`, sbatch, `echo "7|COMPLETED|None"`)
	p.exit(0).says("ran stage.a")
}
