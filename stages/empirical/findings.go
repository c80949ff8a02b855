package empirical

import "github.com/pecten-engine/pecten/internal/finding"

var (
	rarePeak = finding.NewWarning(finding.Doc{
		Code:    "empirical.peak-in-rare-sizes",
		Summary: "F peaks at sizes that are rarely seen",
		Subject: "the region and the year",
		Meaning: "The fully recruited F is the peak of F over size. Here that peak is at sizes of which the surveys caught very " +
			"few, so it may be sampling error.",
		Remedy: "Start the plus group of bins at a smaller size, so that it has more animals.",
	})
	contraryLandings = finding.NewWarning(finding.Doc{
		Code:    "empirical.landings-disagree",
		Summary: "Number and weight landed disagree",
		Subject: "the region",
		Meaning: "The landings have a number, a weight and a mean weight, and the number differs by more than 10% from the weight " +
			"divided by the mean weight. The stage uses the number.",
		Remedy: "Check that number is in millions, landings in t and mean_weight in g.",
	})
	landedBelowBins = finding.NewWarning(finding.Doc{
		Code:    "empirical.landed-below-bins",
		Summary: "Landings are smaller than the bins",
		Subject: "the region",
		Meaning: "More than 5% of the animals landed are below the first bin. They count in the catch but not in the abundance, so " +
			"F is too high.",
		Remedy: "Check that landed_sizes is in mm. If it is, use surveys and bins that start at a smaller size.",
	})
	otherLeastSize = finding.NewWarning(finding.Doc{
		Code:    "empirical.sizes-start-elsewhere",
		Summary: "Sizes and bins start at different sizes",
		Subject: "the region and the survey",
		Meaning: "A survey's abundance is spread over the stage's bins in proportion to its sizes. That is right only if the " +
			"abundance counts the same sizes as the bins, but the survey's sizes start at another size.",
		Remedy: "Check which sizes the abundance counts, and start the bins there. If it counts exactly the sizes in the bins, " +
			"accept the finding.",
	})
)
