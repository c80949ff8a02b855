package audit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
	"github.com/pecten-engine/pecten/internal/words"
)

// Drift warns of what a replay could not take from the run that it replays:
// Pecten's code, and the external programs with all that they found on their machine.
func Drift(then, now *store.Record) graph.Diagnostics {
	warnings := OtherBuild(then, now.Build, "Pecten's code differs, so the numbers may differ too.")
	if programs := changedPrograms(then, now); programs != nil {
		f := otherProgram.Finding("These are not as in run %s, so the numbers may differ: %s.\nRestore them to repeat the run exactly.", then.ID, words.List(programs, 10))
		warnings = append(warnings, graph.WarningOf(f))
	}
	return warnings
}

// changedPrograms lists what differs in the external programs of two runs of one pipeline.
func changedPrograms(then, now *store.Record) (changes []string) {
	for address, stage := range stagePairs(then, now) {
		if !stage.inBoth() || stage.before.Key == "" || stage.after.Key == "" {
			continue
		}
		for _, change := range programChanges(stage.before, stage.after) {
			changes = append(changes, address+": "+change)
		}
	}
	return changes
}

// driftStep is the step of a bridge that says why two runs of one pipeline gave
// different numbers. when says at which end of the bridge it stands.
func driftStep(then, now *store.Record, when string) Step {
	codeDiffers := then.Build.Digest != now.Build.Digest
	causes := changedPrograms(then, now)
	for address, stage := range stagePairs(then, now) {
		if !stage.inBoth() {
			continue
		}
		// Within one build, a command may have its own key or that of an earlier release.
		isSameKey := stage.before.Key == stage.after.Key || (!codeDiffers && callOf(stage.before) == callOf(stage.after))
		isSameCall := isSameKey && programChanges(stage.before, stage.after) == nil
		if isSameCall && resultsDiffer(stage.before, stage.after) {
			causes = append(causes, address+": other results from the same arguments")
		}
	}
	switch {
	case causes == nil && codeDiffers:
		// A record does not show every change to a program, so the code is not the only suspect.
		return Step{Change: "Pecten's code or a program, " + when, Detail: "Pecten's code differs"}
	case causes == nil:
		return Step{Change: "An unknown cause, " + when}
	case codeDiffers:
		causes = append(causes, "Pecten's code")
	}
	return Step{Change: strings.Join(causes, " + ") + ", " + when}
}

// OtherBuild warns if a run is replayed by a build that did not make it.
func OtherBuild(then *store.Record, now build.Info, consequence string) graph.Diagnostics {
	if then.Build.Digest == now.Digest {
		return nil
	}
	name := func(b build.Info) string {
		return fmt.Sprintf("%s (code %s, %s %s)", b.Version, b.Digest.Short(), b.Go, b.Platform)
	}
	f := otherBuild.About(then.ID).Finding("Run %s was made by Pecten %s, and this is %s.\n%s", then.ID, name(then.Build), name(now), consequence)
	return graph.Diagnostics{graph.WarningOf(f)}
}

var programHash = words.Pattern(`\bprogram:[0-9a-f]{64}`)

// isFromFirstRelease reports whether release 83dbdec recorded a stage. That release
// wrote no code for a stage, did not store programs, and did not record what a
// program found on its machine.
func isFromFirstRelease(s *store.Stage) bool { return s.Code == "" }

// programChanges lists the differences in a stage's program, in what that program
// found on its machine, and in the files that were watched for it.
func programChanges(then, now *store.Stage) (changes []string) {
	bothRecordFinds := !isFromFirstRelease(then) && !isFromFirstRelease(now)
	for _, c := range graph.CompareArguments(then.Arguments, now.Arguments) {
		isOtherProgram := programHash().FindString(c.Old) != programHash().FindString(c.New)
		isOtherFind := bothRecordFinds && strings.HasPrefix(c.Name, foreign.Found)
		if isOtherProgram || isOtherFind {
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
