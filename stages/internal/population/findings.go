package population

import "github.com/pecten-engine/pecten/internal/finding"

var (
	lastYearOnly = finding.NewWarning(finding.Doc{
		Code:    "biology.last-year-mortality",
		Summary: "Natural mortality is the last year's",
		Subject: "the region, if there are several",
		Meaning: "The fit let natural mortality change from year to year or with the density of the stock. Reference points and " +
			"projections use only its value in the fit's last year, which may not be typical.",
		Remedy: "If the last year's natural mortality suits the future, accept the finding. Otherwise take the biology from a fit " +
			"with constant natural mortality, and compare the results.",
	})
	discardsAsLanded = finding.NewWarning(finding.Doc{
		Code:    "biology.discards-as-landed",
		Summary: "Dead discards count as landings",
		Subject: "the region, if there are several, and the fleet",
		Meaning: "The fit added a table of dead discards to the landings, and has no retention curve to separate them again. " +
			"Yields and projected landings therefore include the discards, and a quota set from them would be too high.",
		Remedy: "Set cull_size, or give the fit a retention block. Otherwise subtract the discards before you set a quota.",
	})
	discardedTwice = finding.NewWarning(finding.Doc{
		Code:    "biology.discarded-twice",
		Summary: "Two rules discard the catch",
		Subject: "the region, if there are several, and the fleet",
		Meaning: "The fit has a retention curve, and cull_size discards more of what that curve keeps. The discards are then " +
			"larger than in the fit.",
		Remedy: "Remove cull_size to keep the discards of the fit. If you mean to test a new size limit, accept the finding.",
	})
)
