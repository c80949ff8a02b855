package command

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/pecten-engine/pecten/pipeline"
)

// asProgram is the first argument with which the test binary acts as a user's
// program, so that the tests need nothing but Go.
const asProgram = "as-program"

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == asProgram {
		for _, step := range os.Args[2:] {
			perform(step)
		}
		syscall.Exit(0) // os.Exit takes a second under the race detector
	}
	m.Run()
}

// perform carries out one argument of the program, such as "copy a.csv b.csv".
// It ignores any argument that is not such a step.
func perform(step string) {
	verb, rest, _ := strings.Cut(step, " ")
	first, second, _ := strings.Cut(rest, " ")
	switch verb {
	case "print":
		fmt.Println(rest)
	case "complain":
		fmt.Fprintln(os.Stderr, rest)
	case "show":
		fmt.Print(string(must(os.ReadFile(rest))))
	case "getenv":
		fmt.Println(os.Getenv(rest))
	case "write":
		must(0, os.WriteFile(first, []byte(second), 0o666))
	case "copy":
		must(0, os.WriteFile(second, must(os.ReadFile(first)), 0o666))
	case "mkdir":
		must(0, os.Mkdir(rest, 0o777))
	case "hang":
		time.Sleep(5 * time.Minute)
	case "exit":
		syscall.Exit(must(strconv.Atoi(rest)))
	case "describe":
		must(0, os.WriteFile(rest, must(json.Marshal(describe())), 0o666))
	}
}

// given is all that the program was given.
type given struct {
	Args      []string
	Variables []string
	Dir       string
	Files     map[string][]byte // by path from Dir
	Home      []string          // the names in its home folder
}

func describe() given {
	g := given{Args: os.Args[1:], Variables: os.Environ(), Dir: must(os.Getwd()), Files: map[string][]byte{}}
	must(0, filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			g.Files[filepath.ToSlash(path)] = must(os.ReadFile(path))
		}
		return err
	}))
	for _, entry := range must(os.ReadDir(must(os.UserHomeDir()))) {
		g.Home = append(g.Home, entry.Name())
	}
	return g
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var testBinary = sync.OnceValue(func() pipeline.Program {
	path := must(os.Executable())
	return pipeline.Program{Name: "model", Path: path, Hash: pipeline.HashBytes(must(os.ReadFile(path)))}
})

// program gives the arguments of a stage that performs the steps.
func program(steps ...string) Args {
	return Args{Program: testBinary(), Args: append([]string{asProgram}, steps...), Timeout: 120}
}

// useTempDir makes the stages' folders in a new folder, which it returns.
func useTempDir(t *testing.T) string {
	t.Helper()
	dir := must(filepath.EvalSymlinks(t.TempDir()))
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir) // for Windows
	return dir
}

// writeFile writes a file, with any folders above it, and returns its path.
func writeFile(dir, name, text string) string {
	path := filepath.Join(dir, name)
	must(0, os.MkdirAll(filepath.Dir(path), 0o777))
	must(0, os.WriteFile(path, []byte(text), 0o777))
	return path
}

func file(text string) pipeline.File { return pipeline.File{Data: []byte(text)} }
