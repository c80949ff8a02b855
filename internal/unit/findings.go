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
	// Mismatch is the warning for two units that meet, unless both are the stated units of columns.
	Mismatch = finding.NewWarning(finding.Doc{
		Code:    "unit.mismatch",
		Summary: "Units do not match",
		Subject: "the argument, the local or the column",
		Meaning: "A number in one unit is added to, compared with or used as a number in another, such as kg as t. Pecten never converts " +
			"by itself, so the result is wrong, often by a factor of 1,000. The unit comes from a column's header or name, from a " +
			"stage or from an output, and follows the number through each calculation.",
		Remedy: "Do not use the result until this is fixed. Convert the number with convert(x, \"t\"). If the unit in the message is " +
			"not the true one, as after a factor that has a unit of its own, state the true one with with_unit(x, \"t\").",
	})
)
