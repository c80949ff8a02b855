//go:build unix

package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// Pairs of runs with their own catalogs write one results folder at the same moment.
func TestConcurrentRunsStudy(t *testing.T) {
	t.Parallel()
	for _, hasLocks := range []bool{true, false} {
		dir := folderWith(t, chains)
		if !hasLocks { // a broken link in the place of the lock stands for a drive on which locking fails
			must(t, os.Symlink("absent/lock", filepath.Join(dir, ".results-pecten-lock")))
		}
		run := func(x int) *process {
			return start(t, dir, "run", "--catalog", fmt.Sprint("catalog", x), "--var", fmt.Sprint("x=", x))
		}
		for x := 1; x <= 3; x++ {
			run(x).exit(0)
		}
		must(t, os.WriteFile(filepath.Join(dir, "results", "notes.txt"), []byte("mine"), 0o666))
		pairs := stagetest.StudySize(100, 5)
		for range pairs {
			first, second := run(1), run(2)
			first.exit(0)
			second.exit(0)
			checkResults(t, dir)
			run(3).exit(0) // so that both runs of the next pair have to write
		}
		notes, _ := os.ReadFile(filepath.Join(dir, "results", "notes.txt"))
		left, _ := filepath.Glob(filepath.Join(dir, ".results-pecten-*-*"))
		if len(left) > 0 || string(notes) != "mine" {
			t.Errorf("%v is left, and the user's file has %q", left, notes)
		}
		t.Logf("locks: %t; none of %d pairs mixed the folder", hasLocks, pairs)
	}
}

// team is a folder with a pipeline, and a copy of the program that other users may start.
type team struct {
	t            *testing.T
	dir, program string
}

const teamGroup = 5000

func newTeam(t *testing.T) team {
	t.Helper()
	m := team{t: t, dir: folderWith(t, chains), program: filepath.Join(t.TempDir(), "pecten")}
	original, _ := exec.LookPath("pecten")
	data, err := os.ReadFile(original)
	syscall.ForkLock.Lock() // no child may inherit the file while it is open for writing
	writeErr := os.WriteFile(m.program, data, 0o755)
	syscall.ForkLock.Unlock()
	must(t, err, writeErr, os.Chmod(filepath.Dir(m.dir), 0o755), os.Chmod(m.dir, 0o755), os.Chmod(filepath.Dir(m.program), 0o755))
	return m
}

// as runs a command as a member of the team, whose first group is another, with a umask.
// Only root can change its user, so anyone else runs it as themselves.
func (m team) as(user uint32, umask string, args ...string) *process {
	cmd := exec.Command("sh", append([]string{"-c", `umask "$0"; exec "$@"`, umask, m.program}, args...)...)
	if os.Geteuid() == 0 {
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: user, Gid: user, Groups: []uint32{teamGroup}}}
	}
	return launch(m.t, m.dir, cmd)
}

// chmod sets the mode of a path, and of all that is below it.
func (m team) chmod(name string, mode fs.FileMode) {
	must(m.t, filepath.WalkDir(filepath.Join(m.dir, name), func(path string, _ fs.DirEntry, _ error) error { return os.Chmod(path, mode) }))
}

const owner, colleague = 5001, 5002

func TestSecondUserIsNotLockedOut(t *testing.T) {
	t.Parallel()
	if os.Geteuid() != 0 {
		t.Skip("needs root, to be two users")
	}
	for umask, mode := range map[string]fs.FileMode{"022": 0o775 | fs.ModeSetgid, "077": 0o770} {
		m := newTeam(t)
		must(t, os.Chown(m.dir, 0, teamGroup), os.Chmod(m.dir, mode))
		m.as(owner, umask, "run", "--label", "first").exit(0)
		if log := m.as(colleague, umask, "run", "--var", "x=2").exit(0).log(); strings.Contains(log, "Warning") {
			t.Errorf("with umask %s: %s", umask, log)
		}
		for _, args := range [][]string{{"label", "first"}, {"export", "b.zip"}, {"init", "fundy-2002", "new"}, {"gc"}} {
			m.as(colleague, umask, args...).exit(0)
		}
		for _, args := range [][]string{{"run", "--var", "x=3"}, {"unpack", "b.zip", "new/b"}, {"gc"}, {"verify"}} {
			m.as(owner, umask, args...).exit(0)
		}
		m.as(colleague, umask, "run", "new/b").exit(0)
		checkResults(t, m.dir)
	}
}

// An earlier release left folders that only their owner can change.
func TestClosedFoldersOfAColleague(t *testing.T) {
	t.Parallel()
	if os.Geteuid() != 0 {
		t.Skip("needs root, to be two users")
	}
	m := newTeam(t)
	must(t, os.Chown(m.dir, 0, teamGroup), os.Chmod(m.dir, 0o775))
	m.as(owner, "022", "run").exit(0)
	m.chmod("results", 0o755)
	m.chmod(".pecten", 0o755)
	m.as(colleague, "022", "run", "--var", "x=2").exit(1).says("chmod -R g+rwX")

	m.as(colleague, "022", "run", "--catalog", "own", "--var", "x=2").exit(0).says("[report.old-folder-left]")
	m.as(colleague, "022", "run", "--catalog", "own", "--var", "x=3").exit(0)
	if outputs, _ := os.ReadFile(filepath.Join(m.dir, "results", "outputs.json")); !strings.Contains(string(outputs), `"value": 3,`) {
		t.Errorf("the results are stale: %s", outputs)
	}

	// The advice works, and the owner's next run removes what was left.
	must(t, exec.Command("chmod", "-R", "g+rwX", filepath.Join(m.dir, ".pecten")).Run())
	m.as(colleague, "022", "run", "--var", "x=2").exit(0)
	m.as(owner, "022", "run").exit(0)
	if left, _ := filepath.Glob(filepath.Join(m.dir, ".results-*")); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestReviewerWithReadAccess(t *testing.T) {
	t.Parallel()
	m := newTeam(t)
	start(t, m.dir, "run").exit(0)
	must(t, os.WriteFile(filepath.Join(m.dir, "main.hcl"), []byte(strings.ReplaceAll(chains, "0.002", "0.001")), 0o666))
	start(t, m.dir, "run", "--var", "x=2").exit(0)
	own := t.TempDir()
	must(t, os.Chmod(own, 0o777))
	m.chmod(".", 0o555)
	defer m.chmod(".", 0o755)

	archive := filepath.Join(own, "run.zip")
	for _, command := range []string{
		"validate", "plan", "graph", "fetch", "runs", "label", "why x", "diff", "show stage.b[0].years", "show --figure",
		"verify --recompute", "gc --dry-run", "export " + archive, "unpack " + archive + " " + filepath.Join(own, "copy"),
	} {
		m.as(colleague, "022", strings.Fields(command)...).exit(0)
	}
	// Both compute stages that the catalog does not have.
	for command, want := range map[string]string{"bridge": "var.x 1 -> 2", "influence x --only var.x --json": `"elasticity": 1`} {
		if out := m.as(colleague, "022", strings.Fields(command)...).exit(0).stdout.String(); !strings.Contains(out, want) {
			t.Errorf("%s does not give %s:\n%s", command, want, out)
		}
	}
	m.as(colleague, "022", "run", "--var", "x=3").exit(1).says("[catalog.cannot-write]")
	checkResults(t, m.dir)
}
