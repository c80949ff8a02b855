package schedule_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"testing"

	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/dev/toy"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/schedule"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/command"
)

// TestMain lets the test binary stand in for a user's model, which writes the variable K as a table.
func TestMain(m *testing.M) {
	if slices.Equal(os.Args[1:], []string{"as-model"}) {
		if err := os.WriteFile("out.csv", []byte("b\n"+os.Getenv("K")+"\n"), 0o666); err != nil {
			panic(err)
		}
		syscall.Exit(0) // os.Exit takes a second under the race detector
	}
	m.Run()
}

// lab is a pipeline with a command and an ordinary stage, and its catalog.
type lab struct {
	t       *testing.T
	dir     string
	catalog *store.Catalog
	program string
	kind    *pipeline.Kind // of the command
	k       string
	timeout int
}

func newLab(t *testing.T) *lab {
	t.Helper()
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return &lab{t: t, dir: t.TempDir(), catalog: newCatalog(t), program: program, kind: command.Kind, k: "100", timeout: 600}
}

func (l *lab) load() *graph.Pipeline {
	l.t.Helper()
	source := fmt.Sprintf(`
stage %q "model" {
  program = %q
  args    = ["as-model"]
  env     = { K = %q }
  timeout = %d
  result "r" { file = "out.csv" }
}
stage "toy_draw" "ordinary" { draws = 2 }
output "b" { value = cell(stage.model.tables.r, "b") }`, l.kind.Name, l.program, l.k, l.timeout)
	if err := os.WriteFile(filepath.Join(l.dir, "main.hcl"), []byte(source), 0o666); err != nil {
		l.t.Fatal(err)
	}
	p, err := hcl.Load(l.dir, []*pipeline.Kind{l.kind, toy.Draw})
	if err != nil {
		l.t.Fatal(err)
	}
	return engine.Unseal(p).Pipeline
}

// expect plans, runs and records the pipeline, as the version of Pecten with the
// given digest. It checks the status of both stages, and the output.
func (l *lab) expect(digest pipeline.Hash, model, ordinary store.Status, output string) {
	l.t.Helper()
	p := l.load()
	options := schedule.Options{Catalog: l.catalog, Program: build.WithDigest(digest), Dir: l.dir}
	plan, err := schedule.Plan(p, options)
	if err != nil {
		l.t.Fatal(err)
	}
	result, err := schedule.Run(l.t.Context(), p, options)
	if err != nil {
		l.t.Fatal(err)
	}
	record := result.Record
	if record.Outcome != store.Succeeded {
		l.t.Fatal(record.Diagnostics)
	}
	if err := l.catalog.PutRun(record); err != nil {
		l.t.Fatal(err)
	}
	got := map[string]store.Status{}
	for i, s := range record.Stages {
		got[s.Address] = s.Status
		if (plan[i].Intent == schedule.UpToDate) != (s.Status == store.Cached) {
			l.t.Errorf("the plan for %s was %q, but its status is %q", s.Address, plan[i].Intent, s.Status)
		}
	}
	if want := map[string]store.Status{"stage.model": model, "stage.ordinary": ordinary}; !maps.Equal(got, want) {
		l.t.Errorf("got %v, want %v", got, want)
	}
	if got := string(record.Outputs[0].Value); got != output {
		l.t.Errorf("the output is %s, want %s", got, output)
	}
}

func TestAnUpgradeRerunsEveryStageButACommand(t *testing.T) {
	l := newLab(t)
	l.expect("old", store.Ran, store.Ran, "100")
	l.expect("old", store.Cached, store.Cached, "100")
	l.expect("new", store.Cached, store.Ran, "100")
	l.timeout = 700 // it is not in the key
	l.expect("new", store.Cached, store.Cached, "100")
	l.k = "150"
	l.expect("new", store.Ran, store.Cached, "150")
}

// outsideKind takes a command's arguments, but runs its own code, which gives the table b = answer.
func outsideKind(t *testing.T, name string, answer int) *pipeline.Kind {
	t.Helper()
	table := stagetest.CSV(t, fmt.Sprintf("b\n%d\n", answer))
	return pipeline.Define(pipeline.Spec{Name: name, Doc: "Stands in for a command."},
		func(*pipeline.Env, command.Args) (command.Result, error) {
			return command.Result{Tables: map[string]*pipeline.Table{"r": table}}, nil
		})
}

func TestAnOutsideKindWithACommandsArgumentsRerunsWithItsCode(t *testing.T) {
	for _, name := range []string{"lab_command", "command"} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.kind = outsideKind(t, name, 1)
			l.expect("first", store.Ran, store.Ran, "1")
			l.expect("first", store.Cached, store.Cached, "1")
			l.kind = outsideKind(t, name, 2)
			l.expect("second", store.Ran, store.Ran, "2")

			// Neither it nor the built-in kind takes the other's results.
			l.kind = command.Kind
			l.expect("third", store.Ran, store.Ran, "100")
			l.kind = outsideKind(t, name, 3)
			l.expect("fourth", store.Ran, store.Ran, "3")
		})
	}
}

// cacheAsReleased stores a run of the command as release b49b545 did. The lines of the
// key are copied from a record of that release. The result is 42, which the model
// never gives, so a run shows whether it used this entry.
func (l *lab) cacheAsReleased(platform string) {
	l.t.Helper()
	program, err := os.ReadFile(l.program)
	if err != nil {
		l.t.Fatal(err)
	}
	const code = "1a5e79541aa5511f511a61475456f2c463a7d7550da43afa35abe43c582ae33c"
	lines := fmt.Sprintf(`kind command
code %s
arg program = %q program:%s
arg args = ["as-model"]
arg version = ""
arg probe = null
arg tables = null
arg files = null
arg env = {"K" = "100"}
arg result["r"].file = "out.csv"
arg result["r"].types = null
arg result["r"].units = null
arg result["r"].missing = null
arg result["r"].table = ""
arg keep = null
`, code, l.program, pipeline.HashBytes(program))
	// If a link leads to the program's folder, the key also has the link's target.
	folder, err := filepath.EvalSymlinks(filepath.Dir(l.program))
	if err != nil {
		l.t.Fatal(err)
	}
	if folder != filepath.Dir(l.program) {
		lines += fmt.Sprintf("arg found.folder = %q\n", folder)
	}
	key := store.Key(pipeline.HashBytes([]byte(lines)))

	tables := map[string]*pipeline.Table{"tables.r": stagetest.CSV(l.t, "b\n42\n"), "log": stagetest.CSV(l.t, "text\nran\n")}
	action, err := l.catalog.Store(key, tables, store.Action{})
	if err != nil {
		l.t.Fatal(err)
	}
	err = l.catalog.PutRun(&store.Record{
		Outcome: store.Succeeded,
		Build:   build.Info{Digest: "released", Platform: platform},
		Stages:  []store.Stage{{Address: "stage.model", Kind: "command", Status: store.Ran, Key: key, Code: code, Action: action}},
	})
	if err != nil {
		l.t.Fatal(err)
	}
}

const thisPlatform = runtime.GOOS + "/" + runtime.GOARCH

// This is true only for revision 1. Once the revision is raised, the command must run.
func TestACommandThatTheReleaseCachedIsUsed(t *testing.T) {
	l := newLab(t)
	l.cacheAsReleased(thisPlatform)
	l.expect("new", store.Cached, store.Ran, "42")
	l.expect("newer", store.Cached, store.Ran, "42") // the last run's record passes the key on
	l.k = "150"
	l.expect("newer", store.Ran, store.Cached, "150")
}

func TestTheReleasesEntryIsNotUsedForAnotherCall(t *testing.T) {
	t.Run("another argument", func(t *testing.T) {
		l := newLab(t)
		l.cacheAsReleased(thisPlatform)
		l.k = "150"
		l.expect("new", store.Ran, store.Ran, "150")
	})
	t.Run("another platform", func(t *testing.T) {
		l := newLab(t)
		l.cacheAsReleased("plan9/386")
		l.expect("new", store.Ran, store.Ran, "100")
	})
	t.Run("an outside kind", func(t *testing.T) {
		l := newLab(t)
		l.cacheAsReleased(thisPlatform)
		l.kind = outsideKind(t, "command", 1)
		l.expect("new", store.Ran, store.Ran, "1")
	})
}
