package calibration

import "github.com/pecten-engine/pecten/internal/finding"

var (
	impreciseSizes = finding.NewWarning(finding.Doc{
		Code:    "calibration.imprecise-sizes",
		Summary: "Factor is unknown at some sizes",
		Meaning: "At some sizes one gear caught almost nothing, and the factor there has a CV above 3. A survey that is adjusted by size " +
			"would multiply its catches at those sizes by an almost arbitrary number.",
		Remedy: "Leave those sizes out of the survey that is adjusted, or use the overall factor.",
	})
	overdispersed = finding.NewWarning(finding.Doc{
		Code:    "calibration.overdispersed",
		Summary: "Counts vary more than the model allows",
		Meaning: "The counts vary about the curves of their hauls with more than 3 times the binomial variance. The model allows for " +
			"variation between hauls but not for this, so the CVs by size are too small. The usual cause is counts that were raised " +
			"to the whole catch.",
		Remedy: "Give the numbers measured, with the shares that were measured in test_fraction and control_fraction.",
	})
)
