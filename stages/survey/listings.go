package survey

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "by_year", Title: "Survey estimates by year", Section: "Surveys", Rank: 89, Table: "index",
		Caption: "Abundance and biomass of the surveyed area.",
		Columns: listing.Columns("year", "Year", "abundance", "Abundance", "biomass", "Biomass"),
	},
}
