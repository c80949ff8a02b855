package casa

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	listing.Years("F is fully recruited, and the catch is the fitted landings and dead discards.",
		"biomass", "Biomass", "spawning_biomass", "Spawning biomass", "abundance", "Abundance", "recruits", "Recruits", "f", "F", "catch", "Catch"),
	listing.Parameters("Every parameter. One that is fixed, or lies on a bound, has no standard error.",
		pipeline.Heading{Column: "parameter", Label: "Parameter"}, pipeline.Heading{Column: "estimate", Label: "Estimate", SE: "se"},
		pipeline.Heading{Column: "estimated", Label: "Estimated"}, pipeline.Heading{Column: "at_bound", Label: "On a bound"}),
	{
		Name: "catchability", Title: "Survey catchability", Section: "Fits to the data", Rank: 39, Table: "catchability",
		Caption: "Each survey's catchability, beside the mean of its prior if it has one.",
		Columns: listing.Columns("survey", "Survey", "q", "Catchability", "prior_mean", "Prior mean"),
	},
	{
		Name: "likelihood", Title: "Likelihood", Section: "Fits to the data", Rank: 39, Table: "likelihood",
		Caption: "The parts of the negative log likelihood.",
		Columns: listing.Columns("component", "Component", "weight", "Weight", "value", "Weighted value"),
	},
}
