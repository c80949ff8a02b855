package cli

import "github.com/pecten-engine/pecten/internal/finding"

var (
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
)
