package projection

import "github.com/pecten-engine/pecten/internal/finding"

var catchNotReached = finding.NewWarning(finding.Doc{
	Code:    "projection.catch-not-reached",
	Summary: "Stock cannot give the planned catch",
	Subject: "the option",
	Meaning: "In more than 5% of the draws, the stock is too small to give the catch of some year, even at the highest F allowed. Those " +
		"draws take less than the option states, so its results describe a smaller catch.",
	Remedy: "The column p_short gives the share of such draws in each year. Check the unit of the catch. Lower it, or give the option " +
		"as an F.",
})
