package catchsurvey

import "github.com/pecten-engine/pecten/internal/finding"

// The warnings of this model's own checks in the review.
var (
	unbalancedIndices = finding.NewWarning(finding.Doc{
		Code:    "review.index-balance",
		Summary: "The two indices do not balance",
		Meaning: "From one survey to the next, the indices alone imply a mean F below 0 or above 2. The fit cannot tell a recruit " +
			"index in another unit from a stock that is almost fished out, so its abundance and F may be far from the truth.",
		Remedy: "Check that recruits and recruited are in the same unit. Then check q_ratio and natural mortality.",
	})
	largestCatch = finding.NewWarning(finding.Doc{
		Code:    "review.largest-catch",
		Summary: "One catch sets the size of the stock",
		Meaning: "One year's catch takes over 90% of the fitted stock, or five times the share of any other year. The stock must " +
			"be large enough to supply that catch, so this one value decides every estimate.",
		Remedy: "Check that catch, and that it is in millions.",
	})
)
