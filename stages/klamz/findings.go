package klamz

import "github.com/pecten-engine/pecten/internal/finding"

var (
	foreignReplicates = finding.NewWarning(finding.Doc{
		Code:    "klamz.replicates-differ",
		Summary: "Replicates differ from the fit",
		Meaning: "Every bootstrap replicate leaves a larger stock than the fit, or every one a smaller stock. That is very " +
			"unlikely by chance, so the replicates probably come from another area's model.",
		Remedy: "Pass the replicates of a bootstrap of the same klamz stage as the argument model.",
	})
	manyRedraws = finding.NewWarning(finding.Doc{
		Code:    "klamz.many-redraws",
		Summary: "Normal approximation is doubtful",
		Meaning: "The projection draws parameters from a normal distribution around the fit. More than 5% of the draws broke a " +
			"bound or gave a stock too small for the past catches, and were made again. The intervals and risks may therefore " +
			"be wrong.",
		Remedy: "Run a bootstrap of the model, and pass its replicates to the projection.",
	})
	noValidDraws = finding.NewError(finding.Doc{
		Code:    "klamz.no-valid-draws",
		Summary: "Normal approximation fails",
		Meaning: "The projection draws parameters from a normal distribution around the fit. Most draws broke a bound or gave a " +
			"stock too small for the past catches, so that distribution does not describe the fit's uncertainty.",
		Remedy: "Run a bootstrap of the model, and pass its replicates to the projection.",
	})
	zeroSD = finding.NewError(finding.Doc{
		Code:    "klamz.zero-sd",
		Summary: "Estimated SD fell to zero",
		Meaning: "The model has enough free parameters to fit a series exactly, so the estimate of that series' SD falls to zero. " +
			"The likelihood then has no meaningful maximum.",
		Remedy: "Give the SD instead of estimating it: sd in the recruitment block, or cv in a survey block.",
	})
)
