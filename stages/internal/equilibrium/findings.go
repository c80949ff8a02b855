package equilibrium

import "github.com/pecten-engine/pecten/internal/finding"

var nothingLanded = finding.NewError(finding.Doc{
	Code:    "reference-point.nothing-landed",
	Summary: "Nothing can be landed",
	Meaning: "With this cull size and the fit's selectivity and retention, the fleets keep no animals. The yield is zero at every F, so " +
		"there are no reference points.",
	Remedy: "Check that cull_size is in mm and below the largest sizes. Check that the last year of the fit has a fleet that lands its " +
		"catch.",
})
