package diagnostics

import "github.com/pecten-engine/pecten/internal/finding"

var (
	failedRefits = finding.NewWarning(finding.Doc{
		Code:    "diagnostics.failed-refits",
		Summary: "Some refits did not converge",
		Meaning: "The diagnostic fits the model many times, and some of those fits did not converge. Refits that fail are seldom typical, so " +
			"summaries without them may be biased. If the model sets accept_unconverged, they are kept, but their estimates may be " +
			"wrong.",
		Remedy: "The table failures gives the reason for each. Fix the parameters that it names, or simplify the model. In leave_out, a " +
			"failure can simply show that the model needs that survey.",
	})
	betterOptimum = finding.NewWarning(finding.Doc{
		Code:    "diagnostics.better-optimum",
		Summary: "Base fit is not the best fit",
		Meaning: "A refit reached a lower objective than the base fit, which therefore stopped at a local optimum. Its estimates are not the " +
			"maximum likelihood estimates.",
		Remedy: "Start the fit from the better values: the column best of a jitter's table parameters, or the value that a profile names. " +
			"Then run the diagnostic again.",
	})
	weightedIndex = finding.NewWarning(finding.Doc{
		Code:    "diagnostics.weighted-index",
		Summary: "Weight of an index is ignored",
		Subject: "the index",
		Meaning: "The fit multiplies the likelihood of an index by a weight other than 1. This diagnostic takes the size of the errors from " +
			"the SD alone, because a weight may be an emphasis and not a precision. Its residuals or simulated data may be too large or " +
			"too small.",
		Remedy: "If the weight says how precise the index is, remove it, and divide the CV by about the square root of the weight. If it is " +
			"only an emphasis, accept the finding.",
	})
	lostScale = finding.NewWarning(finding.Doc{
		Code:    "diagnostics.no-scale",
		Summary: "Refit has no survey that sets the scale",
		Subject: "the survey that is left out, in leave_out",
		Meaning: "A survey with a given catchability, or with a prior for it, sets the scale of the stock. A refit without any such survey " +
			"can differ greatly for that reason alone. retrospective does not fit such peels, and leave_out shows the refit with this " +
			"warning.",
		Remedy: "In retrospective, use fewer peels. In leave_out, compare only the trend of that refit with the full fit, and not its " +
			"level.",
	})
	missingPeels = finding.NewWarning(finding.Doc{
		Code:    "retrospective.missing-peels",
		Summary: "Rho leaves out some peels",
		Subject: "the quantity",
		Meaning: "Rho is a mean of relative differences. There is no relative difference in a year when the full fit's value is zero, or " +
			"when either value is not finite. Rho is then the mean of fewer peels than you asked for.",
		Remedy: "The column peels of the table rho gives the number used. Look at those years in the table years, or leave the quantity out " +
			"of quantities.",
	})
	narrowIntervals = finding.NewWarning(finding.Doc{
		Code:    "bootstrap.narrow-intervals",
		Summary: "Bootstrap intervals are too narrow",
		Subject: "the cause: method or priors",
		Meaning: "The bootstrap leaves out part of the uncertainty, and so do projections from its replicates. The residual method resamples " +
			"residuals that the fit has made too small, and does not redraw priors. In simulations, its 95% intervals contained the " +
			"true value about 6 times in 10. The parametric method cannot redraw priors if the base fit has no standard errors.",
		Remedy: "Use method = \"parametric\", which is the default, with a base fit that converges with standard errors.",
	})
	biasedRefits = finding.NewWarning(finding.Doc{
		Code:    "bootstrap.biased-refits",
		Summary: "Base fit is outside its bootstrap interval",
		Meaning: "The refits are biased away from the base fit, for example because a prior disagrees with the data. Their percentiles do " +
			"not describe the uncertainty of the base fit.",
		Remedy: "Do not quote those intervals. Look at the column bias, and use a profile to find a prior that disagrees with the data.",
	})
	profileAtEdge = finding.NewWarning(finding.Doc{
		Code:    "profile.at-edge",
		Summary: "Profile is lowest at its end",
		Meaning: "The objective is lowest at the first or the last value, so the true minimum may lie outside the values that you gave.",
		Remedy:  "Add values beyond that end. If the objective keeps falling, the data do not determine this number.",
	})
	roughMinimum = finding.NewWarning(finding.Doc{
		Code:    "profile.rough-minimum",
		Summary: "Minimum of the profile is imprecise",
		Meaning: "The stage refines the minimum with further refits between the values that you gave. One of them did not converge, so the " +
			"minimum is the best value found before it.",
		Remedy: "Add values near the minimum, or change warm_start.",
	})
	biasedProfile = finding.NewWarning(finding.Doc{
		Code:    "profile.biased",
		Summary: "Yearly deviations bias the profile",
		Meaning: "A profile maximises over the yearly deviations, which can bias it. When they are integrated out, the minimum is outside " +
			"the profile's own 95% interval. An estimate of this number in the fit would have the same bias.",
		Remedy: "Use marginal_value, marginal_low and marginal_high in the table best.",
	})
	unconfirmedOptimum = finding.NewWarning(finding.Doc{
		Code:    "jitter.not-confirmed",
		Summary: "No run reached the base fit",
		Meaning: "Every run from perturbed starting values failed or ended at a worse optimum. The runs give no evidence that the base fit " +
			"is the best one.",
		Remedy: "Lower spread, raise draws, or set around = \"estimates\".",
	})
	shrunkResiduals = finding.NewWarning(finding.Doc{
		Code:    "residuals.shrunk",
		Summary: "Residuals are smaller than the errors",
		Meaning: "The model estimates a state for every observation, so it follows the data closely. Its residuals are smaller than its " +
			"errors, and are not independent. An rms far below 1 is normal, and the runs test is only a rough guide.",
		Remedy: "Judge the model by a retrospective or a self_test too.",
	})
	residualPattern = finding.NewWarning(finding.Doc{
		Code:    "residuals.pattern",
		Summary: "Residuals have a pattern in time",
		Subject: "the index",
		Meaning: "The residuals of an index stay on one side of zero for longer than is likely by chance. The model does not follow the " +
			"trend of that index, and its standard errors are probably too small.",
		Remedy: "Plot the residuals. Look for a change in the survey's catchability or selectivity, or for another index that disagrees " +
			"with it.",
	})
)

var (
	unsupported = finding.NewError(finding.Doc{
		Code:    "diagnostics.unsupported-model",
		Summary: "Model does not allow this diagnostic",
		Meaning: "The diagnostic needs something that this kind of model does not have, such as a single objective, or it would give a " +
			"misleading result for it.",
		Remedy: "Use one of the diagnostics or methods that the message names.",
	})
	tooManyFailures = finding.NewError(finding.Doc{
		Code:    "diagnostics.too-many-failures",
		Summary: "Too many refits failed",
		Meaning: "More than the share max_failed of the refits did not converge, or fewer than two did. A summary of the rest would be " +
			"biased.",
		Remedy: "Fix the cause that the message gives for the first failure, or simplify the model. To see the rest and the table failures, " +
			"raise max_failed.",
	})
)
