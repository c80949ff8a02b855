package pecten_test

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/release"
	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

// outsideModule copies a program of testdata into a module of its own, which can import nothing internal.
func outsideModule(t *testing.T, name string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if err := errors.Join(os.CopyFS(dir, os.DirFS(stagetest.Path("testdata/"+name))), release.Outside(dir, stagetest.Path("."))); err != nil {
		t.Fatal(err)
	}
	return dir
}

// goRun builds and runs the program in dir, and returns what it printed.
func goRun(t *testing.T, dir string, args ...string) string {
	t.Helper()
	out, err := release.Output(dir, "go", append([]string{"run", "-ldflags=-s", "."}, args...)...)
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

// After the kind's code is edited, the cached quota must not be used.
func TestOutsideModuleAddsAKind(t *testing.T) {
	t.Parallel()
	dir := outsideModule(t, "outside")
	if out := goRun(t, dir, "run"); !strings.Contains(out, "quota  200 t") {
		t.Error(out)
	}
	code, err := os.ReadFile(filepath.Join(dir, "main.go"))
	if err != nil {
		t.Fatal(err)
	}
	write(t, filepath.Join(dir, "main.go"), strings.Replace(string(code), "a.Rate * y.Biomass", "a.Rate * y.Biomass / 2", 1))
	if out := goRun(t, dir, "run"); !strings.Contains(out, "quota  100 t") {
		t.Errorf("after the edit: %s", out)
	}
}

// The program reads what the command prints for the same run.
func TestOutsideModuleRunsAnExample(t *testing.T) {
	t.Parallel()
	example, dir := stagetest.Path("examples/scallop-2014"), t.TempDir()
	printed, code := call(t, "run", example, "--var", "published_only=true", "--target", "biomass",
		"--catalog", filepath.Join(dir, "catalog"), "--out", filepath.Join(dir, "results"))
	want := regexp.MustCompile(`(?m)^biomass .*`).FindString(printed)
	out := squeeze(goRun(t, outsideModule(t, "embedded"), example))
	if code != 0 || want == "" || !strings.Contains(out, squeeze(want)+" 35 years") {
		t.Errorf("the program gave %q, and the command\n%s", out, printed)
	}
}
