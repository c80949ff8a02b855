package plans

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	listing.Options("periods", "Yearly means of the whole stock under each plan. A probability is the highest of the period's years.",
		"period", "Period", "plan", "Plan", "landings", "Landings", "biomass", "Biomass", "f", "F", "days", "Time at sea", "area_swept", "Area swept",
		"p_overfished", "P(overfished)", "p_overfishing", "P(overfishing)"),
	{
		Name: "by_year", Title: "Plans by year", Section: "Projections", Rank: 62, Table: "years",
		Caption: "Means over the runs, with their SD as SE.",
		Columns: listing.Columns("plan", "Plan", "year", "Year", "landings", "Landings", "biomass", "Biomass", "f", "F",
			"p_overfished", "P(overfished)", "p_overfishing", "P(overfishing)"),
	},
}
