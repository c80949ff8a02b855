package audit

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// recordedBy copies a run of one stage, as if a build had recorded it with this code and result.
func recordedBy(r *store.Record, digest, code, result pipeline.Hash) *store.Record {
	copied := *r
	copied.Build.Digest = digest
	copied.Stages = slices.Clone(r.Stages)
	copied.Stages[0].Code = code
	copied.Stages[0].Key = store.KeyOf(r.Stages[0].Kind, code, nil)
	copied.Stages[0].Results = map[string]store.Table{"years": {Hash: result}}
	return &copied
}

// A stage gives other results from the same arguments. Pecten's code is named only if it differs.
func TestCodeIsNamedOnlyIfItDiffers(t *testing.T) {
	p := newReplayer(t)
	r := mustRun(t, p, map[string]string{"main.hcl": "stage \"toy_scale\" \"s\" {\n" + oneRow + "}\n"})
	hash := func(text string) pipeline.Hash { return pipeline.HashBytes([]byte(text)) }
	oldBuild, newBuild := hash("old build"), hash("new build")
	revision := hash("revision")
	const (
		code       = "stage.s: Pecten's code differs"
		ranAgain   = "stage.s: it ran again"
		codeStep   = "Pecten's code or a program, then"
		repeatStep = "stage.s: other results from the same arguments"
	)
	for _, c := range []struct {
		name                         string
		buildThen, codeThen, codeNow pipeline.Hash
		wantDiff, wantStep           string
	}{
		{"the same build", newBuild, newBuild, newBuild, ranAgain, repeatStep + ", then"},
		{"another build", oldBuild, oldBuild, newBuild, code, codeStep},
		{"release 83dbdec, with no code for a stage", oldBuild, "", newBuild, code, codeStep},
		{"release b49b545, with a code for each kind", oldBuild, hash("kind"), newBuild, code, codeStep},
		{"a command of one revision in two builds", oldBuild, revision, revision, ranAgain, repeatStep + " + Pecten's code, then"},
		{"a command under a released key and a new one", newBuild, hash("kind"), revision, ranAgain, repeatStep + ", then"},
	} {
		then := recordedBy(r, c.buildThen, c.codeThen, hash("old result"))
		now := recordedBy(r, newBuild, c.codeNow, hash("new result"))
		d, err := Compare(p.Catalog, then, now)
		if err != nil {
			t.Fatal(err)
		}
		if text := d.Text(false); !strings.Contains(text, c.wantDiff) {
			t.Errorf("%s: want %q in\n%s", c.name, c.wantDiff, text)
		}
		if got := driftStep(then, now, "then").Change; got != c.wantStep {
			t.Errorf("%s: the bridge's step is %q, want %q", c.name, got, c.wantStep)
		}
		warnings := Drift(then, now)
		warnsOfCode := len(warnings) == 1 && strings.Contains(warnings[0].Detail, "Pecten's code differs")
		if warnsOfCode != (c.buildThen != newBuild) {
			t.Errorf("%s: the warnings are %v", c.name, warnings)
		}
	}
}

// The catalog serves a command under the key of release b49b545, and a recomputation gives other results.
func TestACommandUnderAReleasedKeyIsDisproved(t *testing.T) {
	p := newReplayer(t)
	r := mustRun(t, p, map[string]string{"main.hcl": "stage \"toy_scale\" \"s\" {\n" + oneRow + "}\n"})
	cached := r.Stages[0].Key
	again := recordedBy(r, r.Build.Digest, pipeline.HashBytes([]byte("revision")), pipeline.HashBytes([]byte("new result")))

	var c Recomputation
	c.disprove(p.Catalog, r, again)
	action, _, err := p.Catalog.Lookup(cached)
	if err != nil || !action.Disproved || !slices.Equal(c.Disproved, []string{"stage.s"}) {
		t.Errorf("the entry is %+v (error: %v), and %q were disproved", action, err, c.Disproved)
	}
}

func TestOtherBuildIsAWarning(t *testing.T) {
	r := mustRun(t, newReplayer(t), map[string]string{"main.hcl": "stage \"toy_scale\" \"s\" {\n" + oneRow + "}\n"})
	if warnings := Drift(r, r); warnings != nil {
		t.Errorf("the same build gives %v", warnings)
	}
	other := *r
	other.Build.Digest = pipeline.HashBytes([]byte("another build"))
	if warnings := Drift(&other, r); len(warnings) != 1 || warnings[0].Code != "replay.other-build" {
		t.Errorf("another build gives %v", warnings)
	}
}

// A file in place of the catalog's temporary folder makes every write fail.
func TestWrongCacheThatCannotBeMarked(t *testing.T) {
	p := newReplayer(t)
	r := mustRun(t, p, map[string]string{"main.hcl": "stage \"toy_scale\" \"s\" {\n" + oneRow + "}\n"})
	again := *r
	again.Stages = slices.Clone(r.Stages)
	again.Stages[0].Results = map[string]store.Table{"years": {Hash: pipeline.HashBytes([]byte("other"))}}
	tmp := filepath.Join(p.Catalog.Dir(), "tmp")
	if err := errors.Join(os.RemoveAll(tmp), os.WriteFile(tmp, nil, 0o666)); err != nil {
		t.Fatal(err)
	}
	var c Recomputation
	c.disprove(p.Catalog, r, &again)
	if len(c.Warnings) != 1 || c.Warnings[0].Code != "verify.wrong-cache" || c.Disproved != nil {
		t.Errorf("got %+v", c)
	}
}

func TestOtherProgramIsAWarning(t *testing.T) {
	withProgram := func(content string) *store.Record {
		program := graph.Argument{Name: "program", Value: `"R" program:` + string(pipeline.HashBytes([]byte(content)))}
		return &store.Record{Stages: []store.Stage{{Address: "stage.s", Key: "key", Arguments: []graph.Argument{program}}}}
	}
	if warnings := Drift(withProgram("old"), withProgram("new")); len(warnings) != 1 || warnings[0].Code != "replay.other-program" {
		t.Errorf("another program gives %v", warnings)
	}
}
