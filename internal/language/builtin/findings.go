package builtin

import "github.com/pecten-engine/pecten/internal/finding"

var (
	mergedKey = finding.NewWarning(finding.Doc{
		Code:    "comparison.merged-key",
		Summary: "Two keys are the same number",
		Subject: "the column",
		Meaning: "A column is used to group, join or select rows, and its file writes one number in several ways, such as 7.1 and " +
			"7.10. If these are different labels, their rows are wrongly treated as one group.",
		Remedy: "On the input, give the column the type \"text\" in types if they are different labels, or \"number\" if they are the " +
			"same.",
	})
	onlyForColumns = finding.NewError(finding.Doc{
		Code:    "expression.only-for-columns",
		Summary: "Only for columns",
		Meaning: "col, count, count_distinct, sd and weighted_mean work on the columns of a table, and have no meaning elsewhere.",
		Remedy:  "Use the function inside summarise, mutate or filter. To count the items of a list, use length.",
	})
)
