package schema

import "github.com/pecten-engine/pecten/internal/finding"

var newestRows = finding.NewWarning(finding.Doc{
	Code:    "table.newest-rows-unused",
	Summary: "Newest data are left out",
	Subject: "the last year of the data",
	Meaning: "A table has rows for years after the last year of the results, so these rows have no effect. The usual case is a " +
		"survey that is later than the last catch. The newest data often matter most for the present state of the stock. " +
		"There is no warning if last_year ends the stage before the data that it needs do.",
	Remedy: "To use the rows, extend the other tables to that year, for example with a provisional catch, and raise last_year if it " +
		"is set. If they should not count, remove them with filter.",
})

var (
	misspeltColumn = finding.NewError(finding.Doc{
		Code:    "table.misspelt-column",
		Summary: "Column may be misspelt",
		Meaning: "A file has a column that the stage does not read, and its name is one typing mistake away from an optional column " +
			"that is absent. The stage would go on without these values.",
		Remedy: "Correct the name in the file, or with columns on the input. If it is another quantity, leave it out with select.",
	})
	unusableResult = finding.NewError(finding.Doc{
		Code:    "stage.unusable-result",
		Summary: "Result is not usable",
		Meaning: "A stage gave a result that cannot be stored, usually because a number is infinite or undefined (NaN). Pecten does " +
			"not pass such a number on.",
		Remedy: "Check the data and the arguments for extreme values and wrong units. If they are sound, report the fault to the " +
			"author of the kind.",
	})
)

// NotOneRow is raised where a table is decoded into one struct.
var NotOneRow = finding.NewError(finding.Doc{
	Code:    "argument.not-one-row",
	Summary: "Not one row",
	Meaning: "An argument takes one set of named values, as an object or as a table of one row. The table has no row, or several.",
	Remedy:  "Select one row with where or filter.",
})
