package audit

import "github.com/pecten-engine/pecten/internal/finding"

// These are about repeating a recorded run.
var (
	otherBuild = finding.NewWarning(finding.Doc{
		Code:    "replay.other-build",
		Summary: "Replayed under another build",
		Subject: "the run",
		Meaning: "The run was recorded by a build of Pecten with other code. A record stores the sources and the data, but not Pecten " +
			"itself, so the same pipeline may give other numbers now.",
		Remedy: "Use `pecten verify --recompute` to see whether any number differs. To repeat the run exactly, use the build that made it.",
	})
	otherProgram = finding.NewWarning(finding.Doc{
		Code:    "replay.other-program",
		Summary: "Replayed with another program",
		Meaning: "A command stage used another program, package or unstored file than it did in the recorded run. The same pipeline " +
			"may therefore give other numbers.",
		Remedy: "Use `pecten verify --recompute` to see whether any number differs. To repeat the run exactly, restore what the message names.",
	})
	commandNotAllowed = finding.NewError(finding.Doc{
		Code:    "replay.command-not-allowed",
		Summary: "Imported run contains a command",
		Meaning: "A command stage starts a program with your rights. In an imported run, the author of the archive chose that " +
			"program, so Pecten starts it only if you allow it.",
		Remedy: "Read the stage and its scripts with `pecten show`. If you trust them, add --allow-commands.",
	})
	wrongCache = finding.NewWarning(finding.Doc{
		Code:    "verify.wrong-cache",
		Summary: "Cached results are wrong",
		Subject: "the stage",
		Meaning: "A stage gave other results when it was computed again. Pecten could not mark the cached results as wrong, because " +
			"it cannot write to the catalog. Later runs would use them.",
		Remedy: "Make the catalog writable, and run the pipeline with --force for the stage.",
	})
)

// These are about a bridge.
var (
	notBridged = finding.NewError(finding.Doc{
		Code:    "bridge.not-a-number",
		Summary: "Output cannot be bridged",
		Meaning: "A bridge divides the change in a number among its causes. The output must be a number with the same unit in both " +
			"runs, and a number after every step between them.",
		Remedy: "Choose other outputs with --output. `pecten diff` compares outputs of any type.",
	})
	tooManySteps = finding.NewError(finding.Doc{
		Code:    "bridge.too-many-steps",
		Summary: "Too many changes to average",
		Meaning: "--order average runs the pipeline with every subset of the steps, so each further step doubles the work. It takes " +
			"up to eight steps, which is 256 runs.",
		Remedy: "Leave out --order. Or make a run with some of the changes, and bridge to that run and from it.",
	})
)
