package graph_test

import (
	"testing"
	"time"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

func TestDiagnosticsArePrinted(t *testing.T) {
	diags := graph.Diagnostics{
		{
			Severity: graph.Invalid, Summary: "Stratum has no tows", Detail: "Set unsampled.",
			Range: line(14), Context: `stage "survey" "dredge" (GB)`, Snippet: "tows = input.tows",
		},
		{Severity: graph.Warning, Summary: "Label moved"},
	}
	const want = `Error: Stratum has no tows
  on main.hcl line 14, in stage "survey" "dredge" (GB):
    14: tows = input.tows
Set unsampled.

Warning: Label moved
`
	check(t, "both", diags.Error(), want)
	check(t, "the warnings", diags.Texts(graph.Warning), []string{"Warning: Label moved\n"})
	check(t, "without a place", graph.ErrorsOf(finding.WrongUsage.Invalidf("", "%d jobs.", -1)).Error(), "Error: Wrong usage [cli.wrong-usage]\n-1 jobs.\n")
}

func TestOnlyAWarningIsNoError(t *testing.T) {
	for severity, want := range map[graph.Severity]bool{graph.Warning: false, graph.Failure: true, graph.Invalid: true} {
		diags := graph.Diagnostics{{Severity: graph.Warning}, {Severity: severity}}
		check(t, string(severity), diags.HasErrors(), want)
	}
}

func TestDistinctKeepsOneMistakeForAllInstances(t *testing.T) {
	inMA := graph.Diagnostic{Summary: "Wrong value", Range: line(3), Context: "MA"}
	inGB := graph.Diagnostic{Summary: "Wrong value", Range: line(3), Context: "GB"}
	otherLine := graph.Diagnostic{Summary: "Wrong value", Range: line(4), Context: "GB"}
	diags := graph.Diagnostics{inMA, inGB, otherLine}
	check(t, "distinct", diags.Distinct(), graph.Diagnostics{inMA, otherLine})
	check(t, "the original", diags, graph.Diagnostics{inMA, inGB, otherLine})
}

func TestResourcesAreChecked(t *testing.T) {
	for _, c := range []struct {
		memory, time string
		wrong        []string
	}{
		{"", "", nil},
		{"4G", "2h30m", nil},
		{"4GB", "30m", []string{"resources.memory"}},
		{"1.5G", "30", []string{"resources.memory", "resources.time"}},
		{"0M", "-1h", []string{"resources.memory", "resources.time"}},
	} {
		var wrong []string
		for _, p := range pipeline.Problems(graph.Resources{Memory: c.memory, Time: c.time}.Check()) {
			wrong = append(wrong, p.Argument)
		}
		check(t, c.memory+" and "+c.time, wrong, c.wrong)
	}
	check(t, "the limit", graph.Resources{Time: "2h30m"}.TimeLimit(), 150*time.Minute)
}
