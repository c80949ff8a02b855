package frame

import "github.com/pecten-engine/pecten/internal/finding"

var (
	notForColumns = finding.NewError(finding.Doc{
		Code:    "expression.not-for-columns",
		Summary: "Not for columns",
		Meaning: "Inside filter, mutate and summarise, a bare name is a column. Here a column is used in a place that takes only a " +
			"single value.",
		Remedy: "Follow the advice in the message. If the name is meant as a text, put it in quotes.",
	})
	notSummarised = finding.NewError(finding.Doc{
		Code:    "expression.not-summarised",
		Summary: "Column is not summarised",
		Meaning: "summarise gives one row for each group, but the expression uses a column that has a value for each row of the group.",
		Remedy:  "Put the column inside a summary such as sum or mean, or add it to the keys.",
	})
	wrongArgumentCount = finding.NewError(finding.Doc{
		Code:    "expression.argument-count",
		Summary: "Wrong number of arguments",
		Meaning: "A function of columns is given too few or too many arguments.",
		Remedy:  "Give the number of arguments that the message states. docs/tables.md lists the functions.",
	})
	unknownUnit = finding.NewError(finding.Doc{
		Code:    "unit.not-known",
		Summary: "Unit is not known",
		Meaning: "convert(x, \"to\") needs the present unit of x, and x has none. A number loses its unit when it is multiplied by a " +
			"conversion factor, or by a column without a unit.",
		Remedy: "Write convert(x, \"from\", \"to\"), or set units on the input.",
	})
)
