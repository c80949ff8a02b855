package delaydiff

import "github.com/pecten-engine/pecten/internal/finding"

// The warnings of this model's own checks in the review.
var (
	catchOverBiomass = finding.NewWarning(finding.Doc{
		Code:    "review.catch-over",
		Summary: "Catch may exceed the biomass",
		Meaning: "In more than 2.5% of the posterior draws, a year's catch is larger than the recruited biomass. Those draws take " +
			"the rest from the recruits, and have no finite F.",
		Remedy: "Check that catch and its unit. If the fishery does take recruits, set f_from = \"exploitation\" to get a finite F, " +
			"and accept the finding.",
	})
	noClappers = finding.NewWarning(finding.Doc{
		Code:    "review.no-clappers",
		Summary: "No data on natural mortality",
		Meaning: "The survey has no clappers (paired empty shells), which are this model's only direct measure of natural " +
			"mortality. Its estimate then comes mostly from its prior.",
		Remedy: "Add the columns clappers and numbers to the survey. Otherwise give m a prior that you can defend, and accept the " +
			"finding.",
	})
)

var (
	interpolatedWeight = finding.NewWarning(finding.Doc{
		Code:    "delay-difference.interpolated-weight",
		Summary: "Mean weight is interpolated",
		Subject: "the year",
		Meaning: "The survey has no mean weight in a year, so the model takes it from the nearest years. The mean weight links " +
			"numbers to biomass and, with rho and alpha, sets that year's growth.",
		Remedy: "Add the mean weight if it is known. If there was no survey in that year, accept the finding.",
	})
)
