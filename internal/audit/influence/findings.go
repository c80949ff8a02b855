package influence

import "github.com/pecten-engine/pecten/internal/finding"

var (
	notANumber = finding.NewError(finding.Doc{
		Code:    "influence.not-a-number",
		Summary: "Output is not a number",
		Meaning: "influence measures how far one number moves. A truth value counts as 1 or 0, but a text, a list or a table has no " +
			"single value to measure.",
		Remedy: "Add an output for the number that you want, for example with cell. Run the pipeline again, and name that output.",
	})
	notRepeated = finding.NewError(finding.Doc{
		Code:    "influence.not-repeated",
		Summary: "Run cannot be repeated",
		Meaning: "influence first repeats the recorded run, and that gave no number for the output. Pecten or an external program has " +
			"probably changed since the run.",
		Remedy: "Run the pipeline again, and fix any error that it reports.",
	})
)
