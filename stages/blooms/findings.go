package blooms

import "github.com/pecten-engine/pecten/internal/finding"

var zeroChlorophyll = finding.NewWarning(finding.Doc{
	Code:    "blooms.zero-chlorophyll",
	Summary: "Chlorophyll is exactly zero",
	Meaning: "Sea water always contains some chlorophyll, so a reading of exactly 0 usually means cloud or no data. It counts as a " +
		"true reading. That lowers the magnitude of a bloom, and can create a false shift.",
	Remedy: "If 0 means that there is no reading, list it in missing on the input. Short gaps are then interpolated.",
})
