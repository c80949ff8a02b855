package tableop

import "github.com/pecten-engine/pecten/internal/finding"

var (
	notFinite = finding.NewError(finding.Doc{
		Code:    "expression.not-finite",
		Summary: "Result is not a finite number",
		Meaning: "A computed column has no finite value in some row, as after a division by zero or the logarithm of zero.",
		Remedy:  "Correct the data, or say what such rows get, as in x > 0 ? 1 / x : null.",
	})
	notACondition = finding.NewError(finding.Doc{
		Code:    "expression.not-a-condition",
		Summary: "Not a condition",
		Meaning: "A number or a text is used where true or false is needed. Pecten does not take 0 as false or 1 as true.",
		Remedy:  "Write a comparison, such as x > 0 or sex == \"F\".",
	})
	mixedTimes = finding.NewError(finding.Doc{
		Code:    "comparison.mixed-times",
		Summary: "Times cannot be compared",
		Meaning: "Only one of two times has a date, or only one has a time zone. The time between them is therefore not known.",
		Remedy:  "Give both the same form. substr(x, 0, 10) gives the date alone.",
	})
	cannotMatch = finding.NewError(finding.Doc{
		Code:    "comparison.cannot-match",
		Summary: "Value is not written as the column is",
		Meaning: "A column is compared with a value that is written in another form than its cells, such as \"1\" for \"01\", or a day " +
			"for a date with a time. The rows that you mean would not match.",
		Remedy: "Write the value in the form that the message shows.",
	})
	emptyInFilter = finding.NewError(finding.Doc{
		Code:    "filter.empty-cell",
		Summary: "Empty cell in a filtered column",
		Meaning: "A filter cannot tell whether to keep a row, because the cell that it tests is empty. If the row were dropped, a total " +
			"could be too small without any sign of it.",
		Remedy: "Fill in the cell, or say what happens to such rows: test x != null in filter, or remove them first with where_not(t, { " +
			"x = null }).",
	})
	joinNoMatch = finding.NewError(finding.Doc{
		Code:    "join.no-match",
		Summary: "Join has no match",
		Meaning: "A row of the left table has a key that the right table does not have. join never drops a row.",
		Remedy: "Add the row to the right table, or remove it from the left table with filter or semi_join. left_join keeps the row and " +
			"gives it nulls.",
	})
	emptyKeysMatch = finding.NewWarning(finding.Doc{
		Code:    "table.empty-keys-match",
		Summary: "Empty keys count as equal",
		Subject: "the column",
		Meaning: "A join or a grouping treats two empty cells of a key as the same label. Rows that only have a missing value in common " +
			"are then matched or added together. The column upper is not checked, because there an empty cell marks the plus group.",
		Remedy: "Fill in the cells, or remove such rows first with where_not(t, { key = null }). If the rows belong together, give them " +
			"a label, as in mutate(t, { key = coalesce(key, \"other\") }).",
	})
	// NumberMatchesLabels is also raised by comparisons of single values.
	NumberMatchesLabels = finding.NewWarning(finding.Doc{
		Code:    "comparison.number-for-label",
		Summary: "Number matches more than one label",
		Subject: "the column, or else the argument",
		Meaning: "Labels such as \"7.1\" and \"7.10\" are different, but they are the same number. A comparison with the number 7.1 or " +
			"7.10 matches both.",
		Remedy: "Write the label in quotes.",
	})
)
