package unpack

import "github.com/pecten-engine/pecten/internal/finding"

var (
	cannotUnpack = finding.NewError(finding.Doc{
		Code:    "unpack.failed",
		Summary: "Cannot unpack the archive",
		Meaning: "The folder is not new or empty, or one of the archive's files cannot be written there. Some names that Linux " +
			"allows are not possible on Windows. Pecten leaves the folder as it was.",
		Remedy: "Name a new folder that you may write to. If a name is the cause, import the archive, and use `pecten show FILE` " +
			"or `pecten run --from RUN`, which need no file names.",
	})
	notInPlace = finding.NewWarning(finding.Doc{
		Code:    "unpack.file-not-in-place",
		Summary: "File is not where the pipeline reads it",
		Subject: "the path",
		Meaning: "`unpack` writes only inside the folder that you name, and edits no file. A file with an absolute path is " +
			"therefore put below absolute-paths, and the pipeline still reads that path on your machine. A file in a folder " +
			"named .git or .pecten is left out.",
		Remedy: "Change the path in the HCL, or in the variable that gives it, as the message says.",
	})
)
