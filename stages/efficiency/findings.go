package efficiency

import "github.com/pecten-engine/pecten/internal/finding"

var (
	roughIntegral = finding.NewWarning(finding.Doc{
		Code:    "efficiency.rough-integral",
		Summary: "Likelihood is not accurate",
		Subject: "the candidate",
		Meaning: "The densities at each station are integrated out numerically. With twice as many nodes, the log-likelihood of this " +
			"candidate changes by more than 0.1, so its AIC and its estimates are approximate. Many stations with very few scallops " +
			"cause this.",
		Remedy: "Do not choose between candidates whose AICs differ by less than twice the change. If this is the chosen candidate, " +
			"compare its efficiency with that of another, by setting use.",
	})
	pooledBottoms = finding.NewWarning(finding.Doc{
		Code:    "efficiency.pooled-bottoms",
		Summary: "One efficiency for all bottom types",
		Meaning: "You listed several bottom types, but the candidate with the lowest AIC has one efficiency for all of them. Only M5 " +
			"estimates an efficiency for each bottom type.",
		Remedy: "Set use = \"M5\" for an efficiency on each bottom type. To keep the single efficiency, set use to the chosen " +
			"candidate.",
	})
	failedSimulations = finding.NewWarning(finding.Doc{
		Code:    "efficiency.failed-simulations",
		Summary: "Simulated fits did not converge",
		Meaning: "Some fits to the simulated data did not converge. The result study leaves them out. They are often the most extreme " +
			"data sets, so the bias and the coverage may look better than they are.",
		Remedy: "Raise max_iterations, or set use to a simpler candidate. The result replicates shows which fits failed.",
	})
)
