package discards

import "github.com/pecten-engine/pecten/internal/finding"

var missingLandings = finding.NewWarning(finding.Doc{
	Code:    "discards.missing-landings",
	Summary: "Landings may be missing",
	Subject: "the fleet and the year",
	Meaning: "Discards are the ratio on the observed trips times the landings of the fleet. Here a fleet has no landings although " +
		"its observed trips kept a catch, or it has no row in a year between years that have rows. If landings are missing, the " +
		"discards are too low.",
	Remedy: "Add the missing rows to landings. For a year in which the fleet did not fish, add a row with 0 trips and 0 landings.",
})
