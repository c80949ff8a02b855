package builtin

import "github.com/pecten-engine/pecten/internal/finding"

var (
	onlyForColumns = finding.NewError(finding.Doc{
		Code:    "expression.only-for-columns",
		Summary: "Only for columns",
		Meaning: "col, count, count_distinct, sd and weighted_mean work on the columns of a table, and have no meaning elsewhere.",
		Remedy:  "Use the function inside summarise, mutate or filter. To count the items of a list, use length.",
	})
)
