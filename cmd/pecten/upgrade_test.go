package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// TestUpgradeStudy builds Pecten with one edit at a time, and runs an example on one
// catalog. internal/build has the quick version.
func TestUpgradeStudy(t *testing.T) {
	if os.Getenv("PECTEN_STUDY") == "" {
		t.Skip("set PECTEN_STUDY=1 to run this study")
	}
	dir := t.TempDir()
	output := func(name string, args ...string) []byte {
		cmd := exec.Command(name, args...)
		cmd.Dir = stagetest.Path(".")
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("%v: %v", cmd, err)
		}
		return out
	}
	rerun := func(folder, addition string) (kinds []string) {
		files, _ := filepath.Glob(filepath.Join(stagetest.Path(folder), "*.go"))
		file := files[slices.IndexFunc(files, func(f string) bool { return !strings.HasSuffix(f, "_test.go") })]
		text, _ := os.ReadFile(file)
		edited, overlay, program := filepath.Join(dir, "edited.go"), filepath.Join(dir, "overlay.json"), filepath.Join(dir, "pecten.exe")
		replace, _ := json.Marshal(map[string]map[string]string{"Replace": {file: edited}})
		if os.WriteFile(edited, append(text, addition...), 0o666) != nil || os.WriteFile(overlay, replace, 0o666) != nil {
			t.Fatal("cannot write the edit")
		}
		output("go", "build", "-overlay", overlay, "-o", program, "./cmd/pecten")
		var run store.Summary
		if err := json.Unmarshal(output(program, "run", "examples/scallop-2014", "--json", "--catalog", filepath.Join(dir, "catalog"), "--out", filepath.Join(dir, "results")), &run); err != nil {
			t.Fatal(err)
		}
		ran := 0
		for _, s := range run.Stages {
			if s.Status == store.Ran {
				kinds, ran = append(kinds, s.Kind), ran+1
			}
		}
		slices.Sort(kinds)
		kinds = slices.Compact(kinds)
		t.Logf("%s with %q reruns %d of %d stages: %v", folder, addition, ran, len(run.Stages), kinds)
		return kinds
	}
	const code = "\nconst edited = 1\n"
	rerun("stages/expand", "")
	if kinds := rerun("stages/expand", "\n// A comment.\n"); kinds != nil {
		t.Error("a comment reran something")
	}
	if kinds := rerun("stages/expand", code); !slices.Equal(kinds, []string{"expand"}) {
		t.Error("an edit to expand should rerun just that")
	}
	if kinds := rerun("stages/internal/numeric/minimize", code); !slices.Contains(kinds, "casa") || !slices.Contains(kinds, "combine") || slices.Contains(kinds, "expand") {
		t.Error("an edit to the minimiser should rerun the fits")
	}
}
