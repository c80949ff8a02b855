package diagnose

import "github.com/pecten-engine/pecten/internal/finding"

// These are the codes of the errors that the HCL library reports.
var (
	Syntax = finding.NewError(finding.Doc{
		Code:    "language.syntax",
		Summary: "Syntax error",
		Meaning: "The file is not valid HCL. Common causes are a missing quote, brace or comma, single quotes around text, or two " +
			"arguments on one line.",
		Remedy: "Correct the line in the message, or the line before it. docs/language.md shows the syntax.",
	})
	InvalidExpression = finding.NewError(finding.Doc{
		Code:    "language.invalid-expression",
		Summary: "Expression cannot be evaluated",
		Meaning: "An expression is well formed, but its values do not fit together. For example, a condition is null, the two " +
			"branches of a condition have different types, or a function has too few arguments.",
		Remedy: "Correct the expression as the message says. `pecten show local.NAME` prints the value of a local in the last " +
			"run.",
	})
	UnknownFunction = finding.NewError(finding.Doc{
		Code:    "language.unknown-function",
		Summary: "Unknown function",
		Meaning: "There is no function of this name. Many functions of R have another name here. try does not catch this error.",
		Remedy:  "Use the function that the message suggests. docs/language.md and docs/tables.md list the functions.",
	})
	NoSuchKey = finding.NewError(finding.Doc{
		Code:    "lookup.no-key",
		Summary: "No such key",
		Meaning: "A map or an object has no item of this name, a list has no item at this position, or the value is null. The " +
			"positions of a list start at 0.",
		Remedy: "Use one of the names that the message lists. If the item may be absent, give a fallback with try or lookup.",
	})
	TableAsObject = finding.NewError(finding.Doc{
		Code:    "lookup.table-as-object",
		Summary: "Table is used as an object",
		Meaning: "A dot or square brackets cannot select a column or a row of a table, as $ does in R.",
		Remedy:  "Write column(table, \"name\") for a column, or cell(table, \"name\", { year = 2013 }) for one value.",
	})
)
