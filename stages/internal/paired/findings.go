package paired

import "github.com/pecten-engine/pecten/internal/finding"

var (
	fractionalCounts = finding.NewWarning(finding.Doc{
		Code:    "paired-hauls.fractional-counts",
		Summary: "Counts are not whole numbers",
		Meaning: "The model takes each count to be a number of animals that were measured. Counts that were raised to the whole catch, " +
			"or to a standard tow, claim more information than there is. The standard errors are then wrong.",
		Remedy: "Give the numbers measured. Put the shares that were measured in test_fraction and control_fraction, and the swept " +
			"areas in test_area and control_area.",
	})
	emptyGear = finding.NewWarning(finding.Doc{
		Code:    "paired-hauls.empty-gear",
		Summary: "One gear caught nothing",
		Subject: "the haul",
		Meaning: "One gear has no animals in a haul, although the catch of the other gear predicts 20 or more. The fit takes this as a " +
			"true zero. A catch that was lost or not measured is often written as zeros, and it then biases the comparison of the " +
			"gears.",
		Remedy: "Check the record of the haul. If the catch was lost or not measured, remove the haul with filter.",
	})
)
