package minimize

import "github.com/pecten-engine/pecten/internal/finding"

var (
	unconverged = finding.NewWarning(finding.Doc{
		Code:    "fit.unconverged-results",
		Summary: "Results are from a fit that did not converge",
		Subject: "the fit",
		Meaning: "The search did not end at a minimum, and accept_unconverged lets the stage go on. The estimates and their " +
			"standard errors cannot be trusted, so every number that depends on them is flagged.",
		Remedy: "Use the results only to find the cause. Fix or restart the parameters that the message names, or raise " +
			"max_iterations. Then remove accept_unconverged.",
	})
	atBound = finding.NewWarning(finding.Doc{
		Code:    "fit.at-bound",
		Summary: "Parameter is at a bound",
		Subject: "the fit and the parameter",
		Meaning: "An estimate ended at one of its bounds, so the bound decides its value. Standard errors treat it as known, and " +
			"may be too small.",
		Remedy: "Check the data and their units. Use a simpler model without that parameter, or add data that inform it.",
	})
	cannotStart = finding.NewError(finding.Doc{
		Code:    "fit.cannot-start",
		Summary: "Fit cannot start",
		Meaning: "The model cannot be computed at its starting values. For example, it predicts zero for something that was " +
			"observed, or its stock is too small to supply the catch.",
		Remedy: "Check the data and their units. Then give starting values that are nearer to the data.",
	})
)
