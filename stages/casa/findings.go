package casa

import "github.com/pecten-engine/pecten/internal/finding"

var (
	noRecentIndex = finding.NewWarning(finding.Doc{
		Code:    "casa.no-recent-index",
		Summary: "Last years have no index",
		Subject: "the year of the last index",
		Meaning: "No survey index or catch rate has a value in the model's last years. The estimates for those years follow from " +
			"the catch and the assumed recruitment, so they are a projection and are less certain.",
		Remedy: "Add the newest survey, or set last_year to the year of the last index. If there has been no survey since, accept " +
			"the finding.",
	})
	priorWithoutWeight = finding.NewWarning(finding.Doc{
		Code:    "casa.unweighted-index-sets-scale",
		Summary: "Index without weight still sets the scale",
		Subject: "the survey",
		Meaning: "A survey has likelihood_weight = 0, but also a q_prior. Its catchability is still computed from its index, and " +
			"the prior on that catchability still affects the size of the stock.",
		Remedy: "To leave the survey out, remove its q_prior too. To use it only for the scale, accept the finding.",
	})
	sizesBelowIndex = finding.NewWarning(finding.Doc{
		Code:    "casa.sizes-below-index",
		Summary: "Sizes start below those that the index counts",
		Subject: "the survey",
		Meaning: "A survey's size compositions include animals smaller than min_size, but its index is compared with the stock " +
			"from min_size up. If the index counts the smaller animals too, the model will overestimate the stock or the " +
			"catchability.",
		Remedy: "If the index counts the smaller animals, set the survey's min_size to the smallest size that it counts. If it " +
			"does not, set sizes_from to the smallest size to fit.",
	})
	partialInitialSizes = finding.NewWarning(finding.Doc{
		Code:    "casa.partial-initial-sizes",
		Summary: "Initial sizes miss part of the stock",
		Meaning: "initial_sizes starts above the smallest size that the results count. The model takes the first year to have no " +
			"smaller animals, which lowers the stock in the first years.",
		Remedy: "Add rows for the smaller bins, with 0 if there really were none. Or remove initial_sizes, and set start = " +
			"\"estimated\".",
	})
	undeterminedStart = finding.NewWarning(finding.Doc{
		Code:    "casa.undetermined-start",
		Summary: "First year is not determined",
		Meaning: "The model starts years before its first survey or sizes. The animals of the first year have died by then, so the " +
			"data cannot estimate their number and the fit does not converge.",
		Remedy: "Set start = \"unfished\" if the stock was unfished in the first year, or move first_year to the first year with " +
			"data.",
	})
	unsettledWeights = finding.NewError(finding.Doc{
		Code:    "casa.unsettled-weights",
		Summary: "Reweighting did not settle",
		Meaning: "The model is refitted until the sample sizes agree with the fit, but they kept changing. This happens when the " +
			"model can fit some compositions almost exactly, so that each round gives them more weight.",
		Remedy: "Set reweight = \"none\" for that series, and give it a sample_size, such as the number of tows.",
	})
)
