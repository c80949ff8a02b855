package catchatage

import "github.com/pecten-engine/pecten/internal/finding"

var (
	zeroBiology = finding.NewWarning(finding.Doc{
		Code:    "catch-at-age.zero-biology",
		Summary: "Weight, maturity or M is zero or missing",
		Subject: "the quantity and the year",
		Meaning: "A value of the biology is zero where it cannot be, so it is probably a code for a missing value. A stock weight or a " +
			"maturity of zero removes that age from the SSB. A catch weight of zero removes it from the catch in weight, and a " +
			"missing one leaves that year without a catch in weight.",
		Remedy: "Give the value. If it was not measured, use the mean of that age in nearby years.",
	})
	zeroCatch = finding.NewWarning(finding.Doc{
		Code:    "catch-at-age.zero-catch",
		Summary: "Catch is zero at every age",
		Subject: "the year",
		Meaning: "The model works with the logarithm of F, so it cannot have an F of zero. As in SAM, a catch of zero counts as unknown. " +
			"The fit therefore has fishing in a year in which the fishery may have been closed.",
		Remedy: "Write NA if the catch is unknown. The model cannot describe a closure, so treat the F of such a year with caution.",
	})
	noSurvey = finding.NewWarning(finding.Doc{
		Code:    "catch-at-age.no-survey",
		Summary: "Model has no survey",
		Meaning: "Only the catch and the random walk of F determine the stock in the last years, so those estimates are very uncertain.",
		Remedy:  "Add a survey to the data, or remove it from leave_out.",
	})
	matureRecruits = finding.NewWarning(finding.Doc{
		Code:    "catch-at-age.mature-recruits",
		Summary: "Recruits are part of their own SSB",
		Meaning: "The model has a stock-recruit curve, its first age is 0, and some fish of that age are mature. The recruits then count " +
			"in the SSB that predicts them, which makes the curve fit too well.",
		Remedy: "Set the maturity at age 0 to zero, or set recruitment = \"random_walk\".",
	})
	defaultFbar = finding.NewWarning(finding.Doc{
		Code:    "catch-at-age.default-fbar",
		Summary: "Ages of Fbar were not given",
		Meaning: "Fbar is the mean F over a range of ages. No range was given, so Pecten took the ages that make up the middle half of " +
			"the catch. That range can change with new data, and may differ from that of the reference points.",
		Remedy: "Set fbar_ages, or fbarRange in model.cfg.",
	})
	agedIndexOfSSB = finding.NewWarning(finding.Doc{
		Code:    "catch-at-age.aged-ssb-index",
		Summary: "Survey with an age is fitted as SSB",
		Subject: "the survey",
		Meaning: "The data give a survey one age, but keyBiomassTreat in model.cfg says that it is an index of SSB. The setting is " +
			"followed, as in SAM.",
		Remedy: "For an index of SSB, give its ages as -1 -1 in survey.dat. For an index of one age, set its keyBiomassTreat to -1.",
	})
	severalOptima = finding.NewWarning(finding.Doc{
		Code:    "catch-at-age.several-optima",
		Summary: "N and F have more than one optimum",
		Meaning: "At the estimated parameters, two searches for the numbers and fishing mortalities ended in different places. The " +
			"Laplace approximation assumes one optimum, so the estimates and standard errors may be wrong.",
		Remedy: "Look for outliers in the catch and the surveys, or let more ages share an F with shared_f.",
	})
	noReferencePoint = finding.NewWarning(finding.Doc{
		Code:    "age-per-recruit.not-reached",
		Summary: "Reference point is not reached",
		Meaning: "The reference point that gives f_msy is above the highest Fbar that is searched. The result is given for that Fbar, so " +
			"it is only a lower limit. Some yield curves never reach a peak.",
		Remedy: "Check the selectivity, maturity and weights of the last years. For the proxy, give a higher spr.",
	})
	yearAsCount = finding.NewWarning(finding.Doc{
		Code:    "age-forecast.year-as-count",
		Summary: "recruit_years looks like a year",
		Meaning: "A single number in recruit_years is a count of last years. This one looks like a calendar year, so the recruits are " +
			"drawn from all the years of the model.",
		Remedy: "Write a calendar year in a list, as in [2010].",
	})
)

var (
	wrongAges = finding.NewError(finding.Doc{
		Code:    "catch-at-age.wrong-ages",
		Summary: "Ages do not fit",
		Meaning: "The data and the settings do not have the same ages, or a setting gives an age a parameter that its data cannot " +
			"estimate.",
		Remedy: "Make the ages agree in the files, model.cfg and the stage's arguments, as the message describes.",
	})
	wrongSetting = finding.NewError(finding.Doc{
		Code:    "catch-at-age.wrong-setting",
		Summary: "Setting of model.cfg is wrong",
		Meaning: "A setting has the wrong number of values for the fleets and ages of the data, or a value that it cannot take. Often " +
			"the data were changed after the file was written.",
		Remedy: "Correct the line that the message names, or write the file again from R with saveConf.",
	})
	unsupportedSetting = finding.NewError(finding.Doc{
		Code:    "catch-at-age.unsupported-setting",
		Summary: "Setting is not implemented",
		Meaning: "model.cfg asks for a feature of SAM that Pecten does not have, or has a setting that it does not know. Ignoring it " +
			"would fit another model than the one that you asked for.",
		Remedy: "To fit the model without the feature, remove the setting. docs/methods/catch-at-age.md lists the settings that are " +
			"read.",
	})
	noReplacement = finding.NewError(finding.Doc{
		Code:    "age-per-recruit.no-replacement",
		Summary: "Stock cannot replace itself",
		Meaning: "With the stock-recruit curve and the recent biology, the stock dies out even without fishing. There is then no MSY.",
		Remedy:  "Check the curve's lag and units, or remove stock_recruit to use a proxy for F_MSY.",
	})
)
