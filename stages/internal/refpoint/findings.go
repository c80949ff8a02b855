package refpoint

import "github.com/pecten-engine/pecten/internal/finding"

var (
	// AtEdge is for a reference point that a grid of F does not reach.
	AtEdge = finding.NewWarning(finding.Doc{
		Code:    "reference-point.at-edge",
		Summary: "Reference point is beyond the grid of F",
		Subject: "the reference point or the region",
		Meaning: "The reference point is not reached by max_f, the last F that was tried. The result is given for max_f, so the F is only a " +
			"lower limit, and the yield and biomass are not those of the reference point. Some yield curves never reach a peak.",
		Remedy: "Raise max_f in the stage that computes the reference point. If the point is still not reached, use another, such as f_01 " +
			"or a percentage of spawning potential.",
	})
	// HighF is for a given F that is above [HighestF].
	HighF = finding.NewWarning(finding.Doc{
		Code:    "data.high-f",
		Summary: "Fishing mortality is very high",
		Subject: "the argument, option or state",
		Meaning: "A fishing mortality (F) that you gave is above 2 per year, at which fishing alone leaves 14% of the fully selected " +
			"animals. Few fisheries reach that rate. More often the value is a percentage.",
		Remedy: "Give F as an instantaneous rate per year, such as 0.2. If the value is right, accept the finding.",
	})
)
