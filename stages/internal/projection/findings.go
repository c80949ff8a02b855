package projection

import "github.com/pecten-engine/pecten/internal/finding"

// CatchNotReached is raised by every kind that projects a planned catch.
var CatchNotReached = finding.NewWarning(finding.Doc{
	Code:    "projection.catch-not-reached",
	Summary: "Stock cannot give the planned catch",
	Subject: "the option, and in age_forecast the year",
	Meaning: "In some draws the stock is too small to give the catch of a year, even at the highest F allowed. Those draws " +
		"take less than the option states, so its results describe a smaller catch. If they are half or more, " +
		"age_forecast flags its results.",
	Remedy: "Check the unit of the catch. Lower it, or give the option as an F. The column p_short of a projection gives the " +
		"share of such draws in each year.",
})
