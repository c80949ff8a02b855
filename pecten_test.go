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

// outside runs a program of testdata as another module, which can import nothing internal.
func outside(t *testing.T, name string, args ...string) string {
	t.Helper()
	dir := t.TempDir()
	if err := errors.Join(os.CopyFS(dir, os.DirFS(stagetest.Path("testdata/"+name))), release.Outside(dir, stagetest.Path("."))); err != nil {
		t.Fatal(err)
	}
	out, err := release.Output(dir, "go", append([]string{"run", "-ldflags=-s", "."}, args...)...)
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

func TestOutsideModuleAddsAKind(t *testing.T) {
	t.Parallel()
	if out := outside(t, "outside", "run"); !strings.Contains(out, "quota  200 t") {
		t.Error(out)
	}
}

// The program reads what the command prints for the same run.
func TestOutsideModuleRunsAnExample(t *testing.T) {
	t.Parallel()
	example, dir := stagetest.Path("examples/scallop-2014"), t.TempDir()
	printed, code := call(t, "run", example, "--var", "published_only=true", "--target", "biomass",
		"--catalog", filepath.Join(dir, "catalog"), "--out", filepath.Join(dir, "results"))
	want := regexp.MustCompile(`(?m)^biomass .*`).FindString(printed)
	if out := squeeze(outside(t, "embedded", example)); code != 0 || want == "" || !strings.Contains(out, squeeze(want)+" 35 years") {
		t.Errorf("the program gave %q, and the command\n%s", out, printed)
	}
}
