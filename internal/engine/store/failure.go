package store

import (
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
)

// Failure is the warning that goes with anything read from a run that did not
// succeed, and is nil for one that did.
func (r *Record) Failure() graph.Diagnostics {
	if r.Outcome == Succeeded {
		return nil
	}
	return graph.Diagnostics{graph.WarningOf(runFailed.Finding("Run %s %s.", r.ID, r.whatFailed()))}
}

// FailureFlags are the flags that every number of a run carries if the run did not succeed.
func (r *Record) FailureFlags() graph.Flags {
	if r.Outcome == Succeeded {
		return nil
	}
	return graph.Flags{{From: graph.FromRun, Text: "the run " + r.whatFailed(), Code: runFailed.Code()}}
}

// FlagFailure puts the [Record.FailureFlags] on the outputs, once.
func (r *Record) FlagFailure() {
	if flags := r.FailureFlags(); flags != nil {
		for i := range r.Outputs {
			r.Outputs[i].Flags = r.Outputs[i].Flags.Union(flags)
		}
	}
}

// whatFailed describes the failure as `failed: Check "plausible" failed (Too many)`.
func (r *Record) whatFailed() string {
	if r.Outcome == Interrupted {
		return "was interrupted, and failed to finish"
	}
	var faults []string
	for _, d := range r.Diagnostics.Errors() {
		fault := d.Summary
		if !strings.Contains(strings.ToLower(d.Summary), strings.ToLower(d.Context)) {
			fault += " in " + d.Context
		}
		firstLine, _, _ := strings.Cut(d.Detail, "\n")
		fault += words.Enclose(" (", strings.TrimSuffix(firstLine, "."), ")")
		faults = append(faults, fault)
	}
	return "failed" + words.Enclose(": ", words.List(faults, 5), "")
}
