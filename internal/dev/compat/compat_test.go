package main

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/release"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

func TestOnlyAnInternalPathMayChange(t *testing.T) {
	const old, now = release.Module + "/internal/minimize.", release.Module + "/stages/internal/numeric/minimize."
	for line, want := range map[string]bool{
		"- A.B: changed from []" + old + "Args to []" + now + "Args": true,
		"- A.B: changed from []" + old + "Args to *" + now + "Args":  false,
		"- A.B: changed from " + old + "Args to " + now + "Verdict":  false,
		"- A.B: changed from int to float64":                         false,
		"- A.B: removed":                                             false,
	} {
		if onlyMoved(line) != want {
			t.Errorf("%s: want %v", line, want)
		}
	}
}

func TestACorrectionNeedsItsReason(t *testing.T) {
	got := corrections("| `a/b` is weighted | it was biased | `83dbdec/habcam/total`, `*/rotation/*` |\n| fixed | | `*/fundy-2002/k` |\n")
	if !slices.Equal(got, []string{"83dbdec/habcam/total", "*/rotation/*"}) {
		t.Error(got)
	}
}

func TestOutputsAgreeWithinTheTolerance(t *testing.T) {
	output := func(value string, se float64) store.OutputSummary {
		return store.OutputSummary{Value: json.RawMessage(value), SE: &se}
	}
	if was := output("100", 2); !sameOutput(was, output("100.00001", 2)) || sameOutput(was, output("100.001", 2)) || sameOutput(was, output("100", 2.1)) {
		t.Error("a value and its error must each agree to 1e-6")
	}
}
