package allocate

import "github.com/pecten-engine/pecten/internal/finding"

var zeroWeight = finding.NewWarning(finding.Doc{
	Code:    "allocate.zero-weight",
	Summary: "Stratum gets only the minimum",
	Subject: "the stratum",
	Meaning: "The stratum has a mean or an sd of 0, so it gets no stations beyond the minimum. But it has no tows, or it has a " +
		"catch, so the 0 probably replaces a value that could not be estimated, such as the SD of a single tow.",
	Remedy: "Give the stratum a likely mean or sd, from other years or from a similar stratum.",
})
