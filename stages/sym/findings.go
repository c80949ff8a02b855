package sym

import "github.com/pecten-engine/pecten/internal/finding"

var (
	collapsedRegion = finding.NewWarning(finding.Doc{
		Code:    "sym.collapsed-region",
		Summary: "Region has no sustainable yield",
		Subject: "the region",
		Meaning: "In most draws, the region's recruits do not produce enough biomass to replace themselves at any F above zero. Its MSY is " +
			"zero, and the total comes from the other regions.",
		Remedy: "Check that the stock-recruit curve was fitted to the same region as the biology, with biomass in t and recruits in " +
			"millions.",
	})
	coarseGrid = finding.NewWarning(finding.Doc{
		Code:    "sym.coarse-grid",
		Summary: "Grid of F is too coarse",
		Subject: "the region",
		Meaning: "The yield peaks within three steps of F = 0. The peak is interpolated between few values, so F_MSY and B_MSY are " +
			"imprecise.",
		Remedy: "Lower f_step. You can also lower max_f to keep the run fast.",
	})
	exactSelectivity = finding.NewWarning(finding.Doc{
		Code:    "sym.exact-selectivity",
		Summary: "Draws leave out the uncertainty of selectivity",
		Subject: "the region",
		Meaning: "sym can vary only a logistic selectivity. The fit has another shape, which is the same in every draw. The reference points " +
			"are more uncertain than their distribution shows.",
		Remedy: "Use a logistic selectivity in the last period of the fit. If the other shape is intended, accept the finding.",
	})
	wideDraws = finding.NewWarning(finding.Doc{
		Code:    "sym.wide-draws",
		Summary: "Draws spread too widely",
		Subject: "the region and the quantity",
		Meaning: "The uncertainty given for weight, selectivity or natural mortality makes many draws unrealistic. They widen the " +
			"distribution of the reference points, and can shift the mean yield curve. A common cause is a missing correlation between " +
			"an intercept and a slope.",
		Remedy: "Check the standard errors and the correlation in weight_error or selectivity_error. For natural mortality, check " +
			"clapper_ratio and separation_sd.",
	})
)

var noYield = finding.NewError(finding.Doc{
	Code:    "sym.no-yield",
	Summary: "Stock has no sustainable yield",
	Meaning: "In most draws, the recruits do not produce enough biomass to replace themselves at any F above zero. The trimmed mean " +
		"yield is zero, so there is no MSY.",
	Remedy: "Check that each stock-recruit curve was fitted to the same stock as its biology, with biomass in t and recruits in " +
		"millions.",
})
