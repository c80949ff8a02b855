package expand

import "github.com/pecten-engine/pecten/internal/finding"

// Warnings.
var (
	zeroCV = finding.NewWarning(finding.Doc{
		Code:    "expand.zero-cv",
		Summary: "Mean has a CV of 0",
		Subject: "the year",
		Meaning: "A mean catch per tow above 0 has a CV of 0, so it is taken as exact. A 0 often means that the CV is unknown, for " +
			"example in a stratum with one tow. The confidence intervals are then too narrow.",
		Remedy: "Give the CV of the mean. If it is unknown, use a typical CV of other years or regions.",
	})
)
