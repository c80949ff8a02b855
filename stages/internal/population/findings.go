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
	noBycatch = finding.NewWarning(finding.Doc{
		Code:    "biology.no-bycatch",
		Summary: "Bycatch fleet takes nothing",
		Subject: "the region, if there are several, and the fleet",
		Meaning: "Reference points and projections keep a bycatch fleet at its F in the fit's last year, and that F is zero. This " +
			"often happens when a year is added for its survey, and its unknown catch is given as zero. The reference F of " +
			"the other fleets can then be much too high.",
		Remedy: "Give the fit a provisional catch for that fleet, such as that of the year before. If the fleet has stopped " +
			"fishing, accept the finding.",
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
