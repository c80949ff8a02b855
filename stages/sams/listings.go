package sams

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "by_year", Title: "Projection by year", Section: "Projections", Rank: 68, Table: "years",
		Caption: "The whole stock: means over the runs, with their SD as SE.",
		Columns: listing.Columns("year", "Year", "landings", "Landings", "overfishing_limit", "Overfishing limit", "biomass", "Biomass", "f", "F",
			"p_overfished", "P(overfished)", "p_overfishing", "P(overfishing)"),
	},
}
