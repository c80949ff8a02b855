package status

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "by_year", Title: "Status by year", Section: "Stock status", Rank: 13, Table: "years",
		Caption: "Every year against today's reference points.",
		Columns: listing.Columns("year", "Year", "biomass", "Biomass", "b_ratio", "B / B_MSY", "overfished", "Overfished", "p_overfished", "P(overfished)",
			"f", "F", "f_ratio", "F / F_MSY", "overfishing", "Overfishing", "p_overfishing", "P(overfishing)"),
	},
}
