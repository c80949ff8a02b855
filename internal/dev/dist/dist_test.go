package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"testing/fstest"
)

// The command changes its own environment, so the tests run it as another process.
func TestMain(m *testing.M) {
	if os.Getenv("PECTEN_TEST_DIST") != "" {
		main()
		return
	}
	os.Exit(m.Run())
}

const host = runtime.GOOS + "/" + runtime.GOARCH

func dist(t *testing.T, dir, platform string, env ...string) (string, error) {
	program, err := os.Executable()
	must(t, err)
	cmd := exec.CommandContext(t.Context(), program, platform)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), append(env, "PECTEN_TEST_DIST=1")...)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// sums builds for this platform, and returns dist/SHA256SUMS.
func sums(t *testing.T, dir string, env ...string) string {
	t.Helper()
	if out, err := dist(t, dir, host, env...); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	list, err := os.ReadFile(filepath.Join(dir, "dist", "SHA256SUMS"))
	must(t, err)
	return string(list)
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func git(t *testing.T, dir string, args ...string) string {
	t.Helper()
	author := []string{"-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"}
	out, err := output(dir, "git", append(author, args...)...)
	must(t, err)
	return out
}

func folder(texts map[string]string) fstest.MapFS {
	files := fstest.MapFS{}
	for name, text := range texts {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

// repository makes a small project that embeds its own source, as Pecten does.
func repository(t *testing.T) string {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("needs git")
	}
	dir := t.TempDir()
	must(t, os.CopyFS(dir, folder(map[string]string{
		"go.mod":                "module example.org/toy\n\ngo 1.26\n",
		".gitignore":            "/dist/\n*.prof\n",
		"LICENSE":               "Terms\n",
		"clients/r/DESCRIPTION": "Package: toy\n",
		"cmd/pecten/main.go":    "package main\n\nimport \"embed\"\n\n//go:embed *\nvar source embed.FS\n\nfunc main() { println(&source) }\n",
	})))
	git(t, dir, "init")
	git(t, dir, "add", ".")
	git(t, dir, "commit", "-m", "Start")
	return dir
}

func TestOneCommitGivesTheSameBytes(t *testing.T) {
	first := repository(t)
	want := sums(t, first)

	second := filepath.Join(t.TempDir(), "another folder")
	git(t, first, "clone", "--config=core.autocrlf=true", ".", second)
	must(t, os.WriteFile(filepath.Join(second, "cmd", "pecten", "ignored.prof"), nil, 0o666))
	if got := sums(t, second, "TZ=Pacific/Auckland", "GOFLAGS=-tags=other", "GOAMD64=v2", "GOARM64=v8.1"); got != want {
		t.Errorf("a second clone gives\n%sand the first\n%s", got, want)
	}
	linked := filepath.Join(t.TempDir(), "linked")
	git(t, first, "worktree", "add", linked)
	if got := sums(t, linked); got != want {
		t.Errorf("a linked worktree gives\n%sand the clone\n%s", got, want)
	}
}

func TestNameShowsCommitAndChanges(t *testing.T) {
	dir := repository(t)
	commit := git(t, dir, "rev-parse", "HEAD")[:12]
	if got := sums(t, dir); !strings.Contains(got, commit+"-"+runtime.GOOS) {
		t.Errorf("a commit gives %s", got)
	}
	must(t, os.WriteFile(filepath.Join(dir, "LICENSE"), []byte("Other terms\n"), 0o666))
	if got := sums(t, dir); !strings.Contains(got, commit+"+dirty-"+runtime.GOOS) {
		t.Errorf("a change gives %s", got)
	}
	if left, _ := os.ReadDir(filepath.Join(dir, "dist")); len(left) != 2 {
		t.Errorf("dist contains %v", left)
	}
}

// Go 1.26 records no commit in a linked worktree. A later version may, and then the name must show it.
func TestNoArchiveWithoutItsCommit(t *testing.T) {
	dir := repository(t)
	linked := filepath.Join(t.TempDir(), "linked")
	git(t, dir, "worktree", "add", linked)
	must(t, os.WriteFile(filepath.Join(linked, "LICENSE"), nil, 0o666))
	out, err := dist(t, linked, host)
	want := "did not record commit"
	if err == nil {
		want = git(t, dir, "rev-parse", "HEAD")[:12] + "+dirty"
	}
	if !strings.Contains(out, want) {
		t.Errorf("want %q, got %v: %s", want, err, out)
	}
}

func TestWrongUse(t *testing.T) {
	for platform, want := range map[string]string{"windows": "is not a platform", host: "at the top of a git clone"} {
		if out, err := dist(t, t.TempDir(), platform); err == nil || !strings.Contains(out, want) {
			t.Errorf("want %q, got %v: %s", want, err, out)
		}
	}
}

func TestContents(t *testing.T) {
	dir := repository(t)
	must(t, os.WriteFile(filepath.Join(dir, "clients", "r", "untracked.R"), nil, 0o666))
	program := filepath.Join(t.TempDir(), "pecten.exe")
	must(t, os.WriteFile(program, []byte("program"), 0o666))
	files, err := contents(source{dir: dir}, binary{BuildInfo: &debug.BuildInfo{}, OS: "windows", path: program})
	must(t, err)
	var names []string
	list := ""
	for _, f := range files[:len(files)-1] {
		names = append(names, f.name)
		list += fmt.Sprintf("%x  %s\n", sha256.Sum256(f.data), f.name)
	}
	if got := strings.Join(names, " "); got != "pecten.exe LICENSE README.txt THIRD-PARTY-NOTICES.txt r/DESCRIPTION" {
		t.Errorf("the files are %s", got)
	}
	if got := files[len(files)-1]; got.name != "SHA256SUMS" || string(got.data) != list {
		t.Errorf("the last file is %s:\n%s", got.name, got.data)
	}
}

func TestNotices(t *testing.T) {
	var text bytes.Buffer
	must(t, writeModule(&text, "github.com/golang/freetype", folder(map[string]string{
		"LICENSE.md":       "wanted",
		"LICENSE-SIL":      "wanted",
		"NOTICE":           "wanted",
		"licenses/ftl.txt": "wanted \xa9",
		"inner/COPYING":    "wanted",
		"license.go":       "other",
		"README.md":        "other",
		"testdata/LICENSE": "other",
	})))
	got := text.String()
	if strings.Count(got, "wanted") != 5 || strings.Contains(got, "other") || !strings.Contains(got, "©") || !strings.Contains(got, "FreeType Team") {
		t.Errorf("the notices are\n%s", got)
	}
	err := writeModule(&text, "example.org/bare", folder(map[string]string{"NOTICE": "", "license.go": "", "inner/LICENSE": ""}))
	if !strings.Contains(fmt.Sprint(err), "no licence file") {
		t.Errorf("a module without a licence gives %v", err)
	}
}
