package language

import "github.com/pecten-engine/pecten/internal/finding"

var (
	declaredTwice = finding.NewError(finding.Doc{
		Code:    "language.declared-twice",
		Summary: "Declared twice",
		Meaning: "Two blocks or locals have the same name. All the *.hcl files of a folder form one pipeline, so the other one may " +
			"be in another file, such as a copy.",
		Remedy: "Rename or remove one of them.",
	})
	cycle = finding.NewError(finding.Doc{
		Code:    "language.cycle",
		Summary: "Cycle",
		Meaning: "Some values depend on one another, so none of them can be computed first.",
		Remedy:  "Remove one of the references that the message lists.",
	})
	noPipeline = finding.NewError(finding.Doc{
		Code:    "language.no-pipeline",
		Summary: "No pipeline",
		Meaning: "A pipeline or a module is a folder of *.hcl files, and this folder has none.",
		Remedy:  "Name the right folder. `pecten init` starts a pipeline from an example.",
	})
	wrongModuleSource = finding.NewError(finding.Doc{
		Code:    "module.wrong-source",
		Summary: "Module cannot be loaded",
		Meaning: "The source of a module must be a local folder that is written out in quotes. It must not lead back to the module " +
			"itself.",
		Remedy: "Correct source. A relative path starts at the folder of the file that contains the module block.",
	})
	inputMissing = finding.NewError(finding.Doc{
		Code:    "input.missing",
		Summary: "Input is missing",
		Meaning: "No file matches the path of an input. A relative path starts at the folder of the pipeline, and not at the " +
			"folder in which you run Pecten.",
		Remedy: "Correct the path, or put the file there.",
	})
	inputChanged = finding.NewError(finding.Doc{
		Code:    "input.changed",
		Summary: "Input has changed",
		Meaning: "The file does not have the SHA-256 hash that the pipeline records for it. So it is not the file for which the " +
			"pipeline was written.",
		Remedy: "Restore the file. If the change is intended, update the hash.",
	})
	notFetched = finding.NewError(finding.Doc{
		Code:    "input.not-fetched",
		Summary: "Input is not fetched",
		Meaning: "A remote block lists files that are not in their folder yet. A run never downloads anything by itself.",
		Remedy:  "Run `pecten fetch` with the same folder and variables.",
	})
	missedFiles = finding.NewWarning(finding.Doc{
		Code:    "input.missed-files",
		Summary: "Pattern misses some files",
		Meaning: "Some files would match the pattern if upper and lower case were the same, as with TOWS.CSV for *.csv. They were " +
			"not read, so their rows are missing from the table.",
		Remedy: "Rename the files, or use the pattern that the message gives. If they should not be read, move them to another " +
			"folder.",
	})
	checkFailed = finding.NewError(finding.Doc{
		Code:    "check.failed",
		Summary: "Check failed",
		Meaning: "The condition of a check block in the pipeline is false. The run is recorded as failed.",
		Remedy: "Read the message of the check, which the author of the pipeline wrote. Correct the data or the settings, or " +
			"change the check.",
	})
	checkWarns = finding.NewWarning(finding.Doc{
		Code:    "check.warning",
		Summary: "Check gives a warning",
		Subject: "the name of the check",
		Meaning: "The condition of a check block with severity = \"warning\" is false.",
		Remedy: "Read the message of the check, which the author of the pipeline wrote. Correct the data or the settings, " +
			"or give a reason in the accept of the check.",
	})
)

var unreportable = finding.NewError(finding.Doc{
	Code:    "output.not-reportable",
	Summary: "Value cannot be reported",
	Meaning: "An output must be one table, or else finite numbers, text and truth values, or lists and objects of those. Other " +
		"values cannot be stored with the run.",
	Remedy: "If a number is infinite, look for a division by zero. Give each table an output of its own, or combine the tables with " +
		"concat.",
})
