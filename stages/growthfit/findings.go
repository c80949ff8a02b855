package growthfit

import "github.com/pecten-engine/pecten/internal/finding"

var (
	zeroVariance = finding.NewWarning(finding.Doc{
		Code:    "growth-fit.zero-variance",
		Summary: "Variation among shells is not determined",
		Meaning: "An SD among shells is estimated as zero, or the correlation of L∞ and K is ±1. The rings do not show that L∞ and K " +
			"vary separately. The means are still usable, but a growth matrix from this curve may spread the shells too little.",
		Remedy: "Set correlated = false, or add shells that have more rings.",
	})
	negativeK = finding.NewWarning(finding.Doc{
		Code:    "growth-fit.negative-k",
		Summary: "Many shells would have a negative K",
		Meaning: "The model takes K to be normal among shells, and its mean is less than 2.5 SDs above zero. A growth stage treats a " +
			"negative K as no growth, so its matrix differs from the fitted model. Often the shells come from regions or periods " +
			"that grow differently.",
		Remedy: "Fit each region and period in its own stage, and check the increments for missed or false rings.",
	})
)
