// Package stagetest runs a kind in a test as the engine would, and finds the
// field data that is not part of the project.
package stagetest

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// Env is an environment with the given number of cores.
func Env(tb testing.TB, cores int) *pipeline.Env {
	tb.Helper()
	busy := make(chan struct{}, cores)
	busy <- struct{}{}
	return pipeline.NewEnv(tb.Context(), pipeline.Host{Cores: busy})
}

// Try checks the arguments, runs the kind on one core and checks that its
// results can be stored. Start the arguments from [schema.Defaults].
func Try[R, A any](tb testing.TB, kind *pipeline.Kind, args A) (R, pipeline.Remarks, error) {
	tb.Helper()
	var result R
	env, v := Env(tb, 1), reflect.ValueOf(&args).Elem()
	if err := schema.Check(v); err != nil {
		return result, env.Remarks(), err
	}
	out, _, err := schema.Call(env, kind, v)
	if p, ok := err.(*pipeline.Panic); ok { //nolint:errorlint // Call returns it unwrapped
		tb.Fatalf("panic: %s\n%s", p.Value, p.Stack)
	}
	if err != nil {
		return result, env.Remarks(), err
	}
	result, _ = reflect.TypeAssert[R](out)
	return result, env.Remarks(), nil
}

// Run is Try for a stage that must succeed.
func Run[R, A any](tb testing.TB, kind *pipeline.Kind, args A) R {
	tb.Helper()
	result, _, err := Try[R](tb, kind, args)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// Path is a file of the project, given from its root.
func Path(name string) string {
	root := started
	for ; root != filepath.Dir(root); root = filepath.Dir(root) {
		if _, err := os.Stat(filepath.Join(root, "go.mod")); err == nil {
			break
		}
	}
	return filepath.Join(root, filepath.FromSlash(name))
}

// started is the folder of the package under test, before any test leaves it.
var started, _ = os.Getwd()

// Shared is a file in ../shared, such as "field/select/haddock.dat". The test
// is skipped where that is absent.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	path := Path("../shared/" + name)
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("needs ../shared/%s, which is not part of the project", name)
	}
	return path
}

// File reads a table as an input block would.
func File(tb testing.TB, path string) *pipeline.Table {
	tb.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return read(tb, filepath.Base(path), data)
}

// CSV reads a table from text.
func CSV(tb testing.TB, text string) *pipeline.Table {
	tb.Helper()
	return read(tb, "test.csv", []byte(text))
}

func read(tb testing.TB, name string, data []byte) *pipeline.Table {
	tb.Helper()
	t, _, err := tabular.Read([]tabular.File{{Name: name, Data: data}}, tabular.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return t
}

// Rows reads a table into row structs.
func Rows[T any](tb testing.TB, t *pipeline.Table) []T {
	tb.Helper()
	rows, err := schema.Rows[T](t)
	if err != nil {
		tb.Fatal(err)
	}
	return rows
}
