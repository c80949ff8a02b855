package plausible

import "github.com/pecten-engine/pecten/internal/finding"

var catchOverStock = finding.NewWarning(finding.Doc{
	Code:    "data.catch-over-stock",
	Summary: "Catch is several times the stock",
	Subject: "the region or unit, if there are several",
	Meaning: "A year's catch is more than twice the stock. Growth, recruitment and survey error can explain a catch somewhat " +
		"above the stock, but not one that is many times larger. The usual cause is a wrong unit. Above ten times, the " +
		"results are flagged.",
	Remedy: "Check that the landings are in t (1 t is 1,000 kg or 2,205 lb). Then check the units of the survey's areas and " +
		"weights.",
})
