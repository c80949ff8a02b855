package meatweight

import "github.com/pecten-engine/pecten/internal/finding"

var (
	reusedStations = finding.NewWarning(finding.Doc{
		Code:    "meat-weight.reused-stations",
		Summary: "Station has shells from several years",
		Meaning: "Shells with the same station label share one random effect. If station numbers start again each year, different tows " +
			"are treated as one station, and the variation among stations is wrong.",
		Remedy: "Add \"year\" to the argument station. If the same fixed stations are sampled each year, accept the finding.",
	})
	zeroVariance = finding.NewWarning(finding.Doc{
		Code:    "meat-weight.zero-variance",
		Summary: "Random effects are not supported",
		Meaning: "In the chosen candidate, a variance among stations is estimated as zero, or the correlation of the intercepts and " +
			"slopes is ±1. The data do not show as much variation among stations as the model allows.",
		Remedy: "Use random = \"intercept\" in place of \"slope\", or \"none\" in place of \"intercept\", and compare the AICs.",
	})
)
