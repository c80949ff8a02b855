package lowestoft

import "github.com/pecten-engine/pecten/internal/finding"

var (
	unusedAttribute = finding.NewWarning(finding.Doc{
		Code:    "lowestoft.unused-attribute",
		Summary: "Weights or covariances in the file are not used",
		Subject: "the file and the attribute",
		Meaning: "SAM can keep R code in the comments of a data file, after a line such as #'@weight. It gives the observations weights, " +
			"covariances or another meaning. Pecten does not run that code, so its fit will differ from SAM's.",
		Remedy: "There is no way to give these to catch_at_age. If the fit without them serves your purpose, remove the lines or accept " +
			"the finding. To drop an observation, write NA.",
	})
	unreadNumbers = finding.NewWarning(finding.Doc{
		Code:    "lowestoft.unread-numbers",
		Summary: "File has more numbers than its header says",
		Subject: "the file, and rows or columns",
		Meaning: "The header's years, ages and layout decide how many numbers are read. The file has more rows or columns, which are " +
			"left out. Often a year or an age was added, and the header was not changed.",
		Remedy: "Correct the years, the ages or the layout in the header. If the numbers should not count, remove them or put # before " +
			"them.",
	})
	unevenRow = finding.NewWarning(finding.Doc{
		Code:    "lowestoft.uneven-row",
		Summary: "Row is longer or shorter than the first",
		Subject: "the file or survey",
		Meaning: "The rows of a table have different numbers of cells. A space inside a number, or a missing cell, would move the later " +
			"values to the wrong ages.",
		Remedy: "Check the row against its source. Write NA for a missing value, and put # before a remark.",
	})
	noEffort = finding.NewWarning(finding.Doc{
		Code:    "lowestoft.no-effort",
		Summary: "Survey has catches but no effort",
		Subject: "the survey and the year",
		Meaning: "The first number of a survey's row is its effort, which divides the others. It is zero, negative or NA, so the year " +
			"counts as missing although it has catches.",
		Remedy: "Give the effort, or 1 if the values are already an index.",
	})
	unreadFile = finding.NewWarning(finding.Doc{
		Code:    "lowestoft.unread-file",
		Summary: "File is not read",
		Subject: "the file",
		Meaning: "The folder has a .dat file whose name is not one that Pecten reads. If it has data for the assessment, such as the " +
			"weights of a survey, tags or another fleet, the results leave them out.",
		Remedy: "If the file is one of those that the message lists, rename it. Otherwise move it out of the folder, or accept the " +
			"finding.",
	})
	titleUnit = finding.NewWarning(finding.Doc{
		Code:    "lowestoft.title-unit",
		Summary: "Title names an unusual unit",
		Subject: "the file",
		Meaning: "In Lowestoft files the catch is taken to be in thousands and weights in kg, but the title of this file names " +
			"another unit. If the title is right, every number or biomass that comes from the file is wrong by the ratio of " +
			"the two units.",
		Remedy: "For the catch, set catch_unit on the stage and accept the finding. Convert weights to kg, and correct the title.",
	})
	noConfig = finding.NewWarning(finding.Doc{
		Code:    "sam-config.no-file",
		Summary: "Folder has no model.cfg",
		Meaning: "The folder has no settings from SAM, so the model has only the stage's arguments and their defaults. It may differ " +
			"from the model that was agreed for the stock.",
		Remedy: "Write the settings from R with saveConf(conf, \"model.cfg\"). If the stage's arguments give the whole model, remove this " +
			"input.",
	})
)

var (
	malformed = finding.NewError(finding.Doc{
		Code:    "lowestoft.malformed",
		Summary: "Not in the Lowestoft format",
		Meaning: "A Lowestoft file has a title, a line of codes, the first and last year, the first and last age, a layout, and then " +
			"rows of numbers. This file departs from that, or its rows do not match its header.",
		Remedy: "Correct the line that the message names. docs/methods/catch-at-age.md describes the files.",
	})
	whichFile = finding.NewError(finding.Doc{
		Code:    "lowestoft.which-file",
		Summary: "Cannot tell which file to read",
		Meaning: "The files of an age-structured assessment are known by the ends of their names, such as cn.dat or model.cfg. No file " +
			"has such a name, or several have the same one.",
		Remedy: "Rename or remove files as the message says, or give a path that selects the right ones.",
	})
	malformedConfig = finding.NewError(finding.Doc{
		Code:    "sam-config.malformed",
		Summary: "Not a model.cfg",
		Meaning: "In SAM's model.cfg each setting appears once, as a name such as $minAge followed by its values. This file is empty, " +
			"repeats a setting, or has values without a name.",
		Remedy: "Correct the line that the message names, or write the file again from R with saveConf.",
	})
)
