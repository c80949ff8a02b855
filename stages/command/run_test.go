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

// checkProblem checks that err is one problem, with the summary and with each part in its detail.
func checkProblem(t *testing.T, err error, summary string, parts ...string) pipeline.Problem {
	t.Helper()
	problems := pipeline.Problems(err)
	if len(problems) != 1 || problems[0].Summary != summary {
		t.Fatalf("got %v, want %q", err, summary)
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
	p := checkProblem(t, err, "Command failed", "model: exit status 3", "step 06", "step 25", folders[0])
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
		step            string
		results         []Table
		keep            []string
		summary, detail string
	}{
		"no table":     {step: "print done", results: result, summary: "Command left no result", detail: "did not write b.csv"},
		"no kept file": {step: "print done", keep: []string{"fit.par"}, summary: "Command left no result", detail: "did not write fit.par"},
		"a folder":     {step: "mkdir b.csv", results: result, summary: "Stage failed", detail: "b.csv is not a file"},
		"empty":        {step: "write b.csv", results: result, summary: "Cannot read the file", detail: "it is empty"},
		"an infinity":  {step: "write b.csv y,b\n1,5\n2,Inf\n", results: result, summary: "Not a number", detail: "b.csv line 3"},
	} {
		t.Run(name, func(t *testing.T) {
			useTempDir(t)
			a := program(c.step)
			a.Results = c.results
			a.Keep = c.keep
			checkProblem(t, tryRun(t, a), c.summary, c.detail)
		})
	}
}

func TestATimeoutEndsTheProgram(t *testing.T) {
	useTempDir(t)
	a := program("hang")
	a.Timeout = 0.1
	checkProblem(t, tryRun(t, a), "Command timed out", "timeout of 0.1 s")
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
	checkProblem(t, tryRun(t, a), "Program has changed")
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
		change            func(*Args)
		summary, argument string
	}{
		"an undeclared file": {func(a *Args) { a.Args = append(a.Args, undeclared) }, "File is not declared", "args"},
		"a file above":       {func(a *Args) { a.Files["../x"] = file("") }, "File is outside the folder", "files"},
		"a result above":     {func(a *Args) { a.Results = []Table{{Name: "r", File: "../r.csv"}} }, "File is outside the folder", "result"},
		"an absolute name":   {func(a *Args) { a.Keep = []string{undeclared} }, "File is outside the folder", "keep"},
		"a given result":     {func(a *Args) { a.Results = []Table{{Name: "r", File: "./IN.csv"}} }, "File name is taken", "result"},
		"one name twice":     {func(a *Args) { a.Files["in.csv"] = file("") }, "File name is taken", "files"},
		"an unknown format":  {func(a *Args) { a.Tables["in.xlsx"] = table }, "Unknown table format", "tables"},
	} {
		t.Run(name, func(t *testing.T) {
			a := program()
			a.Tables = map[string]*pipeline.Table{"in.csv": table}
			a.Files = map[string]pipeline.File{}
			c.change(&a)
			if p := checkProblem(t, tryRun(t, a), c.summary); !p.Invalid || p.Argument != c.argument {
				t.Errorf("want a mistake in %s, got %+v", c.argument, p)
			}
		})
	}
}
