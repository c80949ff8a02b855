package guard

import (
	"github.com/pecten-engine/pecten/internal/finding"
)

var (
	// RepeatedKey is also raised by the functions that make objects and columns.
	RepeatedKey = finding.NewError(finding.Doc{
		Code:    "language.repeated-key",
		Summary: "Key is given twice",
		Meaning: "An object or a table would have the same key twice, with different values, and one of the values would be lost. try " +
			"does not catch this error.",
		Remedy: "Remove or rename one of the keys. To match several values in a filter, put them in a list.",
	})
	redundantKey = finding.NewWarning(finding.Doc{
		Code:    "language.redundant-key",
		Summary: "Key is given twice with the same value",
		Subject: "the argument or the local",
		Meaning: "An object has the same key twice. The values are equal, so nothing is lost, but one of the keys may have been meant as " +
			"another.",
		Remedy: "Remove one of the keys, or correct its name.",
	})
	hiddenError = finding.NewWarning(finding.Doc{
		Code:    "language.hidden-error",
		Summary: "try or can hides an error",
		Subject: "the argument or the local",
		Meaning: "try or can caught an error that looks like a mistake, such as a misspelt column, and not like an absent value. The " +
			"fallback is used in place of your data.",
		Remedy: "Correct the mistake. If the error is expected, test for its cause, as in contains(columns(t), \"cv\") ? a : b.",
	})
	// NeverTrue is also raised by the functions that filter a table.
	NeverTrue = finding.NewWarning(finding.Doc{
		Code:    "comparison.never-true",
		Summary: "Comparison is never true",
		Subject: "the argument or the local",
		Meaning: "A comparison or a filter cannot match, because the two sides are of different types or are written in different forms. " +
			"Rows that you meant to select or to remove are missed.",
		Remedy: "Write the value in the type and form of the cells that it is compared with.",
	})
	nearlyMatches = finding.NewWarning(finding.Doc{
		Code:    "comparison.near-miss",
		Summary: "Comparison misses a cell",
		Subject: "the argument or the local",
		Meaning: "A cell differs from the label that it is compared with only in case, spaces, leading zeros or the form of a date. They " +
			"count as different, although they probably mean the same.",
		Remedy: "Write the label as the file has it, or set replace on the input.",
	})
	divisionByZero = finding.NewWarning(finding.Doc{
		Code:    "expression.division-by-zero",
		Summary: "Division by zero",
		Subject: "the argument or the local",
		Meaning: "A divisor is zero. A division then gives an infinite number, which a comparison, min or max can hide.",
		Remedy:  "Correct the value, or test for it, as in x != 0 ? 1 / x : null.",
	})
)
