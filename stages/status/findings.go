package status

import "github.com/pecten-engine/pecten/internal/finding"

var (
	exactEstimate = finding.NewWarning(finding.Doc{
		Code:    "status.no-standard-error",
		Summary: "Estimate has no standard error",
		Meaning: "Biomass or F has no standard error in some years. The probabilities of those years leave out the uncertainty of the " +
			"assessment, so they are too close to 0 or 1.",
		Remedy: "Give the columns biomass_se and f_se in years. A fit gives them if it converges.",
	})
	noDistribution = finding.NewWarning(finding.Doc{
		Code:    "status.no-distribution",
		Summary: "Reference points are taken as exact",
		Meaning: "The stage has no distribution of the reference points. The probabilities leave out their uncertainty, so they are too " +
			"close to 0 or 1.",
		Remedy: "Set distribution, for example to the quantiles of a sym stage. If the reference points are fixed by a rule, set " +
			"exact_points = true.",
	})
)
