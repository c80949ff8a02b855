package sams

import "github.com/pecten-engine/pecten/internal/finding"

var (
	targetNotReached = finding.NewWarning(finding.Doc{
		Code:    "sams.target-not-reached",
		Summary: "Target needs an F above max_f",
		Subject: "the area, or the limit on the open areas",
		Meaning: "In some runs, a catch or a limit of the plan cannot be reached even at F = max_f. Those runs fish at max_f, so their " +
			"landings or effort are lower than the plan states.",
		Remedy: "The table shortfalls gives each year, the share of runs and what was achieved. Check the unit of the target: a catch is in " +
			"t. Lower the target, or raise max_f if such an F is possible.",
	})
	limitExceeded = finding.NewWarning(finding.Doc{
		Code:    "sams.limit-exceeded",
		Summary: "Limit is exceeded without the open areas",
		Subject: "the limit",
		Meaning: "In some runs, the areas with a set F or catch already exceed the limit. The open areas are then not fished, and the result " +
			"is still above the limit of the plan.",
		Remedy: "The table shortfalls gives each year and the share of runs. Raise the limit, or lower the F or catch of the areas that are " +
			"not open.",
	})
	reusedReplicates = finding.NewWarning(finding.Doc{
		Code:    "sams.reused-replicates",
		Summary: "Fewer starting replicates than draws",
		Subject: "the biology",
		Meaning: "Each run starts from one replicate of the table start, in turn. With fewer replicates than runs, several runs share a " +
			"starting stock. The percentiles of the first years are then less precise than the number of draws suggests.",
		Remedy: "Make at least as many replicates as draws in the stage that gives start, or lower draws.",
	})
	missingSize = finding.NewWarning(finding.Doc{
		Code:    "sams.missing-size",
		Summary: "Starting stock has no small sizes",
		Subject: "the biology",
		Meaning: "The table start has no row for the smallest size bin that counts as biomass, so that bin starts empty. If the survey only " +
			"left out the small animals, the biomass and landings of the next years are too low.",
		Remedy: "Add the rows for the small sizes. Use a number of 0 if there really are no such animals.",
	})
	catchDate = finding.NewWarning(finding.Doc{
		Code:    "sams.catch-date",
		Summary: "Catch is weighed at another date than in the fit",
		Subject: "the biology and the fleet",
		Meaning: "The fit weighs a fleet's catch on one date, which is not the middle of its season. The projection weighs each animal when " +
			"it is caught. Animals grow during the year, so the same F gives other landings than in the fit.",
		Remedy: "Set catch_weighed = \"fit\" in the biology block to use the fit's date. If the date is wrong, correct it in the fit.",
	})
)

var (
	invalidPlan = finding.NewError(finding.Doc{
		Code:    "sams.invalid-plan",
		Summary: "Management plan is not valid",
		Meaning: "In each year, every area needs exactly one rule: closed, f, catch or open. A year with open areas also needs exactly one " +
			"limit for them together: days, open_f or total_f, in a row without an area. The rules closed and open have no value, and " +
			"all others need one.",
		Remedy: "Correct the row of the plan that the message names, or add the missing row. Use year, or first_year and last_year, to say " +
			"when a rule applies.",
	})
	targetNotSolved = finding.NewError(finding.Doc{
		Code:    "sams.target-not-solved",
		Summary: "No F was found for a target",
		Meaning: "The search for the F that gives a catch or a limit of the plan did not converge. This can happen if the stock or the " +
			"target is extremely large or small.",
		Remedy: "Check the units of the starting stock, the recruitment and the values in the plan.",
	})
)
