package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
)

// checkProblem checks that err is one problem, with the code and with each part in its detail.
func checkProblem(t *testing.T, err error, code string, parts ...string) pipeline.Problem {
	t.Helper()
	problems := pipeline.Problems(err)
	if len(problems) != 1 || problems[0].Code != code {
		t.Fatalf("got %v, want %q", err, code)
	}
	for _, part := range parts {
		if !strings.Contains(problems[0].Detail, part) {
			t.Errorf("%q is not in: %s", part, problems[0].Detail)
		}
	}
	return *problems[0]
}

func tryRun(t *testing.T, a Args) error {
	t.Helper()
	_, _, err := stagetest.Try[Result](t, Kind, a)
	return err
}

func TestResultsFilesAndLogComeBack(t *testing.T) {
	temp := useTempDir(t)
	a := program("print first", "complain second\r", "print bad \xff byte", "mkdir out", "write out/fit.par 1 2\x01", "write b.csv year,b\n2013,5\n2014,NULL\n")
	a.Results = []Table{{Name: "biomass", File: "b.csv"}}
	a.Keep = []string{"out/fit.par"}
	got, remarks, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	b := got.Tables["biomass"].Column("b")
	if b.Number(0) != 5 || !b.IsNull(1) || b.Place(0).String() != "b.csv line 2" {
		t.Errorf("the table is %q, from %v", describeTable(got.Tables["biomass"]), b.Place(0))
	}
	if len(remarks.Warnings) != 1 || !strings.Contains(remarks.Warnings[0], `"NULL" was read as null`) {
		t.Errorf("the reader's warning was not passed on: %q", remarks.Warnings)
	}
	if kept := got.Files["out/fit.par"]; kept.Name != "fit.par" || string(kept.Data) != "1 2\x01" {
		t.Errorf("the kept file is %q", kept)
	}
	if want := []Line{{"first"}, {"second"}, {"bad \uFFFD byte"}}; !slices.Equal(got.Log, want) {
		t.Errorf("the log is %q, want %q", got.Log, want)
	}
	if left := must(os.ReadDir(temp)); len(left) > 0 {
		t.Errorf("the folder %v was left behind", left)
	}
}

func TestAnExitCodeFailsTheStageAndKeepsItsFolder(t *testing.T) {
	temp := useTempDir(t)
	a := program("write b.csv b\n5\n")
	for i := 1; i <= 25; i++ {
		a.Args = append(a.Args, fmt.Sprintf("complain step %02d", i))
	}
	a.Args = append(a.Args, "exit 3")
	a.Results = []Table{{Name: "b", File: "b.csv"}} // a result does not excuse the exit code
	err := tryRun(t, a)

	folders := must(filepath.Glob(filepath.Join(temp, "*")))
	if len(folders) != 1 {
		t.Fatalf("the kept folders are %q", folders)
	}
	p := checkProblem(t, err, "command.failed", "model: exit status 3", "step 06", "step 25", folders[0])
	if p.Invalid || strings.Contains(p.Detail, "step 05") {
		t.Errorf("want a failure with the last 20 lines of the log, got %+v", p)
	}
	log := must(os.ReadFile(filepath.Join(folders[0], "log.txt")))
	if !strings.HasPrefix(string(log), "step 01\n") || !exists(filepath.Join(folders[0], "work", "b.csv")) {
		t.Errorf("the kept folder lacks the whole log or the program's files")
	}
}

func TestMissingAndUnreadableResults(t *testing.T) {
	result := []Table{{Name: "b", File: "b.csv"}}
	for name, c := range map[string]struct {
		step         string
		results      []Table
		keep         []string
		code, detail string
	}{
		"no table":     {step: "print done", results: result, code: "command.no-result", detail: "did not write b.csv"},
		"no kept file": {step: "print done", keep: []string{"fit.par"}, code: "command.no-result", detail: "did not write fit.par"},
		"a folder":     {step: "mkdir b.csv", results: result, code: "command.no-result", detail: "b.csv is not a file"},
		"empty":        {step: "write b.csv", results: result, code: "input.empty", detail: "it is empty"},
		"an infinity":  {step: "write b.csv y,b\n1,5\n2,Inf\n", results: result, code: "table.bad-value", detail: "b.csv line 3"},
	} {
		t.Run(name, func(t *testing.T) {
			useTempDir(t)
			a := program(c.step)
			a.Results = c.results
			a.Keep = c.keep
			checkProblem(t, tryRun(t, a), c.code, c.detail)
		})
	}
}

func TestATimeoutEndsTheProgram(t *testing.T) {
	useTempDir(t)
	a := program("hang")
	a.Timeout = 0.1
	checkProblem(t, tryRun(t, a), "command.timed-out", "timeout of 0.1 s")
}

func TestAnInterruptEndsTheProgramAndIsNoFailure(t *testing.T) {
	temp := useTempDir(t)
	a := program("hang")
	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(200*time.Millisecond, cancel).Stop()
	_, err := run(pipeline.NewEnv(ctx, pipeline.Host{}), a)
	if left := must(os.ReadDir(temp)); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and left %v", err, left)
	}
}

func TestAProgramThatChangedAfterItWasHashedIsNotRun(t *testing.T) {
	a := program()
	a.Program.Hash = pipeline.HashBytes([]byte("an earlier version"))
	checkProblem(t, tryRun(t, a), "command.program-changed")
}

func TestANameCannotBeAFileAndAFolder(t *testing.T) {
	useTempDir(t)
	a := program()
	a.Files = map[string]pipeline.File{"data": file("1"), "data/x.txt": file("2")}
	checkProblem(t, tryRun(t, a), "command.no-folder", "cannot be prepared")
}

func TestAReplayRunsTheStoredProgram(t *testing.T) {
	a := program("print stored")
	a.Program.Stored = string(must(os.ReadFile(a.Program.Path)))
	a.Program.Path = filepath.Join(t.TempDir(), filepath.Base(a.Program.Path)) // nothing is there
	if log := stagetest.Run[Result](t, Kind, a).Log; !slices.Equal(log, []Line{{"stored"}}) {
		t.Errorf("the log is %q", log)
	}
}

func TestWrongArgumentsAreRefused(t *testing.T) {
	table := stagetest.CSV(t, "a\n1\n")
	undeclared := writeFile(t.TempDir(), "k.txt", "5")
	for name, c := range map[string]struct {
		change         func(*Args)
		code, argument string
	}{
		"an undeclared file": {func(a *Args) { a.Args = append(a.Args, undeclared) }, "command.file-outside-folder", "args"},
		"a file above":       {func(a *Args) { a.Files["../x"] = file("") }, "command.file-outside-folder", "files"},
		"a result above":     {func(a *Args) { a.Results = []Table{{Name: "r", File: "../r.csv"}} }, "command.file-outside-folder", "result"},
		"an absolute name":   {func(a *Args) { a.Keep = []string{undeclared} }, "command.file-outside-folder", "keep"},
		"a given result":     {func(a *Args) { a.Results = []Table{{Name: "r", File: "./IN.csv"}} }, "argument.repeated-name", "result"},
		"one name twice":     {func(a *Args) { a.Files["in.csv"] = file("") }, "argument.repeated-name", "files"},
		"an unknown format":  {func(a *Args) { a.Tables["in.xlsx"] = table }, "argument.out-of-range", "tables"},
	} {
		t.Run(name, func(t *testing.T) {
			a := program()
			a.Tables = map[string]*pipeline.Table{"in.csv": table}
			a.Files = map[string]pipeline.File{}
			c.change(&a)
			if p := checkProblem(t, tryRun(t, a), c.code); !p.Invalid || p.Argument != c.argument {
				t.Errorf("want a mistake in %s, got %+v", c.argument, p)
			}
		})
	}
}
