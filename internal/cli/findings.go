package cli

import "github.com/pecten-engine/pecten/internal/finding"

var (
	apostropheAdded = finding.NewWarning(finding.Doc{
		Code:    "cli.apostrophe-added",
		Summary: "Text is changed for spreadsheets",
		Meaning: "A spreadsheet would take some text in this table for a formula, so the CSV has an apostrophe in front of it. " +
			"Numbers, and labels such as -9, are not changed.",
		Remedy: "If a program is to read the table, use --format arrow or --json, which change nothing.",
	})
	repeatedFlag = finding.NewWarning(finding.Doc{
		Code:    "cli.repeated-flag",
		Summary: "Flag is given twice",
		Subject: "the flag",
		Meaning: "A flag that takes one value was given two different values. Only the last one is used.",
		Remedy:  "Give the flag once.",
	})
	chartIsSVG = finding.NewWarning(finding.Doc{
		Code:    "cli.chart-is-svg",
		Summary: "The chart is SVG",
		Meaning: "--chart always writes SVG, and the name of the file suggests another format. Other programs may not open it.",
		Remedy:  "End the name in .svg.",
	})
	leftOutOfList = finding.NewWarning(finding.Doc{
		Code:    "catalog.unreadable-record",
		Summary: "Record is left out",
		Meaning: "A record or the file of labels in the catalog cannot be read, so the list leaves it out.",
		Remedy:  "Restore the file from a backup, or import the run again from its archive.",
	})
	notDownloaded = finding.NewError(finding.Doc{
		Code:    "fetch.failed",
		Summary: "Cannot fetch a file",
		Meaning: "A remote file could not be downloaded, or does not have the hash that is listed for it. The files that were " +
			"fetched are kept.",
		Remedy: "Check the URL and the network, and run `pecten fetch` again. If the server now has another version of the file, " +
			"update the checksums.",
	})
	gitFileKept = finding.NewWarning(finding.Doc{
		Code:    "cli.git-file-kept",
		Summary: "Settings for git were not written",
		Subject: "the file",
		Meaning: "`init` writes a .gitignore and a .gitattributes, but never changes one that is there. Without `* -text` in " +
			".gitattributes, git on Windows changes line ends. That breaks a sha256 and reruns every command stage.",
		Remedy: "Add the lines that the message gives.",
	})
)
