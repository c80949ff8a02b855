package rdata

import "github.com/pecten-engine/pecten/internal/finding"

// These are about what an R object contains besides its plain values.
var (
	leftOut = finding.NewWarning(finding.Doc{
		Code:    "r.column-left-out",
		Summary: "Column was left out",
		Subject: "the column",
		Meaning: "A cell of the column is not one number, label, date, point or polygon. For example, it may be a list or a line.",
		Remedy:  "If you need the column, turn it into plain columns in R. Otherwise remove it there, or accept this warning.",
	})
	unknownAttribute = finding.NewWarning(finding.Doc{
		Code:    "r.unknown-attribute",
		Summary: "Class or attribute was ignored",
		Subject: "the column, or none for the whole table",
		Meaning: "The object has a class or an attribute that Pecten does not know. Only the stored values were read. They may differ " +
			"from what R prints, or may need the attribute to be understood, as with a unit or a scale.",
		Remedy: "Compare `pecten show` with what R prints. If they differ, convert the object to plain numbers or text in R. If they " +
			"agree, accept this warning.",
	})
	valueLabels = finding.NewWarning(finding.Doc{
		Code:    "r.value-labels",
		Summary: "Codes were read without their labels",
		Subject: "the column",
		Meaning: "A column from SPSS, Stata or SAS has codes with labels, such as 1 for male. The codes were read. A code whose label " +
			"means \"not recorded\" counts as a real value.",
		Remedy: "To read the labels, apply haven::as_factor in R. List any code for missing data in missing. If you want the codes, " +
			"accept this warning.",
	})
	periodInMonths = finding.NewWarning(finding.Doc{
		Code:    "r.period-in-months",
		Summary: "Period has months or years",
		Subject: "the column",
		Meaning: "A Period of the package lubridate was read in seconds, but months and years have no fixed length. As in lubridate, " +
			"a year was taken as 365.25 days and a month as a twelfth of that.",
		Remedy: "In R, store the number of months or the exact duration. If the average length is good enough, accept this warning.",
	})
)
