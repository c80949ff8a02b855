package recorder

import "github.com/pecten-engine/pecten/internal/finding"

var (
	otherCase = finding.NewWarning(finding.Doc{
		Code:    "file.other-case",
		Summary: "Path differs from the file in case",
		Subject: "the path",
		Meaning: "The path has other upper and lower case than the file or folder. Windows and macOS find it anyway, but Linux " +
			"does not, so the pipeline will fail for a colleague or on a cluster.",
		Remedy: "Write the path as the message gives it.",
	})
)
