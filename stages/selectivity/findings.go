package selectivity

import "github.com/pecten-engine/pecten/internal/finding"

var (
	noSelection = finding.NewWarning(finding.Doc{
		Code:    "selectivity.no-selection",
		Summary: "Counts show no selection",
		Meaning: "The test gear's share of the catch does not rise with size. A curve fits no better than one share at all sizes, so L50 " +
			"and the selection range have no meaning.",
		Remedy: "Check that the column control is the gear that keeps all sizes. If the two gears keep the same sizes, use a " +
			"calibration stage, which takes the same counts.",
	})
	unknownDispersion = finding.NewWarning(finding.Doc{
		Code:    "selectivity.unknown-dispersion",
		Summary: "Overdispersion cannot be measured",
		Meaning: "Overdispersion is measured from the rows that expect at least min_expected animals in both gears, and there are too " +
			"few of those. The standard errors allow only for binomial sampling, so they are probably too small.",
		Remedy: "Use wider size classes or lower min_expected, or give the counts of at least 5 hauls with a column haul.",
	})
)
