package store

import "github.com/pecten-engine/pecten/internal/finding"

var (
	unusableCatalog = finding.NewError(finding.Doc{
		Code:    "catalog.unusable",
		Summary: "Cannot use the catalog",
		Meaning: "The folder cannot be read, is not a catalog, or has a format that this release does not know. Pecten changed " +
			"nothing in it.",
		Remedy: "Give --catalog a catalog, or a new or empty folder. For a newer format, upgrade Pecten.",
	})
	cannotWrite = finding.NewError(finding.Doc{
		Code:    "catalog.cannot-write",
		Summary: "Cannot write to the catalog",
		Meaning: "The disk is full, or the folder may not be written. What the catalog contained before is intact.",
		Remedy: "Free some space, make the folder writable, or give another --catalog. `pecten gc` removes old runs. To share a " +
			"catalog, keep it in a folder that your group may write to.",
	})
	// Damaged is the code with which a command reports a [Damage].
	Damaged = finding.NewError(finding.Doc{
		Code:    "catalog.damaged",
		Summary: "Catalog or archive is damaged",
		Meaning: "A file in the catalog or the archive is missing, or its bytes do not match its hash. Pecten does not use it. " +
			"A file that `pecten export` did not write gives this error too.",
		Remedy: "Copy the archive again. For a catalog, run the pipeline again or import the run again, which repairs it.",
	})
	unreadableArchive = finding.NewError(finding.Doc{
		Code:    "catalog.unreadable-archive",
		Summary: "Cannot read the archive",
		Meaning: "The archive does not exist, or its folder cannot be read.",
		Remedy:  "Check the path.",
	})
	unknownRun = finding.NewError(finding.Doc{
		Code:    "run.unknown",
		Summary: "Unknown run",
		Meaning: "The catalog has no run, or the ID or label does not name exactly one of its runs.",
		Remedy:  "`pecten runs` lists the runs, and `pecten label` the labels. For another pipeline, give --dir or --catalog.",
	})
	labelRefused = finding.NewError(finding.Doc{
		Code:    "run.label-refused",
		Summary: "Label cannot be given",
		Meaning: "A locked label cannot move to another run, and only a run that succeeded can have a label.",
		Remedy:  "Choose another label or run, or first do `pecten label --unlock NAME`.",
	})
	labelMoved = finding.NewWarning(finding.Doc{
		Code:    "run.label-moved",
		Summary: "Label moved",
		Meaning: "A label names one run, so the run that had this label has lost it. gc may now remove that run.",
		Remedy:  "If that was not intended, move the label back with the command in the message. Lock a label to protect it.",
	})
	labelWithheld = finding.NewWarning(finding.Doc{
		Code:    "run.label-not-given",
		Summary: "Label not given",
		Meaning: "The run did not get its label, because it did not succeed or another run keeps that label.",
		Remedy:  "Give the run another label with `pecten label NAME --run ID`, if it succeeded.",
	})
	runFailed = finding.NewWarning(finding.Doc{
		Code:    "run.failed",
		Summary: "Run did not succeed",
		Meaning: "The run that you are reading had an error, failed a check or was interrupted. Its numbers may be incomplete or " +
			"wrong, and each carries a flag.",
		Remedy: "Fix the error and run again, or name another run with --run.",
	})
	otherPipeline = finding.NewWarning(finding.Doc{
		Code:    "run.other-pipeline",
		Summary: "Run is of another pipeline",
		Subject: "the ID of the run",
		Meaning: "The run was made in another folder that shares this catalog, or came from an archive, or is a replay of such a " +
			"run. A command takes it if it is the latest that there is for this folder, or has the label that you named. Its " +
			"numbers may be those of another stock.",
		Remedy: "Run this pipeline first, or name the other pipeline's folder with --dir. A run that you name by its ID gives no " +
			"warning.",
	})
	nameRemains = finding.NewWarning(finding.Doc{
		Code:    "catalog.name-in-archive",
		Summary: "Archive still names the user or host",
		Meaning: "`export --anonymous` leaves out the user and the host that the run recorded. It does not change the pipeline, " +
			"the data, the logs or the messages, and one of them contains such a name, perhaps in a path.",
		Remedy: "Use relative paths, and keep programs from printing their folder; in a batch file, start with `@echo off`. Then " +
			"run again, and export that run.",
	})
)
