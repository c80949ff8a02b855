package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gofrs/flock"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/pecten-engine/pecten"
	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/dev/toy"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"pecten": func() { pecten.Main(toy.Kinds()...) }, "labprogram": labProgram})
}

func TestScript(t *testing.T) { runScripts(t, "testdata/script") }

// runScripts runs the scripts in a folder, and passes some variables on to them. $ROOT is the project's folder.
func runScripts(t *testing.T, dir string, variables ...string) {
	testscript.Run(t, testscript.Params{
		Dir: dir, RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", stagetest.Path("."))
			for _, name := range variables {
				env.Setenv(name, os.Getenv(name))
			}
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "edit": edit, "damage": damage, "gone": gone, "crlf": crlf, "capture": capture, "hashes": hashes,
		},
	})
}

// crlf FILE... gives files the line ends that git gives them on Windows.
func crlf(ts *testscript.TestScript, _ bool, args []string) {
	for _, name := range args {
		ts.Check(os.WriteFile(ts.MkAbs(name), []byte(strings.ReplaceAll(ts.ReadFile(name), "\n", "\r\n")), 0o666))
	}
}

// capture NAME PATTERN sets a variable to the pattern's first group in the last command's output.
func capture(ts *testscript.TestScript, _ bool, args []string) {
	match := regexp.MustCompile(args[1]).FindStringSubmatch(ts.ReadFile("stdout"))
	if match == nil {
		ts.Fatalf("the output does not match %s", args[1])
	}
	ts.Setenv(args[0], match[1])
}

// hashes FILE writes a line for each table and each output in the JSON that run has just printed.
func hashes(ts *testscript.TestScript, _ bool, args []string) {
	var summary store.Summary
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &summary))
	var lines []string
	for _, s := range summary.Stages {
		for name, hash := range s.Results {
			lines = append(lines, fmt.Sprintln(s.Address+"."+name, hash))
		}
	}
	ts.Logf("%d stages, %d tables and %d outputs", len(summary.Stages), len(lines), len(summary.Outputs))
	for name, o := range summary.Outputs {
		lines = append(lines, fmt.Sprintln("output."+name, string(o.Value)))
	}
	slices.Sort(lines)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.Join(lines, "")), 0o666))
}

// exits CODE COMMAND... runs a command that must end with that code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// edit FILE OLD NEW replaces the first OLD, which must be there.
func edit(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	if !strings.Contains(text, args[1]) {
		ts.Fatalf("%s does not hold %q", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.Replace(text, args[1], args[2], 1)), 0o666))
}

// damage PATTERN flips one bit in the middle of the first file that matches.
func damage(ts *testscript.TestScript, _ bool, args []string) {
	paths, err := filepath.Glob(ts.MkAbs(args[0]))
	ts.Check(err)
	if len(paths) == 0 {
		ts.Fatalf("nothing matches %s", args[0])
	}
	data := []byte(ts.ReadFile(paths[0]))
	data[len(data)/2] ^= 1
	ts.Check(os.WriteFile(paths[0], data, 0o666))
}

// gone FILE waits for the end of the process that holds a lock on the file.
func gone(ts *testscript.TestScript, _ bool, args []string) {
	ctx, cancel := context.WithTimeout(context.Background(), 20*time.Second)
	defer cancel()
	ts.ReadFile(args[0]) // the process got as far as making it
	lock := flock.New(ts.MkAbs(args[0]))
	_, err := lock.TryLockContext(ctx, 10*time.Millisecond)
	ts.Check(errors.Join(err, lock.Close()))
}
