package unit

import "github.com/pecten-engine/pecten/internal/finding"

var (
	noConversion = finding.NewError(finding.Doc{
		Code:    "unit.no-conversion",
		Summary: "Units do not convert",
		Meaning: "The two units do not measure the same quantity, or one of them is not known. Pecten treats a symbol that it does not " +
			"know, such as tow, as a quantity of its own.",
		Remedy: "Check the spelling of both units. For a conversion that needs other data, such as from bushels to kg, multiply by the " +
			"factor and state the new unit with with_unit.",
	})
)
