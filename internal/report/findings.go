package report

import "github.com/pecten-engine/pecten/internal/finding"

var (
	unusableFolder = finding.NewError(finding.Doc{
		Code:    "report.unusable-folder",
		Summary: "Cannot use the results folder",
		Meaning: "A run replaces its whole results folder. So Pecten refuses a folder that it cannot read, that contains files of " +
			"yours, or that contains the catalog.",
		Remedy: "Name a new or empty folder with --out.",
	})
	cannotWrite = finding.NewError(finding.Doc{
		Code:    "report.cannot-write",
		Summary: "Cannot write the results",
		Meaning: "The results folder could not be replaced, so it still shows an earlier run. The new run is safe in the catalog.",
		Remedy:  "Close any program that has one of its files open, or free some disk space. Then run again.",
	})
	noPicture = finding.NewError(finding.Doc{
		Code:    "report.no-picture",
		Summary: "Figure has no picture",
		Meaning: "The figure that you asked for has no rows to draw in that run, or it could not be drawn. The report leaves it out too.",
		Remedy:  "`pecten show --figure` lists the figures that the run has.",
	})
	notDrawn = finding.NewWarning(finding.Doc{
		Code:    "report.figure-not-drawn",
		Summary: "Figure was not drawn",
		Subject: "the file of the figure",
		Meaning: "A figure could not be drawn, usually because it would have too many panels or parts. The tables and numbers are " +
			"not affected.",
		Remedy: "Filter the table of the figure, or choose another column for its panels.",
	})
	fileInUse = finding.NewError(finding.Doc{
		Code:    "report.file-in-use",
		Summary: "A results file is open",
		Meaning: "Windows cannot replace the results folder while a program such as Excel has one of its files open. The whole " +
			"folder still shows the earlier run. The new run is safe in the catalog, and `pecten show` reads it.",
		Remedy: "Close the file that the message names, and run again. No stage is computed again. On a shared drive a colleague " +
			"may have it open; --out then writes to another folder.",
	})
	oldFolderLeft = finding.NewWarning(finding.Doc{
		Code:    "report.old-folder-left",
		Summary: "Old results were not removed",
		Meaning: "The results folder shows this run. Its earlier contents were moved to a hidden folder beside it, and could not " +
			"be deleted. They belong to another user, or one of the files is open.",
		Remedy: "Delete the hidden folder, or ask its owner to. Later runs try again, and do not depend on it.",
	})
)
