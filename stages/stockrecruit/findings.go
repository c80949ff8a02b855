package stockrecruit

import "github.com/pecten-engine/pecten/internal/finding"

var (
	gammaAtLimit = finding.NewWarning(finding.Doc{
		Code:    "stock-recruit.gamma-at-limit",
		Summary: "Curve depends on gamma_limit",
		Meaning: "Recruitment keeps rising with biomass in the data, so gamma is fixed at the limit that you set. MSY and B_MSY from this " +
			"curve depend on gamma_limit more than on the data, and the draws leave out the uncertainty of gamma.",
		Remedy: "Run the reference points with several values of gamma_limit, and report how they differ. Or use a reference point that " +
			"needs no curve, from per_recruit.",
	})
	flatCurve = finding.NewWarning(finding.Doc{
		Code:    "stock-recruit.flat-curve",
		Summary: "Recruitment does not depend on biomass",
		Meaning: "The data show no fall in recruitment at low biomass, so gamma is zero and has no uncertainty. Reference points from this " +
			"curve assume that fishing never reduces recruitment, so F_MSY may be too high.",
		Remedy: "Check lag, and add years of low biomass if there are any. If constant recruitment is your assumption, set form = " +
			"\"constant\". Compare F_MSY with the reference points of per_recruit.",
	})
	uncertainShape = finding.NewWarning(finding.Doc{
		Code:    "stock-recruit.uncertain-shape",
		Summary: "Shape of the curve is very uncertain",
		Meaning: "The standard error of gamma is more than twice its estimate. Draws of gamma are always positive, so their mean is then " +
			"more than twice the estimate. The typical curve in sym differs from the fitted one.",
		Remedy: "Add years with a lower or higher biomass. Compare the reference points with those from form = \"constant\".",
	})
	zeroInLastYear = finding.NewWarning(finding.Doc{
		Code:    "stock-recruit.last-year-zero",
		Summary: "Last year has zero recruits",
		Subject: "the year",
		Meaning: "The last year is the only one with zero recruits. A zero there often means that the recruits are not yet known. It is " +
			"fitted as a real zero, which lowers the curve.",
		Remedy: "If the recruits are not known, leave the cell empty or set last_year to the year before.",
	})
)
