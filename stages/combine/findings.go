package combine

import "github.com/pecten-engine/pecten/internal/finding"

var identicalUnits = finding.NewWarning(finding.Doc{
	Code:    "combine.identical-units",
	Summary: "Two units have the same estimates",
	Subject: "the two units",
	Meaning: "Two units have exactly the same biomass and F in every year. One table is probably given twice, so the total " +
		"counts one unit twice and misses another.",
	Remedy: "Check each entry of years. Under for_each, check that each fit selects its own unit's data.",
})
