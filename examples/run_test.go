package examples_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/pecten-engine/pecten"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// scratch holds one catalog for all the tests, so that each stage runs once.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "pecten-examples-"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	code := m.Run()
	_ = os.RemoveAll(scratch)
	os.Exit(code)
}

// result is a run of an example.
type result struct {
	store.Summary
	t *testing.T
}

// command calls pecten on the shared catalog, and returns what it printed.
func command(t *testing.T, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := pecten.Run(t.Context(), append(args, "--catalog", filepath.Join(scratch, "catalog")), &stdout, &stderr); code != 0 {
		t.Fatalf("pecten %v: exit %d\n%s", args, code, &stderr)
	}
	return stdout.Bytes()
}

// run runs an example, which must succeed. --target keeps a test quick.
func run(t *testing.T, example string, args ...string) result {
	t.Helper()
	r := result{t: t}
	out := command(t, append([]string{"run", example, "--json", "--out", filepath.Join(scratch, "results", example)}, args...)...)
	if err := json.Unmarshal(out, &r.Summary); err != nil {
		t.Fatal(err)
	}
	return r
}

// number is an output's value.
func (r result) number(output string) float64 {
	r.t.Helper()
	var x *float64
	if err := json.Unmarshal(r.Outputs[output].Value, &x); err != nil || x == nil {
		r.t.Fatalf("output %s is not a number: %q", output, r.Outputs[output].Value)
	}
	return *x
}

// table is a result or an input, such as stage.whole.years.
func (r result) table(address string) *pipeline.Table {
	r.t.Helper()
	t, err := pipeline.ReadArrow(command(r.t, "show", address, "--run", r.Run, "--format", "arrow"), 1<<30)
	if err != nil {
		r.t.Fatal(err)
	}
	return t
}

// status is what became of a stage.
func (r result) status(address string) store.Status {
	for _, s := range r.Stages {
		if s.Address == address {
			return s.Status
		}
	}
	return ""
}
