// Package codes declares the findings that several kinds raise. The checks
// that share a limit as well as a code are in the package plausible.
package codes

import "github.com/pecten-engine/pecten/internal/finding"

// Warnings about the data and the estimates.
var (
	SuspectUnit = finding.NewWarning(finding.Doc{
		Code:    "data.suspect-unit",
		Summary: "Value may be in another unit",
		Subject: "the quantity",
		Meaning: "A value or a result is far outside the range of real fisheries, or far from the other data. The usual cause is a " +
			"wrong unit, such as kg for t or cm for mm. The results would then be wrong by the same factor or more.",
		Remedy: "Check the unit of the quantity that the message names, and convert it with convert(x, \"from\", \"to\").",
	})
	HighMortality = finding.NewWarning(finding.Doc{
		Code:    "data.high-mortality",
		Summary: "Natural mortality is very high",
		Subject: "the argument, region or year",
		Meaning: "Natural mortality (M) is above 2 per year, at which 14% of the stock survives a year. That is true of few " +
			"species. More often the value is a percentage, or it comes from counts in different units.",
		Remedy: "Give M as an instantaneous rate per year: 18% dying in a year is M = 0.2. For a short-lived species, accept the finding.",
	})
	Outlier = finding.NewWarning(finding.Doc{
		Code:    "data.outlier",
		Summary: "Record is far from the others",
		Subject: "the record, or its group",
		Meaning: "A record differs from the rest by much more than the model allows. It is still used, so it may have a large effect " +
			"on the estimates.",
		Remedy: "Check the record against its source. Correct it, or remove it with filter and compare the results.",
	})
	FewClusters = finding.NewWarning(finding.Doc{
		Code:    "data.few-clusters",
		Summary: "Too few stations or hauls",
		Subject: "the group, if there are several",
		Meaning: "Animals from one station or haul are alike, and there are too few of those to measure how much they differ. The " +
			"standard errors describe only the sampled ones, and may be far too small for the stock.",
		Remedy: "Add stations or hauls, or allow for more uncertainty where the estimate is used.",
	})
	NotIndependent = finding.NewWarning(finding.Doc{
		Code:    "data.not-independent",
		Summary: "Records are not independent",
		Subject: "the series or grouping",
		Meaning: "The standard errors assume independent records, but these are grouped or correlated in time. The standard errors " +
			"are probably too small.",
		Remedy: "Set the argument that the message names, if there is one. Otherwise treat the intervals as too narrow.",
	})
	Extrapolation = finding.NewWarning(finding.Doc{
		Code:    "estimate.extrapolated",
		Summary: "Estimate is outside the data",
		Subject: "the quantity",
		Meaning: "A result lies outside the range of the data, so it depends on the shape of the model more than on observations.",
		Remedy:  "Check the unit of the value. Choose a value within the range of the data, or add data that cover it.",
	})
	NoEstimate = finding.NewWarning(finding.Doc{
		Code:    "estimate.missing",
		Summary: "Estimate is missing",
		Subject: "the year or group",
		Meaning: "The data do not allow an estimate for some year or group. Its cell is empty, or it has no row. It is not zero.",
		Remedy:  "Add the data that the message names, or make sure that the later stages do not need this estimate.",
	})
	NotComparable = finding.NewWarning(finding.Doc{
		Code:    "estimate.not-comparable",
		Summary: "Results are not comparable",
		Subject: "what differs",
		Meaning: "Results are added or compared although they are defined differently, for example over other sizes, areas, years or " +
			"dates.",
		Remedy: "Give them the same settings, as the message describes.",
	})
)

// Errors in the data and in fits.
var (
	TooFew = finding.NewError(finding.Doc{
		Code:    "data.too-few",
		Summary: "Too little data",
		Meaning: "There are fewer years, records or groups than the method needs to estimate its parameters.",
		Remedy:  "Add data, or use a simpler model. The message gives the minimum.",
	})
	Impossible = finding.NewError(finding.Doc{
		Code:    "data.impossible",
		Summary: "Value cannot be right",
		Meaning: "A value or a result is impossible for a real stock or gear. The usual cause is a wrong unit or a wrong column.",
		Remedy:  "Check the unit and the source of the value that the message names.",
	})
	ImpossibleCatch = finding.NewError(finding.Doc{
		Code:    "data.impossible-catch",
		Summary: "Stock cannot supply the catch",
		Meaning: "A year's catch is larger than the fitted stock can give, or than the priors allow. One wrong catch can distort a " +
			"fit until the catches of other years are the impossible ones.",
		Remedy: "Check the catches, their years and their unit, and each catchability that you gave. If they are right, check the " +
			"priors that set the size of the stock.",
	})
	WrongYears = finding.NewError(finding.Doc{
		Code:    "data.wrong-years",
		Summary: "Years do not fit",
		Meaning: "A year or a range of years is out of order, has a gap, or lies outside the years of the data or the model.",
		Remedy:  "Change the years that the message names, or add the data for them.",
	})
	WrongBins = finding.NewError(finding.Doc{
		Code:    "data.wrong-bins",
		Summary: "Sizes do not fit the bins",
		Meaning: "The size bins are out of order, overlap or have a gap, or a size or another set of bins does not match them.",
		Remedy:  "Use the same increasing bin edges, in mm, for all the tables and stages that are combined.",
	})
	NotDetermined = finding.NewError(finding.Doc{
		Code:    "fit.not-determined",
		Summary: "Data do not determine the model",
		Meaning: "The model has no single best fit to these data, for example because two terms have the same effect or a quantity " +
			"never varies.",
		Remedy: "Use a simpler model, fix a parameter, or add data with more contrast.",
	})
	NotConverged = finding.NewError(finding.Doc{
		Code:    "fit.not-converged",
		Summary: "Fit did not converge",
		Meaning: "The search did not end at a minimum, so the estimates and their standard errors cannot be trusted.",
		Remedy: "Check the data and their units first. Then try other starting values, or estimate fewer parameters. Where the kind " +
			"has accept_unconverged, that gives the results with a flag, so that you can inspect them.",
	})
	NoCovariance = finding.NewError(finding.Doc{
		Code:    "fit.no-covariance",
		Summary: "Fit has no uncertainty",
		Meaning: "The stage needs the standard errors or the covariance of a fit, and that fit has none.",
		Remedy:  "Change the fit until it converges with standard errors, or choose a method that does not need them.",
	})
)
