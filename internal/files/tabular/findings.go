package tabular

import "github.com/pecten-engine/pecten/internal/finding"

// These are about a file as a whole.
var (
	guessedEncoding = finding.NewWarning(finding.Doc{
		Code:    "input.guessed-encoding",
		Summary: "Encoding was guessed",
		Meaning: "The file is not Unicode and does not name its encoding. It was read as Windows-1252. If that is wrong, letters with " +
			"accents are wrong, and labels that contain them will not match.",
		Remedy: "Check a label with an accent in `pecten show`. Set encoding on the input, or save the file as UTF-8.",
	})
	wrongExtension = finding.NewWarning(finding.Doc{
		Code:    "input.wrong-extension",
		Summary: "File is not what its name says",
		Meaning: "The file has the extension of a binary format, but contains text. It was read as a table of text. A download may " +
			"have failed, or the file may have been saved with the wrong function.",
		Remedy: "Check the table with `pecten show`. If it is right, give the file an extension such as .csv.",
	})
	noRows = finding.NewWarning(finding.Doc{
		Code:    "input.no-rows",
		Summary: "File has no rows",
		Meaning: "A file without a header is empty, so it adds no rows to the table. A year or a region may be missing from the " +
			"results.",
		Remedy: "Restore the file's data, or remove the file.",
	})
	sameRows = finding.NewWarning(finding.Doc{
		Code:    "input.same-rows",
		Summary: "Two files have the same rows",
		Subject: "the second file",
		Meaning: "Two files of a pattern or an archive contain the same table. Both were read, so each row counts twice.",
		Remedy:  "Remove the copy, or change the pattern so that it does not match the copy.",
	})
	damagedFile = finding.NewError(finding.Doc{
		Code:    "input.damaged",
		Summary: "File is damaged or wrongly encoded",
		Meaning: "The file is damaged or incomplete, or is not in the encoding that was given.",
		Remedy:  "Copy, download or save the file again. If the message is about its encoding, correct encoding on the input.",
	})
	unsupportedFormat = finding.NewError(finding.Doc{
		Code:    "input.unsupported-format",
		Summary: "Format cannot be read as a table",
		Meaning: "Pecten recognises the file's format, but cannot read it as one table. Reading it as delimited text would give " +
			"meaningless rows.",
		Remedy: "Follow the advice in the message. A command stage can convert the file, so that the conversion is recorded with the " +
			"run. If a text file does contain a plain table, set range to its lines.",
	})
	emptyFile = finding.NewError(finding.Doc{
		Code:    "input.empty",
		Summary: "File is empty",
		Meaning: "The file, or the part of it that the settings select, has no cells.",
		Remedy:  "Check path, range and last_line. If a program wrote the file, check that it finished.",
	})
	whichTable = finding.NewError(finding.Doc{
		Code:    "input.which-table",
		Summary: "Table must be chosen",
		Meaning: "The file contains several sheets, tables or files, and the input does not name one that exists.",
		Remedy:  "Set sheet, table or member to one of the names in the message.",
	})
	differentColumns = finding.NewError(finding.Doc{
		Code:    "input.different-columns",
		Summary: "Files have different columns",
		Meaning: "The files of a pattern or an archive become one table, but their columns are not the same. A column may have been " +
			"renamed.",
		Remedy: "Set union = true, so that a column is null in the rows of a file that lacks it. Use columns to give two headers the " +
			"same name.",
	})
)

// These are about the header and the rows.
var (
	skippedTitles = finding.NewWarning(finding.Doc{
		Code:    "input.titles-skipped",
		Summary: "Lines above the header were skipped",
		Meaning: "The first lines do not look like part of the table, so they were taken as titles. If one of them is the header or " +
			"data, the table is wrong.",
		Remedy: "Set header_line to the line that has the names of the columns.",
	})
	headerLikeData = finding.NewWarning(finding.Doc{
		Code:    "input.header-like-data",
		Summary: "Header looks like data",
		Meaning: "The first row was taken as the names of the columns, but it looks like the other rows. If it is data, that row is " +
			"lost.",
		Remedy: "If the file has no header, set names. If it mixes spaces and tabs, set delimiter = \" \". If the row is the header, " +
			"set header_line.",
	})
	repeatedHeader = finding.NewWarning(finding.Doc{
		Code:    "input.repeated-header",
		Summary: "Header is repeated",
		Meaning: "The header appears again among the rows, and was skipped there. This happens when files are joined, and they may " +
			"overlap.",
		Remedy: "Check that no row appears twice. Then delete the repeated header, or read the original files with a pattern.",
	})
	commentLikeData = finding.NewWarning(finding.Doc{
		Code:    "input.comment-like-data",
		Summary: "Comment may be data",
		Meaning: "A line was skipped because it starts with # and does not fit the table. But it may be a row whose first label " +
			"starts with #.",
		Remedy: "If the line is data, put its first cell in quotes. If it is a comment, put a space after the #.",
	})
	rowLikeComment = finding.NewWarning(finding.Doc{
		Code:    "input.row-like-comment",
		Summary: "Row may be a comment",
		Meaning: "A line starts with #, but has a cell for each column, so it was read as data. If the # was meant to remove the row, " +
			"the row still counts in the results.",
		Remedy: "If the line is a comment, delete it. If it is data, put its first cell in quotes.",
	})
	footnoteRow = finding.NewWarning(finding.Doc{
		Code:    "input.footnote-row",
		Summary: "Last row may be a footnote",
		Meaning: "The last row has only one cell, which looks like a note. It was read as a row whose other cells are null.",
		Remedy:  "Set last_line to the last line of the table.",
	})
	totalRow = finding.NewWarning(finding.Doc{
		Code:    "input.total-row",
		Summary: "Last row may be a total",
		Meaning: "The last row is the sum or the mean of the rows above it. It was read as data, so a sum of the column would be too " +
			"large.",
		Remedy: "Set last_line to the last line of data.",
	})
	droppedRowNumbers = finding.NewWarning(finding.Doc{
		Code:    "input.row-numbers-dropped",
		Summary: "Unnamed first column was left out",
		Meaning: "The first column has no header and contains different whole numbers, like the row numbers that R and pandas write. " +
			"They may instead be stations or other labels.",
		Remedy: "To keep the column, give it a name with columns, as the message shows.",
	})
	otherRecordType = finding.NewWarning(finding.Doc{
		Code:    "input.other-record-type",
		Summary: "Rows of another record type were left out",
		Meaning: "Some rows are under the header of the chosen record type and have as many cells, but their first cell is different. " +
			"The type may be misspelt.",
		Remedy: "Correct the first cell of those rows in the file.",
	})
	noHeader = finding.NewError(finding.Doc{
		Code:    "input.no-header",
		Summary: "No header",
		Meaning: "The names of the columns were not found where they should be.",
		Remedy:  "Set header_line to the line that has the names. If the file has none, set names.",
	})
	wrongNames = finding.NewError(finding.Doc{
		Code:    "input.wrong-names",
		Summary: "Names do not fit the file",
		Meaning: "The setting names has another number of names than the file has columns, or the file has a header of its own.",
		Remedy:  "Give one name for each column. To replace the file's header, also set header_line.",
	})
	wrongRowWidth = finding.NewError(finding.Doc{
		Code:    "input.row-width",
		Summary: "Row does not fit the header",
		Meaning: "A row has more or fewer cells than the header, so its values could go into the wrong columns. Common causes are a " +
			"delimiter inside a cell, and a footnote.",
		Remedy: "Correct the row, or use the setting that the message names.",
	})
	severalTables = finding.NewError(finding.Doc{
		Code:    "input.several-tables",
		Summary: "File contains several tables",
		Meaning: "A second header appears below the first table. The rows under it may have other columns, or the same columns in " +
			"another order.",
		Remedy: "Read each table with its own input. Set header_line and last_line, or set table if the rows start with a record " +
			"type.",
	})
	openQuote = finding.NewError(finding.Doc{
		Code:    "input.open-quote",
		Summary: "Quote is not closed",
		Meaning: "A cell starts with a quote but does not end with one, so the end of the cell cannot be found.",
		Remedy:  "Close the quote. Write a quote inside a quoted cell twice.",
	})
)

// These are about the cells of a column.
var (
	guessedNull = finding.NewWarning(finding.Doc{
		Code:    "input.guessed-null",
		Summary: "Cells were read as null",
		Subject: "the column",
		Meaning: "Cells such as N/A, NULL or \".\" among numbers were read as missing values. So was NA among short labels, where it " +
			"may be a label such as North Atlantic.",
		Remedy: "List the text in missing to confirm. If it is a label, give the column the type \"text\" in types.",
	})
	dotAsCode = finding.NewWarning(finding.Doc{
		Code:    "input.dot-as-code",
		Summary: "A dot was read as a code",
		Subject: "the column",
		Meaning: "A column of codes contains \".\". SAS writes that for a missing number, but in the LngtCode of ICES it means " +
			"millimetres. The column was read as text.",
		Remedy: "Give the column the type \"text\" in types to confirm, or list \".\" in missing.",
	})
	codeAmongValues = finding.NewWarning(finding.Doc{
		Code:    "input.code-among-values",
		Summary: "Code for missing data may be a real value",
		Subject: "the column and the code",
		Meaning: "A code in missing applies to all columns, and is within 10% of other values in this one. For example, -9 may be a " +
			"real longitude.",
		Remedy: "Give missing by column, with an empty list for a column in which the code is a real value.",
	})
	labelAsNumber = finding.NewWarning(finding.Doc{
		Code:    "input.label-as-number",
		Summary: "Label may have been read as a number",
		Subject: "the column",
		Meaning: "A cell such as 37E5 was read as 37 × 10⁵. It may instead be an ICES rectangle.",
		Remedy:  "Give the column the type \"text\" or \"number\" in types.",
	})
	mergedLabels = finding.NewWarning(finding.Doc{
		Code:    "input.merged-labels",
		Summary: "Two labels may have become one",
		Subject: "the column",
		Meaning: "The column seems to contain labels, and two of them are the same number, such as 7.1 and 7.10, or 1e3 and 1000. " +
			"Their rows would be grouped, joined and filtered as one.",
		Remedy: "Give the column the type \"text\" in types if they are different labels, or \"number\" if they are the same.",
	})
	guessedThousands = finding.NewWarning(finding.Doc{
		Code:    "input.guessed-thousands",
		Summary: "Commas were read as thousands separators",
		Subject: "the column",
		Meaning: "Cells such as 1,234 were read as 1234. If the comma is a decimal mark, they are 1,000 times too large.",
		Remedy:  "Set decimal = \".\" to confirm, or decimal = \",\".",
	})
	unitInCells = finding.NewWarning(finding.Doc{
		Code:    "input.unit-in-cells",
		Summary: "Numbers with a unit were read as text",
		Subject: "the column",
		Meaning: "Cells such as \"17.7 g\" have a unit after the number. The column was read as text, because such cells can be labels, " +
			"like a mesh of \"100 mm\". Text cannot be summed, and sorts differently from numbers.",
		Remedy: "Give the column the type \"number\" in types. The cells then become numbers, and their unit becomes the column's " +
			"unit. Give it the type \"text\" if they are labels.",
	})
	shortYears = finding.NewWarning(finding.Doc{
		Code:    "input.two-digit-years",
		Summary: "Years have two digits",
		Subject: "the column",
		Meaning: "Years with two digits were read as 1969 to 2068. An earlier date is then 100 years too late.",
		Remedy:  "Write the years in full, or set date_order to confirm.",
	})
	unclearDecimal = finding.NewError(finding.Doc{
		Code:    "input.decimal-mark",
		Summary: "Decimal mark is unclear",
		Meaning: "A cell such as 1,234 can be read in two ways, or the cells disagree with each other or with the setting decimal. A " +
			"wrong guess would change a number by a factor of 1,000.",
		Remedy: "Set decimal on the input, and write the whole column with that decimal mark.",
	})
	unclearPercent = finding.NewError(finding.Doc{
		Code:    "input.percent-scale",
		Summary: "Scale of percentages is unclear",
		Meaning: "A cell such as 12% is normally read as 0.12. But the column's name or its other cells suggest that it should be 12.",
		Remedy:  "Set percent = \"fraction\" or percent = \"points\" on the input.",
	})
	unclearDateOrder = finding.NewError(finding.Doc{
		Code:    "input.date-order",
		Summary: "Order of day and month is unclear",
		Meaning: "A date such as 03/04/2013 can be read in two ways and no other date decides it, or the dates of a column are in " +
			"both orders.",
		Remedy: "Set date_order = \"dmy\" or \"mdy\", and write the whole column in that order.",
	})
	mixedUnits = finding.NewError(finding.Doc{
		Code:    "input.mixed-units",
		Summary: "Cells have different units",
		Meaning: "Some cells of a column of numbers have a unit, and another cell or the column has a different unit or none. Pecten " +
			"does not convert or guess a unit.",
		Remedy: "Write the whole column in one unit. If the cells without a unit have the same unit as the others, state it in " +
			"units.",
	})
)

// These are about xlsx files.
var (
	elapsedInDays = finding.NewWarning(finding.Doc{
		Code:    "workbook.time-in-days",
		Summary: "Hours were read as days",
		Subject: "the column",
		Meaning: "A spreadsheet stores a duration in days, even if it shows hours and minutes. A cell that shows 36:00 was read as " +
			"1.5.",
		Remedy: "Give the column the type \"number\" in types to confirm, and convert it where you need hours or minutes.",
	})
	shownPercent = finding.NewWarning(finding.Doc{
		Code:    "workbook.percent-scale",
		Summary: "Percentages were read as fractions",
		Subject: "the column",
		Meaning: "A cell that shows 12% was read as 0.12. But the column's name or its other cells suggest that it should be 12.",
		Remedy:  "Set percent = \"fraction\" or percent = \"points\" on the input.",
	})
	uncalculatedFormula = finding.NewWarning(finding.Doc{
		Code:    "workbook.uncalculated-formula",
		Summary: "Formulas have no value",
		Meaning: "The file has formulas without their results, as when a script wrote it. Pecten does not calculate formulas, so the " +
			"cells were read as null.",
		Remedy: "Open the workbook in a spreadsheet program and save it.",
	})
	mergedCells = finding.NewWarning(finding.Doc{
		Code:    "workbook.merged-cells",
		Summary: "Merged cells were read as null",
		Meaning: "Only the first of some merged cells contains the value. The others were read as null.",
		Remedy:  "Unmerge the cells, and fill each with its value.",
	})
	cellsBeside = finding.NewWarning(finding.Doc{
		Code:    "workbook.cells-beside-table",
		Summary: "Cells beside the table were left out",
		Meaning: "Some cells are to the right of the last column that has a header. They may be notes, or a column of data without a " +
			"name.",
		Remedy: "Give the column a header, or set range to the cells of the table.",
	})
	dateAmongLabels = finding.NewWarning(finding.Doc{
		Code:    "workbook.date-among-labels",
		Summary: "Date among labels",
		Subject: "the column",
		Meaning: "A column of labels contains a date. Spreadsheets turn a typed label such as 3-4 or MAR1 into a date.",
		Remedy:  "Restore the label with replace, or give the column the type \"text\" in types to confirm.",
	})
)

// These are about other formats.
var (
	noTimeZone = finding.NewWarning(finding.Doc{
		Code:    "r.no-time-zone",
		Summary: "Times have no time zone",
		Subject: "the column",
		Meaning: "R shows a time without a zone on the clock of the computer that reads it. Pecten shows it in UTC, so the hour and " +
			"even the day may differ from what you saw in R.",
		Remedy: "In R, set attr(x, \"tzone\") and save the file again. To confirm UTC, give the column the type \"date\" in types.",
	})
	unreadableR = finding.NewError(finding.Doc{
		Code:    "r.unreadable",
		Summary: "Cannot read the R file",
		Meaning: "The file is damaged or incomplete, was saved as ASCII, or has a table whose parts do not fit together.",
		Remedy:  "Load it in R, and save the table again with saveRDS and its default settings.",
	})
	noRTable = finding.NewError(finding.Doc{
		Code:    "r.no-table",
		Summary: "R file has no table",
		Meaning: "The file has no data frame, matrix or time series with a column that can be read. Pecten looks inside lists to a " +
			"depth of four, but not inside environments or S4 objects.",
		Remedy: "In R, make a data frame of the values, for example with as.data.frame, and save it with saveRDS.",
	})
	unreadableReport = finding.NewError(finding.Doc{
		Code:    "stock-synthesis.unreadable",
		Summary: "Cannot read the table from the report",
		Meaning: "The section of Report.sso is missing, empty or incomplete, or has a layout that Pecten does not know.",
		Remedy: "Ask for detailed output in starter.ss, and run the model to its end. For an unknown layout, read the lines with " +
			"range.",
	})
	notAReport = finding.NewError(finding.Doc{
		Code:    "stock-synthesis.not-a-report",
		Summary: "File is not a Report.sso",
		Meaning: "The file is from Stock Synthesis, but has none of the sections of a Report.sso. It may be another output or an " +
			"input of the model, or the model may have stopped early.",
		Remedy: "Give the path of Report.sso. To read a table from another of the model's files, set range to its lines, and leave " +
			"out table.",
	})
)

var subtotalRows = finding.NewWarning(finding.Doc{
	Code:    "input.subtotal-rows",
	Summary: "Rows may be subtotals",
	Meaning: "Some rows are labelled as totals and are the sums of the rows just above them, or have a SUM or SUBTOTAL formula over " +
		"their own column. They were read as data, so a sum of the column would count the same amounts more than once.",
	Remedy: "Delete these rows from the file. In Excel, Data > Subtotal > Remove All does that. If the pipeline removes them with " +
		"filter, or uses them on purpose, accept the finding.",
})

var unlistedCode = finding.NewWarning(finding.Doc{
	Code:    "input.unlisted-missing-code",
	Summary: "Number may be a code for missing data",
	Subject: "the number",
	Meaning: "The only negative number in a column is -9, -99, -999 or -9999. Many databases write these for a missing value. It was " +
		"read as a number, so it would lower a sum or a mean.",
	Remedy: "List the code in missing on the input. If it is a real value, accept the finding.",
})
