package survey

import "github.com/pecten-engine/pecten/internal/finding"

// Warnings.
var (
	singleTow = finding.NewWarning(finding.Doc{
		Code:    "survey.single-tow",
		Summary: "One tow gives most of the estimate",
		Subject: "the year",
		Meaning: "A single tow gives more than the share tow_warning of a year's abundance or biomass. This happens after a very " +
			"large catch, or when a large stratum has only one or two tows. A mistake in that record would change the estimate " +
			"greatly. Even if the record is right, the CV is uncertain.",
		Remedy: "Check the catch, the swept area and the stratum of the tow. The result \"tows\" has the share of every tow. If the " +
			"record is right, keep the tow and accept the finding: removing large catches biases the estimate.",
	})
	droppedYear = finding.NewWarning(finding.Doc{
		Code:    "survey.dropped-year",
		Summary: "Year is dropped",
		Subject: "the year",
		Meaning: "Some strata have no tows in this year, so min_coverage or unsampled = \"drop_year\" removed the year. It has no row " +
			"in the index.",
		Remedy: "The result \"coverage\" has the share of the area that was sampled. To keep the year, lower min_coverage or choose " +
			"another policy for unsampled.",
	})
	omittedStratum = finding.NewWarning(finding.Doc{
		Code:    "survey.omitted-stratum",
		Summary: "Estimate covers a smaller area",
		Subject: "the year",
		Meaning: "Strata without tows are left out of this year, because of unsampled = \"omit\" or station_area. The total is for a " +
			"smaller area than in other years, which a model would take as a fall in the stock.",
		Remedy: "Fill the strata with another policy for unsampled, or name them in leave_out so that every year covers the same " +
			"area. With station_area, accept the finding if the stratum had no stock that year.",
	})
	muchFilled = finding.NewWarning(finding.Doc{
		Code:    "survey.much-filled",
		Summary: "Much of the area has no tows",
		Subject: "the year",
		Meaning: "The policy for unsampled strata fills more than half of the area in this year, or more than a tenth if the policy " +
			"is \"average\". Much of the estimate is therefore assumed, and its CV may be too small.",
		Remedy: "Set min_coverage to drop such years, or give them less weight where the index is used.",
	})
	neverSampled = finding.NewWarning(finding.Doc{
		Code:    "survey.never-sampled",
		Summary: "Stratum has no tows in any year",
		Subject: "the stratum",
		Meaning: "With unsampled = \"average\", a stratum that was never sampled gets the mean catch of the other strata. No data " +
			"support that, and such a stratum is often poor habitat. The estimate may be far too high.",
		Remedy: "Name the stratum in leave_out, or choose the strata with within.",
	})
	catchOutside = finding.NewWarning(finding.Doc{
		Code:    "survey.catch-outside",
		Summary: "Much of the catch is outside the strata",
		Subject: "the year",
		Meaning: "Tows with an empty stratum are left out of the estimate. In this year they have more than the share outside_warning " +
			"of the catch, so the strata may miss a large part of the stock.",
		Remedy: "Check the positions of those tows and the limits of the strata. Add strata, or set outside_allowance. With within, " +
			"give the tows the same column as the strata, so that the tows of other parts are not counted.",
	})
	mixedSamples = finding.NewWarning(finding.Doc{
		Code:    "survey.mixed-samples",
		Summary: "Several surveys or species are pooled",
		Subject: "the table and the column",
		Meaning: "A column such as season or species has several values within the strata of one year. The stage makes one estimate " +
			"from all the rows, which describes none of the groups.",
		Remedy: "Select one group with where, or run the stage for each with for_each. If you mean to pool them, leave the column " +
			"out with select.",
	})
	raisedByDefault = finding.NewWarning(finding.Doc{
		Code:    "survey.raised-by-default",
		Summary: "Sizes are raised to the totals",
		Meaning: "In some tows the column number is above the sum of the sizes, and raise is not set. The stage takes the sizes as " +
			"sub-samples and raises them to that number. The estimates are too high if number includes other animals.",
		Remedy: "Set raise = \"totals\" if number is the whole catch of the same animals, or raise = \"none\" if it is not.",
	})
	notRaised = finding.NewWarning(finding.Doc{
		Code:    "survey.not-raised",
		Summary: "Sub-samples may not be raised",
		Meaning: "The column number is above the sum of the sizes in some tows, but below it in many others. It is therefore not " +
			"trusted as their total, and no tow is raised. If some catches were sub-sampled, the estimates are too low.",
		Remedy: "Correct the tows whose number is below the sum of their sizes, and set raise = \"totals\". If the column is not their " +
			"total, set raise = \"none\".",
	})
	totalDiffers = finding.NewWarning(finding.Doc{
		Code:    "survey.total-differs",
		Summary: "Total does not agree with its parts",
		Subject: "the column: number or kg",
		Meaning: "The tows' number or kg differs from what their sizes or catches add up to. One of the two is wrong, or they are of " +
			"different animals, or of different kinds of weight such as whole and meat. The message says which one is used.",
		Remedy: "Correct the records, or set raise to say how sub-samples become whole catches. With raise = \"none\" the totals are " +
			"not read.",
	})
	borrowedSizes = finding.NewWarning(finding.Doc{
		Code:    "survey.borrowed-sizes",
		Summary: "Tow takes the sizes of other tows",
		Subject: "the year",
		Meaning: "A tow was counted or weighed, but none of its animals was measured. It takes the size composition of its stratum's " +
			"other tows that year, or of all that year's tows if those have none. The sizes are raised to its number or, without " +
			"one, to its kg. The CVs do not include the error of this assumption.",
		Remedy: "Add the sizes if they were measured. Otherwise accept the finding, if the unmeasured catches were like the others.",
	})
	weightWithoutAnimals = finding.NewWarning(finding.Doc{
		Code:    "survey.weight-without-animals",
		Summary: "Tow has a weight but no animals",
		Meaning: "A tow has a kg above 0, but its number is 0 or it has no sizes. It counts as a tow with no animals, so the " +
			"estimates are too low if the catch was only weighed.",
		Remedy: "Leave the number empty where the catch was not counted. With size bins, also give weight and set raise = \"totals\". " +
			"The tow then takes the sizes of other tows, raised to its kg.",
	})
	zeroWeights = finding.NewWarning(finding.Doc{
		Code:    "survey.zero-weights",
		Summary: "Many animals have no weight",
		Meaning: "More than 5% of the animals are in tows with a kg of 0. If 0 means that the catch was not weighed, the biomass is " +
			"too low.",
		Remedy: "Leave kg empty where the catch was not weighed, or fill it in from a mean weight.",
	})
	inPlusGroup = finding.NewWarning(finding.Doc{
		Code:    "survey.column-in-plus-group",
		Summary: "Larger sizes are added to the plus group",
		Subject: "the column",
		Meaning: "A size column, such as n130plus, starts above the last bin edge, so its animals are added to the plus group. Their " +
			"number is right. Their weight, selectivity and size factors are those at the middle of that group, which may be too " +
			"small a size. A header such as n>130 loses its sign " +
			"when it is read, so it cannot be told from n<130.",
		Remedy: "Add the size at which the column starts to the edges of bins, and name the column as in n130plus.",
	})
)

// Errors.
var (
	unsampledStratum = finding.NewError(finding.Doc{
		Code:    "survey.unsampled-stratum",
		Summary: "Stratum has no tows",
		Meaning: "A stratum has no tows in some year. Counting it as empty would make the estimate too low, so you must choose how to " +
			"treat it.",
		Remedy: "Set unsampled to one of the policies in the message; docs/methods/survey.md describes them. If the stratum is not " +
			"part of the survey, name it in leave_out.",
	})
	cannotFill = finding.NewError(finding.Doc{
		Code:    "survey.cannot-fill",
		Summary: "Unsampled strata cannot be filled",
		Meaning: "The policy for unsampled strata does not work on these tows. There are no tows to borrow, or too few to impute " +
			"from, or the policy drops every year.",
		Remedy: "Choose another policy for unsampled, merge the stratum with another, or name it in leave_out.",
	})
	noVariance = finding.NewError(finding.Doc{
		Code:    "survey.no-variance",
		Summary: "Stratum has one tow",
		Meaning: "One tow gives a mean but no variance. Taking that variance as zero would make the CV too small, so it must come " +
			"from other strata.",
		Remedy: "Set single_tow = \"borrow\" to use the CV of the other strata that year, or \"collapse\" to use the variance among the " +
			"tows of the stratum and its neighbour. Neither changes the mean.",
	})
	unmeasuredCatch = finding.NewError(finding.Doc{
		Code:    "survey.unmeasured-catch",
		Summary: "Catch has no sizes",
		Meaning: "A tow caught animals that were not measured, and it cannot take the sizes of other tows. That needs measured tows " +
			"in the same year. A tow that was only weighed also needs raise = \"totals\".",
		Remedy: "Add the sizes of the tow, or follow the advice in the message. For totals alone, remove bins.",
	})
	lowSelectivity = finding.NewError(finding.Doc{
		Code:    "survey.low-selectivity",
		Summary: "Selectivity is too low to correct",
		Meaning: "Counts are divided by the selectivity. Where that is below 0.01, one animal would count as more than a hundred, and " +
			"chance would decide the estimate.",
		Remedy: "Raise min_size to a size that the gear catches. Also check that l50 and range are in mm.",
	})
)
