package mcmc

import "github.com/pecten-engine/pecten/internal/finding"

var (
	unmixed = finding.NewWarning(finding.Doc{
		Code:    "mcmc.unmixed-results",
		Summary: "Results are from chains that did not mix",
		Meaning: "The chains did not meet the limits on R-hat, effective sample size or divergences, and accept_unconverged lets " +
			"the stage go on. The sample may not represent the posterior, so every number that depends on it is flagged.",
		Remedy: "Raise the settings that the message names, and then remove accept_unconverged.",
	})
	depthReached = finding.NewWarning(finding.Doc{
		Code:    "mcmc.max-depth",
		Summary: "Sampler reached its depth limit",
		Meaning: "More than 1% of the sampler's transitions were stopped at max_depth. That makes the chains mix more slowly, but " +
			"does not bias them.",
		Remedy: "Raise max_depth. If R-hat and the effective sample size meet their limits, you can accept the finding.",
	})
	notMixed = finding.NewError(finding.Doc{
		Code:    "mcmc.not-mixed",
		Summary: "Chains did not mix",
		Meaning: "The chains disagree (R-hat is too high), have too few independent draws, or had divergent transitions. The " +
			"sample may not represent the posterior.",
		Remedy: "Raise warmup and draws for R-hat and the effective sample size, and target_accept for divergences. If that does " +
			"not help, check the units of the data and narrow the priors. With accept_unconverged = true the stage gives " +
			"flagged results.",
	})
	cannotStart = finding.NewError(finding.Doc{
		Code:    "mcmc.cannot-start",
		Summary: "Sampler cannot start",
		Meaning: "The posterior density is zero or undefined at every starting point that was tried. The data are probably " +
			"impossible under the model and its priors.",
		Remedy: "Check the units of the data, and the bounds of the priors.",
	})
)
