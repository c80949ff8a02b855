package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
	"github.com/pecten-engine/pecten/internal/words"
)

// Drift warns of what a replay could not take from the run that it replays: the
// build, and the programs with all that they found on their machine.
func Drift(then, now *store.Record) (warnings graph.Diagnostics) {
	kinds, programs := drifted(then, now)
	detail := "The code of its kinds is the same, but the language's may not be."
	if kinds != nil {
		detail = "The code of " + words.List(kinds, 10) + " is different, so the numbers may be."
	}
	warnings = OtherBuild(then, now.Build, detail)
	if programs != nil {
		warnings = append(warnings, graph.Diagnostic{
			Severity: graph.Warning, Summary: "Replayed with another program",
			Detail: fmt.Sprintf("These are not as in run %s, so the numbers may differ: %s.", then.ID, words.List(programs, 10)),
		})
	}
	return warnings
}

// drifted lists the kinds whose code differs between two runs of one pipeline, and what differs in its programs.
func drifted(then, now *store.Record) (kinds, programs []string) {
	for address, pair := range pairs(then.Stages, now.Stages, func(s *store.Stage) string { return s.Address }) {
		old, s := pair[0], pair[1]
		if old == nil || s == nil || old.Key == "" || s.Key == "" {
			continue
		}
		if cmp.Or(old.Code, then.Build.Digest) != cmp.Or(s.Code, now.Build.Digest) {
			kinds = append(kinds, s.Kind)
		}
		for _, change := range programChanges(old, s) {
			programs = append(programs, address+": "+change)
		}
	}
	slices.Sort(kinds)
	return slices.Compact(kinds), programs
}

// driftStep names why two runs of one pipeline gave other numbers.
func driftStep(then, now *store.Record, when string) Step {
	kinds, causes := drifted(then, now)
	for address, pair := range pairs(then.Stages, now.Stages, func(s *store.Stage) string { return s.Address }) {
		if a, b := pair[0], pair[1]; a != nil && b != nil && a.Key == b.Key && programChanges(a, b) == nil && otherResults(a, b) {
			causes = append(causes, address+": other results from the same arguments")
		}
	}
	step := Step{Change: "Pecten's code or a program, " + when}
	if kinds != nil {
		step.Detail = "the code of " + words.List(kinds, 5) + " differs"
	}
	if causes != nil {
		if then.Build.Digest != now.Build.Digest {
			causes = append(causes, "Pecten's code")
		}
		step.Change = strings.Join(causes, " + ") + ", " + when
	}
	return step
}

// OtherBuild warns if a run is replayed by a build that did not make it.
func OtherBuild(then *store.Record, now build.Info, consequence string) graph.Diagnostics {
	if then.Build.Digest == now.Digest {
		return nil
	}
	name := func(b build.Info) string {
		return fmt.Sprintf("%s (code %s, %s %s)", b.Version, b.Digest.Short(), b.Go, b.Platform)
	}
	return graph.Diagnostics{{
		Severity: graph.Warning, Summary: "Replayed under another build",
		Detail: fmt.Sprintf("Run %s was made by Pecten %s, and this is %s. %s", then.ID, name(then.Build), name(now), consequence),
	}}
}

var programHash = words.Pattern(`\bprogram:[0-9a-f]{64}`)

func programChanges(then, now *store.Stage) (changes []string) {
	for _, c := range graph.CompareArguments(then.Arguments, now.Arguments) {
		switch {
		case programHash().FindString(c.Old) != programHash().FindString(c.New):
			changes = append(changes, c.String())
		case strings.HasPrefix(c.Name, foreign.Found) && then.Code != "" && now.Code != "": // a record without a code has no such lines
			changes = append(changes, c.String())
		}
	}
	var paths []string
	for path, hash := range then.Watched {
		if now.Watched[path] != hash && now.Watched[path] != "" {
			paths = append(paths, path+" changed")
		}
	}
	slices.Sort(paths)
	return append(changes, paths...)
}
