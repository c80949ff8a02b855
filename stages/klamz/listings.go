package klamz

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	listing.Years("The stock at the start of each year. Recruits and the fitted catch are in the stock's unit.",
		"biomass", "Biomass", "abundance", "Abundance", "recruits", "Recruits", "f", "F", "catch", "Catch"),
	listing.Parameters("Every parameter. One that is held has no error.",
		pipeline.Heading{Column: "name", Label: "Parameter"}, pipeline.Heading{Column: "value", Label: "Estimate", SE: "se"},
		pipeline.Heading{Column: "estimated", Label: "Estimated"}, pipeline.Heading{Column: "at_bound", Label: "On a bound"}),
	{
		Name: "reference_points", Title: "Reference points and other estimates (KLAMZ)", Section: "Reference points", Rank: 55, Table: "estimates", Lead: true,
		Caption: "The quantities that have no year. Per-recruit reference points have no standard error.",
		Columns: []pipeline.Heading{{Column: "name", Label: "Quantity"}, {Column: "value", Label: "Estimate", SE: "se"}},
	},
}
