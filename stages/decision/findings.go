package decision

import "github.com/pecten-engine/pecten/internal/finding"

var sameSeed = finding.NewWarning(finding.Doc{
	Code:    "decision-table.same-seed",
	Summary: "Areas were projected with the same seed",
	Subject: "the state",
	Meaning: "The areas of a state are added draw by draw. With the same seed they use the same random numbers, so they have their good " +
		"and bad years together. The total then varies more than it would for independent areas, which changes the risks.",
	Remedy: "Give the projection of each area its own seed. If the areas really vary together, accept the finding.",
})

var unlikeProjections = finding.NewError(finding.Doc{
	Code:    "decision-table.projections-differ",
	Summary: "Projections cannot be combined",
	Meaning: "All projections in a decision table need the same options, years and unit. The areas of one state are added draw by draw, " +
		"so they also need the same number of draws.",
	Remedy: "Give every projection the same options and years in harvest, and give the areas of a state the same draws. Use separate " +
		"tables for models in biomass and in numbers.",
})
