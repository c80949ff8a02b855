package finding

// These stand for the messages of an outside kind, which need not have codes.
var (
	StageWarning = NewWarning(Doc{
		Code:    "stage.warning",
		Summary: "Stage gives a warning",
		Meaning: "A kind that is not part of Pecten gave a warning without a code of its own. The warnings that an earlier release " +
			"stored also have this code.",
		Remedy: "Follow the advice in the message, or ask the author of the kind.",
	})
	StageFlag = NewWarning(Doc{
		Code:    "stage.flag",
		Summary: "Stage flags its results",
		Meaning: "A kind that is not part of Pecten doubts its results, and gave no code of its own. Every number that depends on the " +
			"stage carries the flag. The flags that an earlier release stored also have this code.",
		Remedy: "Follow the advice in the message before you use the numbers.",
	})
	StageInvalid = NewError(Doc{
		Code:    "stage.invalid",
		Summary: "Stage refuses its arguments",
		Meaning: "A kind that is not part of Pecten refused its arguments or data, and gave no code of its own.",
		Remedy:  "Correct the argument that the message points to.",
	})
	StageFailed = NewError(Doc{
		Code:    "stage.failed",
		Summary: "Stage failed",
		Meaning: "A stage stopped without a result, for a reason that has no code of its own. The stages that depend on it are " +
			"skipped.",
		Remedy: "Read the reason in the message. The stages that finished are cached, so the next run starts from this one.",
	})
)

// These are about the argument accept.
var (
	UnusedAcceptance = NewWarning(Doc{
		Code:    "accept.unused",
		Summary: "Nothing to accept",
		Subject: "the key",
		Meaning: "A key of accept matches no finding of its block. Either it is misspelt, or the finding no longer occurs. " +
			"If it stays, it will hide a later finding that nobody has looked at. This warning cannot be accepted.",
		Remedy: "Correct the key, or remove it. The key is shown in square brackets after the heading of the finding.",
	})
	ReasonWithoutWords = NewWarning(Doc{
		Code:    "accept.no-reason",
		Summary: "Reason is not in words",
		Subject: "the key",
		Meaning: "A key of accept has true, false or a number in place of a reason, so a reviewer cannot judge it. With false, the " +
			"finding is not accepted. This warning cannot be accepted.",
		Remedy: "Write why the results can be used in spite of the finding, or remove the key.",
	})
	WrongAcceptance = NewError(Doc{
		Code:    "accept.invalid",
		Summary: "Finding cannot be accepted",
		Meaning: "A key of accept has no reason, or names an error. Only warnings and flags can be accepted, and the " +
			"reason is kept with the run so that a reviewer can judge it.",
		Remedy: "Write why the results can be used in spite of the finding. For an error, remove the key and fix the cause.",
	})
)

// These are about the arguments of a block or a function.
var (
	UnusedArgument = NewWarning(Doc{
		Code:    "argument.unused",
		Summary: "Argument has no effect",
		Subject: "the argument",
		Meaning: "You gave an argument that is not used with the other settings. The results are the same as without it, which may " +
			"not be what you expect.",
		Remedy: "Remove the argument, or change the setting that the message names so that it is used.",
	})
	PercentCV = NewWarning(Doc{
		Code:    "argument.cv-as-percent",
		Summary: "CV looks like a percentage",
		Subject: "the series or the argument",
		Meaning: "A coefficient of variation (CV) is above 2. Such a CV is rare in real data, and " +
			"gives the series or the prior almost no weight. It is probably a percentage or a standard error.",
		Remedy: "Give the CV as a fraction: the standard error divided by the value, such as 0.2 for 20%. If you mean to give the " +
			"value almost no weight, accept the finding.",
	})
	MissingArgument = NewError(Doc{
		Code:    "argument.missing",
		Summary: "Missing argument",
		Meaning: "A value is needed and has no default. Some arguments are needed only with certain settings or data.",
		Remedy:  "Give the argument. `pecten describe KIND` lists the arguments of a kind.",
	})
	ConflictingArguments = NewError(Doc{
		Code:    "argument.conflict",
		Summary: "Arguments conflict",
		Meaning: "Two settings contradict each other, one thing is given in two ways, or an argument does not apply with the others. " +
			"Pecten does not guess which you mean.",
		Remedy: "Remove or change one of the arguments that the message names.",
	})
	OutOfRange = NewError(Doc{
		Code:    "argument.out-of-range",
		Summary: "Value out of range",
		Meaning: "A value is outside the limits of its argument, or is not one of its choices.",
		Remedy:  "Give a value within the limits in the message. If the value is far outside them, check its unit.",
	})
	WrongType = NewError(Doc{
		Code:    "argument.wrong-type",
		Summary: "Wrong type",
		Meaning: "A value is of another type than is needed, such as text in place of a number or a list in place of a table.",
		Remedy:  "Give a value of the type that the message names.",
	})
	NoMatch = NewError(Doc{
		Code:    "argument.no-match",
		Summary: "Name matches nothing",
		Meaning: "An argument names a survey, region, year, parameter or similar thing that does not exist in the data or the model.",
		Remedy:  "Use one of the names that the message lists. Names are case-sensitive.",
	})
	RepeatedName = NewError(Doc{
		Code:    "argument.repeated-name",
		Summary: "Name is not unique",
		Meaning: "Two things have the same name, or a name is reserved for another use. Their results could not be told apart.",
		Remedy:  "Rename one of them, or remove the repeat.",
	})
	WrongModel = NewError(Doc{
		Code:    "argument.wrong-model",
		Summary: "Wrong kind of model",
		Meaning: "The stage was given the model of a kind that it cannot work with, or a model that lacks what it needs.",
		Remedy:  "Give the model of one of the kinds that the message names.",
	})
	FunctionFailed = NewError(Doc{
		Code:    "function.failed",
		Summary: "Function cannot take these values",
		Meaning: "A function or an operator was given a value that it has no result for, such as the logarithm of zero, " +
			"an empty list, or a null.",
		Remedy: "Correct the value that the message names. If it is expected, test for it, as in x > 0 ? log(x) : null.",
	})
	WrongUnit = NewError(Doc{
		Code:    "unit.wrong",
		Summary: "Wrong unit",
		Meaning: "A value has another unit than the one that is needed. Pecten never converts a unit by itself. try does not catch " +
			"this error.",
		Remedy: "Convert the value with convert(x, \"from\", \"to\"). If the stated unit is the mistake, correct it on the input.",
	})
	TooLarge = NewError(Doc{
		Code:    "limit.too-large",
		Summary: "Too large",
		Meaning: "The work would need more memory or time than Pecten allows for one value, file or stage. This usually comes from a " +
			"mistake in a count, a range or a step. try does not catch this error.",
		Remedy: "Reduce the size that the message names, or split the work. docs/limits.md lists the limits.",
	})
)

// These are about the columns and rows of a table.
var (
	UnusedColumn = NewWarning(Doc{
		Code:    "table.unused-column",
		Summary: "Column is not used",
		Subject: "the column",
		Meaning: "The stage does not read a column that looks as if it was meant for it. The results are the same as without that " +
			"column.",
		Remedy: "Rename the column or set the argument that the message names, so that it is read. If it should not be read, leave " +
			"it out with select.",
	})
	UnusedRows = NewWarning(Doc{
		Code:    "table.unused-rows",
		Summary: "Rows are left out",
		Subject: "the table, or the group of rows",
		Meaning: "Some rows that you gave do not count in the results, for the reason in the message.",
		Remedy:  "Correct the rows or the setting that excludes them. If they should not count, remove them with filter.",
	})
	MissingColumn = NewError(Doc{
		Code:    "table.missing-column",
		Summary: "Missing column",
		Meaning: "A table does not have a column that is needed.",
		Remedy:  "Rename the column that has these values, with columns on the input or with rename, or add it with mutate.",
	})
	BadCell = NewError(Doc{
		Code:    "table.bad-value",
		Summary: "Bad value in a table",
		Meaning: "A cell is empty, is of the wrong type, or has a value that cannot be right. Pecten does not skip such a row or take " +
			"it as zero.",
		Remedy: "Correct the cell at the place in the message, or remove its row with filter. If the value is a code for missing " +
			"data, list it in missing on the input.",
	})
	RepeatedRow = NewError(Doc{
		Code:    "table.repeated-row",
		Summary: "Row is given twice",
		Meaning: "Two rows have the same key, such as the same year or tow, where one row is needed. Often the table has several " +
			"regions, species or runs.",
		Remedy: "Remove the repeat, select one group with where, or combine the rows with summarise.",
	})
	MissingRow = NewError(Doc{
		Code:    "table.missing-row",
		Summary: "Row is missing",
		Meaning: "A table has no row for a year, area or other key that the stage needs. A missing row is not taken as zero.",
		Remedy:  "Add the row, with a zero if that is the true value. Also check that the key is spelt alike in all tables.",
	})
	NoRows = NewError(Doc{
		Code:    "table.no-rows",
		Summary: "No data to use",
		Meaning: "A table is empty, or none of its rows can be used.",
		Remedy:  "Check the filters that lead to this table. `pecten show` prints a table as it was read.",
	})
	InconsistentRows = NewError(Doc{
		Code:    "table.inconsistent",
		Summary: "Data contradict each other",
		Meaning: "Values that must agree do not: for example, a part is larger than its total, or shares do not add up to 1.",
		Remedy:  "Correct the rows that the message names.",
	})
	NearLabels = NewError(Doc{
		Code:    "table.near-labels",
		Summary: "Labels differ only in case or space",
		Meaning: "Two labels, such as \"MA\" and \"ma\", would count as different groups although they probably mean the same. try does " +
			"not catch this error.",
		Remedy: "Spell them alike in the file, or set replace on the input.",
	})
	NoSuchRow = NewError(Doc{
		Code:    "lookup.no-row",
		Summary: "No such row",
		Meaning: "No row of the table has the key that was asked for.",
		Remedy:  "Check the key. If the row may be absent, give a fallback with try.",
	})
	SeveralRows = NewError(Doc{
		Code:    "lookup.several-rows",
		Summary: "More than one row",
		Meaning: "Several rows of the table have the key that was asked for, so the value is ambiguous. try does not catch this " +
			"error.",
		Remedy: "Add to the key until it selects one row, or combine the rows with summarise.",
	})
	EmptyCell = NewError(Doc{
		Code:    "lookup.empty-cell",
		Summary: "Cell is empty",
		Meaning: "A value is needed, but the cell is empty. A missing value is not taken as zero.",
		Remedy:  "Fill in the cell, remove its row with filter, or give a value for empty cells with coalesce.",
	})
	JoinTwoMatches = NewError(Doc{
		Code:    "join.two-matches",
		Summary: "Join has two matches",
		Meaning: "A row of the left table matches several rows of the right table, so it would be counted more than once. try does " +
			"not catch this error.",
		Remedy: "Add a column to the keys, or reduce the right table to one row for each key with summarise.",
	})
)

// These are about the source of a pipeline.
var (
	UnknownName = NewError(Doc{
		Code:    "language.unknown-name",
		Summary: "Unknown name",
		Meaning: "The pipeline refers to a variable, local, input, stage, module or kind that is not declared. try does not catch " +
			"this error.",
		Remedy: "Correct the name, or declare it. A reference starts with var., local., input., stage. or module., and text needs " +
			"quotes.",
	})
	UnknownArgument = NewError(Doc{
		Code:    "argument.unknown",
		Summary: "Unknown argument",
		Meaning: "A block or an object has an argument or a nested block that it does not take. Pecten refuses it, because a " +
			"misspelt setting would otherwise be ignored.",
		Remedy: "Correct the name, or remove it. `pecten describe KIND` lists the arguments of a kind.",
	})
	WrongBlock = NewError(Doc{
		Code:    "language.wrong-block",
		Summary: "Block is written wrongly",
		Meaning: "A block has the wrong labels, is in the wrong place, or is written as an argument. A block has no equals sign, " +
			"as in survey \"dredge\" { … }, and an argument has one.",
		Remedy: "Write it as the message shows. docs/language.md describes each block.",
	})
	NotKnownYet = NewError(Doc{
		Code:    "language.not-known-yet",
		Summary: "Setting is needed before its value is known",
		Meaning: "Some settings decide which files are read or which stages exist, so Pecten needs them first. They cannot use the " +
			"result of a stage.",
		Remedy: "Take the value from a variable, a local or, where the message allows it, an input.",
	})
	Unreadable = NewError(Doc{
		Code:    "file.unreadable",
		Summary: "Cannot read the file",
		Meaning: "A file or a folder that the pipeline names does not exist, may not be read, or is too large.",
		Remedy: "Check the path and the permissions. A relative path starts at the folder of the pipeline, or of the module that " +
			"names it.",
	})
)

// These are about a command as a whole.
var (
	WrongUsage = NewError(Doc{
		Code:    "cli.wrong-usage",
		Summary: "Wrong usage",
		Meaning: "A command was given a flag or an argument that it does not take, or a value that it cannot use.",
		Remedy:  "Correct the command. `pecten COMMAND --help` lists its flags.",
	})
	UnknownAddress = NewError(Doc{
		Code:    "run.unknown-address",
		Summary: "Unknown address",
		Meaning: "No output, stage, input or table has this address in the pipeline or the run.",
		Remedy: "`pecten show` lists the tables of a run, and `pecten graph` the stages of a pipeline. Put an address with square " +
			"brackets in quotes for the shell.",
	})
	NoResults = NewError(Doc{
		Code:    "run.no-results",
		Summary: "Stage has no results",
		Meaning: "The stage failed, was skipped or was not among the targets in that run, so it has no tables.",
		Remedy:  "Run the pipeline again until the stage succeeds, or name another run with --run.",
	})
	SystemFailed = NewError(Doc{
		Code:    "system.failed",
		Summary: "Operation failed",
		Meaning: "The operating system or a stored file did not allow an operation. The message is the reason that was given.",
		Remedy:  "Check the permissions, the free disk space and the network drive. `pecten verify` checks the catalog.",
	})
	Defect = NewError(Doc{
		Code:    "system.defect",
		Summary: "Defect in the program",
		Meaning: "The code of Pecten or of a kind stopped unexpectedly. This is not your mistake, although unusual input may have " +
			"caused it.",
		Remedy: "Run the command again with --verbose, and report the log with the smallest pipeline that shows the error.",
	})
)
