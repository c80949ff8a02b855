package growth

import "github.com/pecten-engine/pecten/internal/finding"

var (
	sparseBins = finding.NewWarning(finding.Doc{
		Code:    "growth.sparse-bins",
		Summary: "Size bins follow the curve",
		Meaning: "Fewer than min_increments increments start in some size bins. Growth from those bins is taken from the curve, and " +
			"growth from the others is counted from the increments. The matrix can have a step where the two methods meet.",
		Remedy: "Check in the figure of growth by size that the curve agrees with the neighbouring bins. Otherwise use wider bins, or " +
			"lower min_increments.",
	})
	unreliableScaling = finding.NewWarning(finding.Doc{
		Code:    "growth.unreliable-scaling",
		Summary: "Increments are far from one year long",
		Meaning: "Each increment is scaled from its years_at_liberty to one year. A time under half a year magnifies the measurement " +
			"error and the effect of the season. Without a curve the scaling is linear, so a time over 1.5 years understates " +
			"growth.",
		Remedy: "Remove the short increments with filter. Give a curve, so that the long ones are scaled along it.",
	})
	largeSD = finding.NewWarning(finding.Doc{
		Code:    "growth.large-sd",
		Summary: "SD of growth is very large",
		Meaning: "k_sd or linf_sd is more than half of its mean. The normal distribution then gives many animals a negative K or L∞, and " +
			"they do not grow. Usually the value is a variance, or the two SDs are swapped.",
		Remedy: "Give the standard deviations among individuals: k_sd per year, and linf_sd in mm.",
	})
)
