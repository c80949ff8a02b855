package fit

import "github.com/pecten-engine/pecten/internal/finding"

// The warnings of the review. A doubt is a warning and a fail is a flag. docs/methods/review.md has the limits.
var (
	outlier = finding.NewWarning(finding.Doc{
		Code:    "review.outlier",
		Summary: "Fit misses an observation",
		Subject: "the series, and the years that the fit misses",
		Meaning: "The largest standardised residual of a series is larger than chance explains. One wrong value can move all the " +
			"estimates. For a composition, the residual is that of a year's mean size.",
		Remedy: "Check the value, its unit and its CV against the source. If they are right, fit again without the value to see " +
			"how much the results depend on it.",
	})
	wrongWeight = finding.NewWarning(finding.Doc{
		Code:    "review.weight",
		Summary: "Index has the wrong weight",
		Subject: "the series",
		Meaning: "The standardised residuals of an index should have an SD near 1. If the SD is much larger, the index has too " +
			"much weight and the standard errors are too small. If it is much smaller and the CVs are large, the fit almost " +
			"ignores the index.",
		Remedy: "If the SD is too large, raise the CVs or let the model estimate them. If it is too small, check that the CVs are " +
			"fractions, such as 0.15 for 15%.",
	})
	largeSampleSize = finding.NewWarning(finding.Doc{
		Code:    "review.sample-size",
		Summary: "Compositions have too much weight",
		Subject: "the survey or fishery",
		Meaning: "The sample size of some compositions is more than twice the one that their fit implies. Animals from one tow are " +
			"alike, so the effective sample size is far below the number measured. Such compositions can outweigh the " +
			"indices.",
		Remedy: "Lower sample_size, or set reweight. If reweight = \"francis\" is set already, look for a misfit in the shape of " +
			"the compositions.",
	})
	fewRuns = finding.NewWarning(finding.Doc{
		Code:    "review.runs",
		Summary: "Residuals have a trend",
		Subject: "the series",
		Meaning: "The residuals of a series change sign less often than chance explains, so the model misses a trend in it. This " +
			"is common, and its effect may be small.",
		Remedy: "Look for a change in catchability, selectivity or mortality, and for series that disagree. A leave_out stage " +
			"shows how much the results depend on the series.",
	})
	oneSided = finding.NewWarning(finding.Doc{
		Code:    "review.one-sided",
		Summary: "Residuals are on one side of zero",
		Subject: "the series",
		Meaning: "The fit is above a series, or below it, in more years than chance explains. For an index, the usual cause is a " +
			"wrong unit or a wrong catchability. For a process error, the dynamics need the same correction every year.",
		Remedy: "Check the unit of the series, and any catchability that you gave. For mean sizes or a process error, check the " +
			"growth, the selectivity and natural mortality.",
	})
	qPriorConflict = finding.NewWarning(finding.Doc{
		Code:    "review.q-prior",
		Summary: "Catchability conflicts with its prior",
		Subject: "the survey",
		Meaning: "The estimate of a survey's catchability is further from its prior than chance explains. The prior and the other " +
			"data then disagree about the size of the stock, and the result is a compromise between them.",
		Remedy: "Check the prior, and the units of the index and of the catch. A profile over the catchability shows which data " +
			"disagree with the prior.",
	})
	qRatioConflict = finding.NewWarning(finding.Doc{
		Code:    "review.q-ratio",
		Summary: "Ratio of catchabilities conflicts with its prior",
		Subject: "the two surveys, as in dredge/video",
		Meaning: "The ratio of two surveys' catchabilities is further from the ratio that you gave than chance explains.",
		Remedy:  "Check the ratio and its CV, and that both indices are in the same unit.",
	})
	priorConflict = finding.NewWarning(finding.Doc{
		Code:    "review.prior",
		Summary: "Estimate conflicts with its prior",
		Subject: "the parameter",
		Meaning: "An estimate is further from its prior than chance explains. The data and the prior disagree, and the result is a " +
			"compromise between them.",
		Remedy: "Check the prior, and the units of the data that inform the parameter. Widen the prior if you cannot defend it.",
	})
	undetermined = finding.NewWarning(finding.Doc{
		Code:    "review.undetermined",
		Summary: "Parameter is not determined",
		Subject: "the parameter",
		Meaning: "A parameter is at a bound, or its standard error is wider than its bounds, or it cannot be told apart from such " +
			"a parameter. The bounds then decide its value more than the data do. Standard errors treat a parameter at a " +
			"bound as known, so they may be too small.",
		Remedy: "Give the parameter a fixed value, use a simpler model, or add data that inform it.",
	})
	biased = finding.NewWarning(finding.Doc{
		Code:    "review.bias",
		Summary: "Estimate is biased",
		Subject: "the parameter",
		Meaning: "The yearly recruits or deviations are free to follow the noise in the data. That biases an estimate of natural " +
			"mortality, or of an SD, by more than one standard error. Its interval is then likely to miss the true value.",
		Remedy: "Run a profile over the parameter, and fix it at the marginal_value that the profile gives.",
	})
	uncertainScale = finding.NewWarning(finding.Doc{
		Code:    "review.scale",
		Summary: "Size of the stock is not determined",
		Meaning: "Even in the best-known year, the top of the stock's 95% interval is more than 20 times its bottom. The data show " +
			"the trend of the stock but not its size, so they cannot support a quota.",
		Remedy: "Give a survey a known catchability, or an informative prior on it. The message says how to do that in this " +
			"model.",
	})
	scaleNearBound = finding.NewWarning(finding.Doc{
		Code:    "review.scale-bound",
		Summary: "A bound limits the size of the stock",
		Meaning: "The 95% interval of the parameter that sets the stock's size ends near a bound of its prior. With another bound, " +
			"the biomass would be different.",
		Remedy: "Give the catchability an informative prior. If you can defend the bound itself, accept the finding with that " +
			"reason.",
	})
	implausibleF = finding.NewWarning(finding.Doc{
		Code:    "review.highest-f",
		Summary: "Fishing mortality is implausible",
		Meaning: "The highest F is above 3, which takes 95% of the selected stock in a year, or it is below 0.003. The usual cause " +
			"is that the catch and an index that sets the scale are in different units.",
		Remedy: "Check the catch of the year in the message. Then check the units of the catch and of each index whose " +
			"catchability is given or has a prior.",
	})
	cappedF = finding.NewWarning(finding.Doc{
		Code:    "review.f-cap",
		Summary: "A limit restricts F",
		Subject: "the fleet, if the model has several",
		Meaning: "In some years F is kept down by max_f or by the block limits. The data do not determine F in those years, and " +
			"its standard error is too small. This is a flag if it happens in the last year, whose F decides the status.",
		Remedy: "Check the catch of those years, and whatever sets the size of the stock. Raise the limit to see how much the " +
			"results depend on it.",
	})
)
